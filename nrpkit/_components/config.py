"""The composed config: checking its keys, and building components from it."""

import dataclasses
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from nrpkit._base.errors import NrpkitError, unknown
from nrpkit._base.files import located
from nrpkit._components.interfaces import KINDS, is_heuristic, kind_of
from nrpkit._components.parameters import Choice, Parameter, parameters
from nrpkit._components.registry import SHARED_SECTIONS, Component, name_of, registry

# The kernel's own keys. conf/ gives their defaults.
KEYS = {
    "task": Parameter(str),
    "solver": Parameter(Choice),
    "evaluations": Parameter(int | None, low=1),
    "confidence": Parameter(float | None, low=0, high=1),
    "objective": Parameter(str | None),
    "budget": Parameter(int | float | str, low=0),
    "seed": Parameter(int, low=0),
    "time_limit": Parameter(float | None, low=0),
    "include": Parameter(list[str]),
    "exclude": Parameter(list[str]),
    "reference": Parameter(str | None),
    "transformers": Parameter(list[Choice]),
    "metrics": Parameter(list[Choice]),
    "reports": Parameter(list[str] | None),
    "resume": Parameter(bool),
    "instance.name": Parameter(str | None),
    "instance.bundled": Parameter(str | None),
    "instance.format": Parameter(str),
    "instance.weights": Parameter(dict[str, float] | None),
    "roadmap.planner": Parameter(Choice),
    "roadmap.work": Parameter(float | None, low=0),
    "tracking.name": Parameter(str),
}
# The keys and the sections that the kernel reads itself.
_OWN = {key.partition(".")[0] for key in KEYS}


def sections() -> dict[str, list[Component]]:
    """Return the components that read each section."""
    readers: dict[str, list[Component]] = {}
    for named in registry().components.values():
        for component in named.values():
            readers.setdefault(component.config_section, []).append(component)
    return readers


