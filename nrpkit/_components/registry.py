"""Finding components: a pluggy hook, fed by the entry point group `nrpkit`."""

import hashlib
import inspect
import pkgutil
import re
import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

import pluggy

from nrpkit._base.errors import NrpkitError, unknown
from nrpkit._components.interfaces import KINDS

hookimpl = pluggy.HookimplMarker("nrpkit")

# These sections belong to whichever loader or tracker is chosen.
SHARED_SECTIONS = {"loader": "instance", "tracker": "tracking"}


@dataclass(frozen=True)
class Component:
    """A named implementation of one of the interfaces.

    Attributes:
        kind: The interface in lower case, such as "solver".
        name: What users type.
        target: The class, or "module:Class" to put off the import until the component is chosen.
        section: The config section that holds its parameters, if that is not its name.
    """

    kind: str
    name: str
    target: type | str
    section: str | None = None

    @property
    def config_section(self) -> str:
        """The config section that holds its parameters."""
        return SHARED_SECTIONS.get(self.kind) or self.section or self.name

    def load(self) -> type:
        """Import the class."""
        try:
            return pkgutil.resolve_name(self.target) if isinstance(self.target, str) else self.target
        except Exception as error:
            raise NrpkitError(f"The {self.kind} {self.name} failed to import: {error}") from error


def name_of(choice: object) -> str:
    """Return what a component is called, given its name, its class or an object: MySolver is my_solver."""
    if isinstance(choice, str):
        return choice
    target = choice if isinstance(choice, type) else type(choice)
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", target.__name__).lower()


class _Hooks:
    @pluggy.HookspecMarker("nrpkit")
    def nrpkit_components(self) -> Iterable[Component]:
        """Return or yield the plugin's components."""
        raise NotImplementedError


class Registry:
    """Every installed component, by kind and name."""

    def __init__(self) -> None:
        self.components: dict[str, dict[str, Component]] = {kind: {} for kind in KINDS}
        # Both by (kind, name): the entry point of every component, and the package of each that is not built in.
        self.providers: dict[tuple[str, str], str] = {}
        self._packages: dict[tuple[str, str], str] = {}
        for entry in sorted(entry_points(group="nrpkit"), key=lambda entry: entry.value):
            self._add_plugin(entry)

    def origin(self, component: Component) -> str | None:
        """Name the package and version of a component that is not built in, with a digest of its source."""
        if self.components[component.kind].get(component.name) is not component:
            return f"{component.load().__module__}, not installed"
        package = self._packages.get((component.kind, component.name))
        if package is None:
            return None
        top_module = component.load().__module__.partition(".")[0]
        return f"{package} (source {_source_digest(top_module)})"

    def get(self, kind: str, choice: object) -> Component:
        """Find a component by its name, or describe a class or an object as one."""
        if not isinstance(choice, str):
            target = choice if isinstance(choice, type) else type(choice)
            return Component(kind, name_of(choice), target)
        if choice not in self.components[kind]:
            raise unknown(kind, choice, self.components[kind])
        return self.components[kind][choice]

    def _add_plugin(self, entry: EntryPoint) -> None:
        provider = f"{entry.value} ({entry.dist.name})" if entry.dist else entry.value
        try:
            components = _components_of(entry.load())
        except Exception as error:
            warnings.warn(f"The plugin {provider} is left out. {type(error).__name__}: {error}", stacklevel=3)
            return
        for component in components:
            self._add(component, provider)
            if entry.dist is None or entry.dist.name != "nrpkit":
                package = f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.value
                self._packages[component.kind, component.name] = package

    def _add(self, component: Component, provider: str) -> None:
        key = (component.kind, component.name)
        if key in self.providers:
            raise NrpkitError(
                f"Two plugins offer a {component.kind} named {component.name}: {self.providers[key]} and {provider}.\n"
                "Uninstall one of them, or rename its component."
            )
        self.components[component.kind][component.name] = component
        self.providers[key] = provider


@cache
def _source_digest(package: str) -> str:
    """Return a digest of a package's code, which tells edits apart while the version stays the same."""
    module = sys.modules[package]
    files = [file for folder in getattr(module, "__path__", ()) for file in sorted(Path(folder).rglob("*.py"))]
    source = b"".join(file.read_bytes() for file in files or [Path(inspect.getfile(module))])
    return hashlib.sha256(source).hexdigest()[:8]


def _components_of(plugin: object) -> list[Component]:
    # A manager per plugin, so that one plugin's misspelt hook is not held against the next.
    manager = pluggy.PluginManager("nrpkit")
    manager.add_hookspecs(_Hooks)
    manager.register(plugin)
    manager.check_pending()
    components = [component for offered in manager.hook.nrpkit_components() for component in offered]
    for component in components:
        if component.kind not in KINDS:
            raise unknown("kind of component", component.kind, KINDS)
    return components


@cache
def registry() -> Registry:
    """Return the registry of this process."""
    return Registry()
