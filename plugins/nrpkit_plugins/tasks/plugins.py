import dataclasses
import inspect

from nrpkit import NrpkitError
from nrpkit.plugin import Component, Job
from nrpkit.toolkit import show_table


class Plugins:
    """Lists the installed components with their parameters."""

    def run(self, job: Job) -> None:
        components = job.components()
        for kind in dict.fromkeys(component.kind for component in components):
            rows = [_row(component) for component in components if component.kind == kind]
            show_table(kind, ["name", "what it does", "parameters"], rows)


def _row(component: Component) -> list[str]:
    try:
        target = component.load()
    except NrpkitError as error:
        return [component.name, str(error), ""]
    if component.section:
        return [component.name, f"A preset of the {component.section}.* parameters.", ""]

    description = (inspect.getdoc(target) or "").partition("\n\n")[0]
    fields = [field for field in dataclasses.fields(target) if field.init] if dataclasses.is_dataclass(target) else []
    parameters = [f"{component.config_section}.{field.name}{_default(field.default)}" for field in fields]
    return [component.name, " ".join(description.split()), "\n".join(parameters)]


def _default(value: object) -> str:
    if value is dataclasses.MISSING:
        return ""
    return "=null" if value is None else f"={value}"
