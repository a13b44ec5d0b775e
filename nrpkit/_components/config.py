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
        used: The values that a run has read, by dotted key.
        built: The components that a run has built.
        moved: Where the files that the config names are, on a worker that got copies of them.
    """

    def __init__(self, values: Mapping[str, Any], moved: Mapping[str, Path] | None = None) -> None:
        self.values = values
        self.used: dict[str, Any] = {}
        self.moved = moved or {}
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
                self.check(section, readers[section])

    def check(self, section: str, readers: list[Component]) -> None:
        """Refuse a key in `section` that none of its readers knows."""
        known = [f"{section}.{name}" for component in readers for name in parameters(component.load())]
        own = [key for key in KEYS if key.startswith(f"{section}.")]
        known = known + own if section in SHARED_SECTIONS.values() else own + known
        for name in self.values.get(section, {}):
            if f"{section}.{name}" not in known:
                raise unknown("key", f"{section}.{name}", dict.fromkeys(known))

    def peek(self, key: str) -> Any:
        """Return the value of one of the kernel's keys."""
        section, _, name = key.rpartition(".")
        return KEYS[key].read(key, (self.values.get(section, {}) if section else self.values).get(name))

    def use(self, key: str, *, unless_null: bool = False) -> Any:
        """Return such a value, and count it among the run's parameters."""
        value = self.peek(key)
        return value if value is None and unless_null else self._note(key, value)

    def create(self, kind: str, choice: object) -> Any:
        """Build a component from its section, and with it the components that its parameters name.

        `choice` is a name, a class, or an object, which is used as it is unless the config changes its parameters.
        """
        component = registry().get(kind, choice)
        target, section, name = component.load(), component.config_section, component.name
        for method in vars(KINDS[kind]):
            if not method.startswith("_") and not hasattr(target, method):
                raise NrpkitError(f"The {kind} {name} has no method {method}.")
        if section in SHARED_SECTIONS.values():
            self.check(section, [component])
        self.built.append(component)
        arguments = {}
        for field, parameter, value in self._values(component, choice):
            key = f"{section}.{field}"
            if value is dataclasses.MISSING:
                raise NrpkitError(f"The {kind} {name} needs {key}=…")
            if (held := kind_of(parameter.type)) is None:
                arguments[field] = self._note(key, parameter.read(key, value))
            elif (kind, choice) == (held, value):
                raise NrpkitError(f"{key} cannot be {name} itself.")
            else:
                arguments[field] = self.create(held, self._note(key, Parameter(Choice).read(key, value)))
        if isinstance(choice, str | type):
            return target(**arguments)
        # A part that the object holds only by name has just been built.
        parts = (field for field, parameter in parameters(target).items() if kind_of(parameter.type))
        changed = self.values.get(section) or any(arguments[field] is not getattr(choice, field) for field in parts)
        return target(**arguments) if changed else choice

    def chosen(self) -> Iterator[Component]:
        """Yield the components that a run would build besides its loader and tracker, without building any."""
        waiting: list[tuple[str, object]] = [("task", self.peek("task")), ("solver", self.peek("solver"))]
        for kind, key in (("transformer", "transformers"), ("metric", "metrics"), ("reporter", "reports")):
            waiting += [(kind, choice) for choice in self.peek(key) or ()]
        if planner := self.values.get("roadmap", {}).get("planner"):
            waiting.append(("planner", planner))
        for kind, choice in waiting:
            yield (component := registry().get(kind, choice))
            held = ((kind_of(parameter.type), value) for _, parameter, value in self._values(component, choice))
            named = ((kind, value) for kind, value in held if kind and isinstance(value, str))
            waiting += [part for part in named if part not in waiting]

    def unread(self, key: str) -> bool:
        """Tell whether a key is one that no chosen component reads, as eda.init is with the solver exact."""
        chosen, (section, _, rest) = list(self.chosen()), key.partition(".")
        if key == "evaluations":
            return not any(is_heuristic(one.load()) is True for one in chosen if one.kind == "solver")
        if section in _OWN or section not in sections():
            return False
        readers = (one for one in chosen if one.config_section == section)
        return not any(rest.partition(".")[0] in parameters(one.load()) for one in readers)

    def plugins(self, others: Iterable[Component] = ()) -> dict[str, str]:
        """Return where each built component that is not our own comes from, by "kind.name"."""
        origins = {f"{one.kind}.{one.name}": registry().origin(one) for one in (*self.built, *others)}
        return {key: origin for key, origin in sorted(origins.items()) if origin}

    def _values(self, component: Component, choice: object) -> Iterator[tuple[str, Parameter, Any]]:
        for field, parameter in parameters(component.load()).items():
            default = parameter.default if isinstance(choice, str | type) else getattr(choice, field)
            yield field, parameter, self.values.get(component.config_section, {}).get(field, default)

    def locate(self, path: object) -> Path:
        """Return where to read a file that the config names."""
        return self.moved.get(str(path)) or located(str(path))

    def _note(self, key: str, value: Any) -> Any:
        self.used[key] = _plain(value)
        return value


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
    return name_of(value) if _kind_of_thing(value) else repr(value)


def _kind_of_thing(thing: object) -> str | None:
    """Return the kind whose methods a class or an object has."""
    methods = {kind: [name for name in vars(interface) if name[0] != "_"] for kind, interface in KINDS.items()}
    return next((kind for kind, names in methods.items() if all(hasattr(thing, name) for name in names)), None)


def _given_classes(value: object) -> Iterator[Component]:
    """Yield the components that a config holds as classes or objects. Their sections are known keys too."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _given_classes(item)
    elif not isinstance(value, str | os.PathLike) and (kind := _kind_of_thing(value)):
        yield registry().get(kind, value)


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Lay `overrides`, whose keys may be dotted, over a copy of `base`."""
    config = dict(base)
    for key, value in overrides.items():
        first, dot, rest = key.partition(".")
        nested = {rest: value} if dot else value
        below = config.get(first)
        if dot or (isinstance(nested, Mapping) and isinstance(below, Mapping)):
            nested = merged(below if isinstance(below, Mapping) else {}, nested)
        config[first] = nested
    return config
