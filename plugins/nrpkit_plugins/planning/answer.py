"""What the service hands to the terminal, the files, the page and the tracker's update."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from nrpkit import Instance, Roadmap
from nrpkit.plugin import Exporter
from nrpkit_plugins.planning.model.analysis import Analysis
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.model.situation import Sprint


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """A plan with its analysis.

    Attributes:
        later_sprints: Those after the plan's last, which it could have used.
        search: What the search that found the plan says of it: its status, its bound and what further moves would
            win. A plan that the user arranged has none.
        exporter: The plugin that writes the update for the backlog's tracker, if the backlog tells where it is from.
        seed: For the simulation of the odds.
    """

    backlog: Backlog
    instance: Instance
    plan: Plan
    analysis: Analysis
    later_sprints: tuple[Sprint, ...]
    search: Roadmap | None
    exporter: Exporter | None
    seed: int

    def tracker_name(self, id_: str) -> str:
        """Return what the item's own team calls its sprint, or "" if it has none."""
        origin = self.backlog.origin or {}
        series = origin.get("items", {}).get(id_, {}).get("series")
        name = self.plan.name_of(id_)
        return origin.get("names", {}).get(series, {}).get(name, name)


@dataclass(frozen=True, eq=False, kw_only=True)
class Run(Answer):
    """An answer that has been through the kernel, and so has a `roadmap` to save and to log."""

    roadmap: Roadmap

    @property
    def status(self) -> str:
        return self.roadmap.status

    @property
    def metrics(self) -> Mapping[str, float]:
        return self.roadmap.metrics

    @property
    def warnings(self) -> Sequence[str]:
        return self.roadmap.warnings
