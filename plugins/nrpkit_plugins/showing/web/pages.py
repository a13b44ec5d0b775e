"""Self-contained HTML pages."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from nrpkit.toolkit import write_text

_FRONT_SCRIPTS = ("table.js", "releases.js", "chart.js", "graph.js", "requirements.js", "front.js")


def render(template: Path, data: Mapping[str, Any], fields: Mapping[str, Any]) -> str:
    """Fill a template that extends page.html. Its scripts get `data`."""
    folders = [template.parent, Path(__file__).parent]

    def source(name: str) -> Markup:
        return Markup(next(path for place in folders if (path := place / name).is_file()).read_text("utf-8"))

    environment = Environment(loader=FileSystemLoader(folders), autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template.name).render(
        data=data, source=source, front_scripts=_FRONT_SCRIPTS, **fields
    )


def write_page(template: Path, folder: Path, data: Mapping[str, Any], fields: Mapping[str, Any]) -> Path:
    """Write a page under its template's name."""
    return write_text(folder / template.name, render(template, data, fields))
