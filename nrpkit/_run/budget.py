"""From a budget as the user gives it to an effort."""

import math
import re
from fractions import Fraction

from nrpkit._base.errors import NrpkitError, quoted
from nrpkit._model.amounts import Exact, decimal, exact
from nrpkit._model.instance import Instance, terms_of

_WITH_UNIT = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(%|[a-z]*)\s*", re.ASCII)
# The ways to write each unit. Messages use the last.
_SPELLINGS = {
    "m": "m min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
    "w": "w wk wks week weeks",
    "points": "p pt pts sp point points",
}


def effort_limit(instance: Instance, budget: float | str) -> Fraction:
    """Turn a budget into an effort. A plain number up to 1 is a share of the total, as a percentage is."""
    amount, unit = _split(budget, "budget")
    if unit == "%":
        return _share(instance, amount / 100)
    if not unit and amount <= 1:
        return _share(instance, amount)
    return read_effort(instance, budget, "budget")


def read_effort(instance: Instance, given: float | str, key: str, total: Exact = 0) -> Fraction:
    """Read an effort such as 20 or "20d" in the instance's unit, or a percentage of a total."""
    amount, unit = _split(given, key)
    if unit == "%":
        return amount * total / 100

    name = next((name for name, spellings in _SPELLINGS.items() if unit in spellings.split()), unit)
    if name in ("", "effort", instance.unit.name):
        return amount
    if name in instance.unit.worth:
        return amount * exact(instance.unit.worth[name], "The worth of a unit")

    if name not in _SPELLINGS:
        raise NrpkitError(f"{key} has the unit {quoted(unit)}. Use m, h, d or w, as in 20d, or a plain number.")
    counted = f"are in {instance.unit.name}" if instance.unit.name else "have no unit"
    advice = "" if instance.unit.name else " If they are durations, say so with instance.effort_unit=d (or h)."
    raise NrpkitError(f"{key} is {given}, but the efforts of {instance.name} {counted}.\nGive a plain number.{advice}")


def unit_warnings(instance: Instance, given: object, key: str) -> list[str]:
    """Warn where a plain number counts in another unit than the efforts were written in."""
    unit = instance.unit
    if not unit.typed or not isinstance(given, int | float) or not 1 < given < math.inf:
        return []
    number = decimal(exact(given, key))
    meant = _SPELLINGS[unit.typed].split()[-1]
    return [
        f"{key}={number} means {number} {unit.name}, though the efforts are written in {meant}. "
        f"For {meant}, write {key}={number}{unit.typed}; to say that hours are meant, {key}={number}{unit.name}."
    ]


def _split(given: float | str, key: str) -> tuple[Fraction, str]:
    if not isinstance(given, str):
        return Fraction(exact(given, key)), ""
    found = _WITH_UNIT.fullmatch(given.lower()[:60])
    if found is None:
        raise NrpkitError(f"{key} must be a number, an effort such as 20d or a share such as 40%, not {quoted(given)}.")
    amount, unit = found.groups()
    return Fraction(exact(amount, key)), unit


def _share(instance: Instance, share: Fraction) -> Fraction:
    """Take a share of the total effort, to the efforts' own decimals. Halves round up."""
    efforts = terms_of(instance).effort
    # Minutes counted in hours have no last decimal; their common unit serves instead.
    decimals = (Fraction(1, 10**digits) for digits in range(40) if (efforts.unit * 10**digits).denominator == 1)
    precision = next(decimals, efforts.unit)
    return math.floor(share * efforts.total / precision + Fraction(1, 2)) * precision
