"""Turning config values into a component's typed parameters."""

import dataclasses
import math
import types
import typing
from collections.abc import Mapping, Sequence
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, NamedTuple

from nrpkit._base.errors import NrpkitError, quoted
from nrpkit._base.files import located


def option(default: Any, *, low: float | None = None, high: float | None = None) -> Any:
    """Declare a dataclass field with bounds, or one that holds another component and defaults to its name."""
    return dataclasses.field(default=default, metadata={"low": low, "high": high})


class Choice:
    """The type of a key that takes a component: its name or, from Python, its class or an object."""


_TYPE_NAMES = {
    int: "a whole number",
    float: "a number",
    str: "text",
    bool: "true or false",
    type(None): "null",
    Choice: "a name",
    Path: "a path",
    Any: "anything",
}


class Parameter(NamedTuple):
    """The type, default and bounds of a config key."""

    type: Any
    default: Any = dataclasses.MISSING
    low: float | None = None
    high: float | None = None

    @property
    def is_text(self) -> bool:
        """Tell whether it holds only text, alone or in lists and mappings."""
        return _leaves(self.type) - {type(None)} <= {str, Path}

    def read(self, key: str, value: Any) -> Any:
        """Return `value` as this parameter's type, within its bounds."""
        try:
            value = _convert(value, self.type)
        except TypeError:
            raise NrpkitError(f"{key} must be {_describe(self.type)}, not {quoted(value)}.") from None
        if isinstance(value, int | float) and self.low is not None and value < self.low:
            raise NrpkitError(f"{key} must be at least {self.low:,}, not {value}.")
        if isinstance(value, int | float) and self.high is not None and value > self.high:
            raise NrpkitError(f"{key} must be at most {self.high:,}, not {value}.")
        return value


@cache
def parameters(component: type) -> dict[str, Parameter]:
    """Return the parameters of a component's class. A class that is no dataclass has none."""
    if not dataclasses.is_dataclass(component):
        return {}
    hints = typing.get_type_hints(component)
    found = {}
    for field in dataclasses.fields(component):
        if field.init:
            default = field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
            found[field.name] = Parameter(
                hints[field.name], default, low=field.metadata.get("low"), high=field.metadata.get("high")
            )
    return found


def _leaves(wanted: Any) -> set[Any]:
    """Return the plain types inside a type: for `list[str] | None`, str and NoneType."""
    return set().union(*map(_leaves, typing.get_args(wanted))) or {wanted}


def _convert(value: Any, wanted: Any) -> Any:
    """Return a value as the type that is wanted, or raise TypeError."""
    origin = typing.get_origin(wanted) or wanted
    arguments = typing.get_args(wanted)
    is_number = isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value)

    if origin in (types.UnionType, typing.Union):
        # The value's own type is tried first, so that 0.5 stays a float in `str | float`.
        for choice in sorted(arguments, key=lambda choice: choice is not type(value)):
            try:
                return _convert(value, choice)
            except TypeError:
                continue
    elif origin is Literal:
        if value in arguments:
            return value
    elif origin is int:
        if is_number and (isinstance(value, Integral) or float(value).is_integer()):
            return int(value)
    elif origin is float:
        if is_number or value == "inf":
            return float(value)
    elif origin is Choice:
        if value is not None and not isinstance(value, Mapping | list | tuple):
            return str(value) if isinstance(value, Real) else value
    elif origin in (str, Path):
        if is_number or isinstance(value, str | Path):
            return str(value) if origin is str else located(str(value))
    elif origin in (list, tuple, Sequence):
        if value is not None and not isinstance(value, Mapping):
            items = value if isinstance(value, list | tuple) else [value]
            converted = [_convert(item, arguments[0] if arguments else Any) for item in items]
            return tuple(converted) if origin is tuple else converted
    elif origin in (dict, Mapping):
        if isinstance(value, Mapping):
            return {str(key): _convert(item, arguments[1] if arguments else Any) for key, item in value.items()}
    elif origin is Any or isinstance(value, origin):
        return value
    raise TypeError


def _describe(wanted: Any) -> str:
    origin = typing.get_origin(wanted) or wanted
    arguments = typing.get_args(wanted)
    if origin in (types.UnionType, typing.Union):
        return " or ".join(map(_describe, arguments))
    if origin is Literal:
        return " or ".join(map(str, arguments))
    if origin in (dict, Mapping):
        return f"a mapping such as {{key:value}}, each value {_describe(arguments[1] if arguments else Any)}"
    if origin in (list, tuple, Sequence):
        return "a list such as [a,b]"
    return _TYPE_NAMES.get(origin, f"a {getattr(origin, '__name__', origin)}")
