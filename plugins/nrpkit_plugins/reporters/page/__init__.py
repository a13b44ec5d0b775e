"""report.html: one offline page for the meeting."""

from dataclasses import dataclass
from pathlib import Path

from nrpkit import Instance, Result
from nrpkit.plugin import option
from nrpkit_plugins.showing.views.front import FrontView
from nrpkit_plugins.showing.web.pages import write_page


@dataclass
class Page:
    """report.html: the front with its odds, and a table of the requirements with their prices. It works offline.

    Attributes:
        seconds: The time for the prices. Those that it leaves open are marked as not proven.
    """

    seconds: float = option(3.0, low=0)

    def report(self, instance: Instance, result: Result, folder: Path) -> Path:
        view = FrontView(instance, result)
        data = {**view.data(), "details": view.details(self.seconds)}
        template = Path(__file__).with_name("report.html")
        return write_page(template, folder, data, {"instance": instance, "result": result})
