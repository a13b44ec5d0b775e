"""Exact arithmetic: amounts are whole multiples of a common unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np

from nrpkit._base.arrays import Floats, Ints
from nrpkit._base.errors import NrpkitError, quoted

Exact: TypeAlias = int | Fraction
Number: TypeAlias = int | float | Fraction | Decimal | str

# Sums and differences of two totals must fit a signed 64-bit integer.
LARGEST_TOTAL = 2**61


def exact(number: object, what: str) -> Exact:
    """Read a number without rounding. A float is taken to 12 digits, so that 0.1 + 0.2 is 0.3."""
    if type(number) is int or isinstance(number, Fraction):
        value: Exact = number
    elif isinstance(number, Integral) and not isinstance(number, bool):
        value = int(number)
    else:
        value = _from_decimals(number, what)
    if not -(10**31) <= value <= 10**31:
        raise NrpkitError(f"{what} is above 1e31, which is not a number of a usable size.")
    return value


def _from_decimals(number: object, what: str) -> Exact:
    try:
        has_fraction = isinstance(number, Real) and not isinstance(number, bool) and not float(number).is_integer()
        read = Decimal(f"{number:.12g}" if has_fraction else str(number))
    except InvalidOperation:
        read = Decimal("nan")
    if not read.is_finite() or (read and abs(read.adjusted()) > 30) or len(str(read)) > 60:
        raise NrpkitError(f"{what} is {quoted(number)}, which is not a number of a usable size.")
    return int(read) if read == read.to_integral_value() else Fraction(read)


def decimal(amount: Exact | float) -> str:
    """Write an amount in plain decimals."""
    if isinstance(amount, float):
        return np.format_float_positional(amount, precision=12, fractional=False, trim="-")
    if amount.denominator == 1:
        return str(amount.numerator)
    quotient = Context(prec=24).divide(Decimal(amount.numerator), Decimal(amount.denominator))
    return f"{quotient:f}"


@dataclass(frozen=True, eq=False)
class Amounts:
    """Amount `i` is `steps[i] * unit`."""

    steps: Ints
    unit: Fraction

    @classmethod
    def of(cls, amounts: Sequence[Exact], what: str) -> "Amounts":
        """Scale amounts to integers that have no common divisor."""
        denominator = math.lcm(*{amount.denominator for amount in amounts})
        whole = [amount.numerator * (denominator // amount.denominator) for amount in amounts]
        divisor = math.gcd(*whole) or 1
        if sum(map(abs, whole)) // divisor > LARGEST_TOTAL:
            raise NrpkitError(
                f"The {what} need more than 18 digits to be added up exactly. Round them to fewer digits."
            )
        steps = np.array([step // divisor for step in whole], np.int64)
        return cls(steps, unit=Fraction(divisor, denominator))

    @property
    def floats(self) -> Floats:
        return self.steps * float(self.unit.numerator) / float(self.unit.denominator)

    @property
    def total(self) -> Fraction:
        return int(self.steps.sum()) * self.unit

    def texts(self) -> list[str]:
        unit = self.unit.numerator if self.unit.denominator == 1 else self.unit
        return [decimal(step * unit) for step in self.steps.tolist()]