class Config:
    """A config as plain dictionaries.

    Attributes:
        values: The keys and sections, nested as in conf/.
        used: The values that a run has read, by dotted key.
        built: The components that a run has built.
        moved: Where the files that the config names are, on a worker that got copies of them.
    """

    def __init__(self, values: Mapping[str, Any], moved: Mapping[str, Path] | None = None) -> None:
        self.values = values
        self.moved = moved or {}
        self.used: dict[str, Any] = {}
        self.built: list[Component] = []

    def validate(self) -> None:
        """Refuse unknown keys, also in sections that this run will not read."""
        readers = sections()
        for component in _given_classes(self.values):
            readers[component.name] = [*readers.get(component.name, ()), component]
        for section, values in self.values.items():
            if section in KEYS:
                self.peek(section)
            elif section not in readers:
                solvers = {component.config_section for component in registry().components["solver"].values()}
                raise unknown("key", section, [*sorted(_OWN), *sorted(solvers)])
            elif not isinstance(values, Mapping):
                raise NrpkitError(f"{section} is a section: set its keys, as in {section}.KEY=VALUE.")
            elif section not in SHARED_SECTIONS.values():
                self._check_section(section, readers[section])

    def _check_section(self, section: str, readers: list[Component]) -> None:
        """Refuse a key in `section` that none of its readers knows."""
        known = [f"{section}.{name}" for component in readers for name in parameters(component.load())]
        own = [key for key in KEYS if key.startswith(f"{section}.")]
        # The order is that in which the error lists them.
        known = known + own if section in SHARED_SECTIONS.values() else own + known
        for name in self.values.get(section, {}):
            if f"{section}.{name}" not in known:
                raise unknown("key", f"{section}.{name}", dict.fromkeys(known))

    def peek(self, key: str) -> Any:
        """Return the value of one of the kernel's keys."""
        section, _, name = key.rpartition(".")
        values = self.values.get(section, {}) if section else self.values
        return KEYS[key].read(key, values.get(name))

    def use(self, key: str, *, unless_null: bool = False) -> Any:
        """Return the value of one of the kernel's keys, and record it among the run's parameters."""
        value = self.peek(key)
        if value is not None or not unless_null:
            self._record(key, value)
        return value

    def create(self, kind: str, choice: object) -> Any:
        """Build a component from its section, and with it the components that its parameters name.

        `choice` is a name, a class, or an object, which is used as it is unless the config changes its parameters.
        """
        component = registry().get(kind, choice)
        target = component.load()
        section = component.config_section
        for method in _methods_of(kind):
            if not hasattr(target, method):
                raise NrpkitError(f"The {kind} {component.name} has no method {method}.")
        if section in SHARED_SECTIONS.values():
            self._check_section(section, [component])

        self.built.append(component)
        arguments = self._arguments(component, choice)
        if isinstance(choice, str | type):
            return target(**arguments)

        # An object must also be built anew if it holds a part only by name, since `arguments` has the part itself.
        parts = (field for field, parameter in parameters(target).items() if kind_of(parameter.type))
        changed = self.values.get(section) or any(arguments[field] is not getattr(choice, field) for field in parts)
        return target(**arguments) if changed else choice

    def chosen(self) -> Iterator[Component]:
        """Yield the components that a run would build besides its loader and tracker, without building any."""
        # The list grows as it is read, by the parts that each component names.
        choices = self._top_choices()
        for kind, choice in choices:
            component = registry().get(kind, choice)
            yield component
            for _, parameter, value in self._parameter_values(component, choice):
                part_kind = kind_of(parameter.type)
                if part_kind and isinstance(value, str) and (part_kind, value) not in choices:
                    choices.append((part_kind, value))

    def unread(self, key: str) -> bool:
        """Tell whether a key is one that no chosen component reads, as eda.init is with the solver exact."""
        chosen = list(self.chosen())
        if key == "evaluations":
            return not any(is_heuristic(one.load()) is True for one in chosen if one.kind == "solver")

        section, _, rest = key.partition(".")
        if section in _OWN or section not in sections():
            return False
        field = rest.partition(".")[0]
        return not any(field in parameters(one.load()) for one in chosen if one.config_section == section)

    def plugins(self, others: Iterable[Component] = ()) -> dict[str, str]:
        """Return where each built component that is not our own comes from, by "kind.name"."""
        origins = {f"{one.kind}.{one.name}": registry().origin(one) for one in (*self.built, *others)}
        return {key: origin for key, origin in sorted(origins.items()) if origin}

    def locate(self, path: object) -> Path:
        """Return where to read a file that the config names."""
        return self.moved.get(str(path)) or located(str(path))

    def _top_choices(self) -> list[tuple[str, object]]:
        """Return the (kind, choice) of each component that one of the kernel's own keys names."""
        choices: list[tuple[str, object]] = [("task", self.peek("task")), ("solver", self.peek("solver"))]
        for kind, key in (("transformer", "transformers"), ("metric", "metrics"), ("reporter", "reports")):
            choices += [(kind, choice) for choice in self.peek(key) or ()]
        if planner := self.values.get("roadmap", {}).get("planner"):
            choices.append(("planner", planner))
        return choices

    def _arguments(self, component: Component, choice: object) -> dict[str, Any]:
        """Read a component's parameters, and build those that are components themselves."""
        arguments = {}
        for field, parameter, value in self._parameter_values(component, choice):
            key = f"{component.config_section}.{field}"
            if value is dataclasses.MISSING:
                raise NrpkitError(f"The {component.kind} {component.name} needs {key}=…")

            part_kind = kind_of(parameter.type)
            if part_kind is None:
                arguments[field] = parameter.read(key, value)
                self._record(key, arguments[field])
            elif (part_kind, value) == (component.kind, choice):
                raise NrpkitError(f"{key} cannot be {component.name} itself.")
            else:
                part = Parameter(Choice).read(key, value)
                self._record(key, part)
                arguments[field] = self.create(part_kind, part)
        return arguments

    def _parameter_values(self, component: Component, choice: object) -> Iterator[tuple[str, Parameter, Any]]:
        """Yield each parameter with its value: the config's, or else the object's own, or else the default."""
        given = self.values.get(component.config_section, {})
        for field, parameter in parameters(component.load()).items():
            default = parameter.default if isinstance(choice, str | type) else getattr(choice, field)
            yield field, parameter, given.get(field, default)

    def _record(self, key: str, value: Any) -> None:
        self.used[key] = _plain(value)


def _plain(value: Any) -> Any:
    """Return a value in a form that JSON holds."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Path | date) or (isinstance(value, float) and math.isinf(value)):
        return str(value)
    if isinstance(value, str | int | float | None):
        return value
    return name_of(value) if _kind_by_methods(value) else repr(value)


def _methods_of(kind: str) -> list[str]:
    return [name for name in vars(KINDS[kind]) if not name.startswith("_")]


def _kind_by_methods(thing: object) -> str | None:
    """Return the kind whose methods a class or an object has."""
    for kind in KINDS:
        if all(hasattr(thing, method) for method in _methods_of(kind)):
            return kind
    return None


def _given_classes(value: object) -> Iterator[Component]:
    """Yield the components that a config holds as classes or objects. Their sections are known keys too."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _given_classes(item)
    elif not isinstance(value, str | os.PathLike) and (kind := _kind_by_methods(value)):
        yield registry().get(kind, value)


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Lay `overrides`, whose keys may be dotted, over a copy of `base`."""
    config = dict(base)
    for key, value in overrides.items():
        first, dot, rest = key.partition(".")
        earlier = config.get(first)
        if dot:
            config[first] = merged(earlier if isinstance(earlier, Mapping) else {}, {rest: value})
        elif isinstance(earlier, Mapping) and isinstance(value, Mapping):
            config[first] = merged(earlier, value)
        else:
            config[first] = value
    return config
