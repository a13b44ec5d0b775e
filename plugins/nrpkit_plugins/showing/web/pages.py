"""Self-contained HTML pages.

A page's scripts are ES modules, and go into it as they are: an import map gives each as a data: address. So a page is
one file that works offline, and building it needs no bundler.
"""

import base64
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from nrpkit.toolkit import write_text

_HERE = Path(__file__).resolve().parent
_IMPORTED = re.compile(r'(?<= from ")\.[^"]+\.js(?=";$)', re.MULTILINE)


def render(template: Path, data: Mapping[str, Any], fields: Mapping[str, Any]) -> str:
    """Fill a template that extends page.html. It may set `script`, the module that gets `data` and runs the page."""
    return _template(template).render(data=data, **fields)


@cache
def _template(template: Path) -> Template:
    folders = [template.parent, _HERE]

    def source(name: str) -> Markup:
        path = next(folder / name for folder in folders if (folder / name).is_file())
        return Markup(path.read_text("utf-8"))

    environment = Environment(loader=FileSystemLoader(folders), autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    helpers = {"source": source, "import_map": lambda script: _import_map(template.parent / script)}
    return environment.get_template(template.name, globals=helpers)


def write_page(template: Path, folder: Path, data: Mapping[str, Any], fields: Mapping[str, Any]) -> Path:
    """Write a page under its template's name."""
    return write_text(folder / template.name, render(template, data, fields))


def _import_map(script: Path) -> dict[str, dict[str, str]]:
    """Map the script, as "main", and each module that it needs. A data: address has no neighbours to name by path."""
    modules = [script.resolve()]

    def name(module: Path) -> str:
        return "main" if module == modules[0] else f"{module.parent.name}/{module.name}"

    def imported(found: re.Match[str]) -> str:
        """Rename an import of the module that the loop below is at, and queue what it imports."""
        other = (module.parent / found[0]).resolve()
        if other not in modules:
            modules.append(other)
        return name(other)

    addresses = {}
    for module in modules:
        code = _IMPORTED.sub(imported, module.read_text("utf-8"))
        code += f"//# sourceURL={module.name}"
        encoded = base64.b64encode(code.encode()).decode()
        addresses[name(module)] = f"data:text/javascript;base64,{encoded}"
    return {"imports": addresses}
