"""What one estimate says: a number, a T-shirt size, points or a duration."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from nrpkit.toolkit import Exact, folded, quoted
from nrpkit_plugins.planning.model.settings import Reading
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import THREE_POINTS, TIME_UNITS, WORDS
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option, Refusal, number_in, unknown_in
from nrpkit_plugins.planning.reader.scales import Scale

_AT_MOST = re.compile(r"(?:<=?|≤|~|≈|\d[\d.,]*\s*[a-z]*\s*(?:-|–|to)(?=\s*\d))\s*(.+)")
_POINTS = re.compile(rf"(.*\d)\s*(?:{'|'.join(sorted(WORDS['points']))})")
_SPAN = re.compile(r"\s*([\d.,½]+)\s*([^\W\d_]+)[\s,]*")


class Estimate(NamedTuple):
    """An effort as a cell gives it: "3" is a number, "M" a size, "3 pts" points, and "3d" a duration, in hours."""

    amount: Exact
    kind: Literal["number", "size", "points", "duration"]


class EstimateParser:
    """Reads the estimates in single cells.

    Attributes:
        hours: The length of each unit of time.
        typed_units: The units of time that the cells so far were written in.
        rounded_up: The cells so far, such as "3-5" and "<2", that count as their upper end.
    """

    def __init__(self, numerals: Numerals, reading: Reading) -> None:
        self._numerals = numerals
        self.sizes = Scale("effort", reading.effort_scale)
        self.hours = _hours_per_unit(reading.duration_scale)
        self.typed_units: set[str] = set()
        self.rounded_up: dict[str, None] = {}

    def fault(self, cell: str, estimate: Estimate | None) -> str:
        """Say why what was parsed from a cell is no effort, if it is none."""
        if estimate is None:
            return f"the effort {quoted(cell)} is not a number, a size (XS to XXL) or a duration (3d 4h)."
        return f"the effort is {cell}; it cannot be negative." if estimate.amount < 0 else ""

    def parse(self, cell: str, row: int, unit: str | None = None) -> Estimate | None:
        """A plain number is in the `unit` of time, if there is one."""
        if (size := self.sizes.get(cell)) is not None:
            return Estimate(size, "size")
        if (number := self._numerals.read(cell, row)) is not None:
            return self._plain(number, unit)
        return self._written(cell[:100].lower(), row, unit)

    def _plain(self, number: Exact, unit: str | None) -> Estimate:
        if not unit:
            return Estimate(number, "number")
        self.typed_units.add(unit)
        return Estimate(number * self.hours[unit], "duration")

    def _written(self, cell: str, row: int, unit: str | None) -> Estimate | None:
        """Read what is more than a number: "3-5", "1:30", "3 pts" or "3d 4h"."""
        if bound := _AT_MOST.fullmatch(cell):
            self.rounded_up[cell] = None
            cell = bound[1]
        if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])(:00)?", cell):
            return Estimate(int(clock[1]) + Fraction(int(clock[2]), 60), "duration")

        points = _POINTS.fullmatch(cell)
        number = self._numerals.read(points[1] if points else cell, row)
        if number is None:
            return self._duration(cell, row)
        return Estimate(number, "points") if points else self._plain(number, unit)

    def _duration(self, cell: str, row: int) -> Estimate | None:
        """Add up the parts of "3d 4h"."""
        hours: Exact = 0
        at = 0
        while at < len(cell):
            span = _SPAN.match(cell, at)
            if not span:
                return None
            number = self._numerals.read(span[1], row)
            unit = TIME_UNITS.get(folded(span[2]))
            if number is None or unit is None:
                return None
            self.typed_units.add(unit)
            hours += number * self.hours[unit]
            at = span.end()
        return Estimate(hours, "duration")


class Estimates(EstimateParser):
    """Reads the estimates of a table, whose columns may tell the unit."""

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        super().__init__(numerals, options)
        self._layout = layout
        self._given_unit = options.effort_unit
        self._log = log

    def plain_unit(self, column: int) -> str | None:
        """Return the unit of time that the user or the tracker gives to a column's plain numbers."""
        if self._given_unit:
            return self._given_unit
        field = self._layout.columns[column].field
        if field in self._layout.tracker.seconds:
            return "s"
        if field in self._layout.tracker.hours:
            return "h"
        return None

    @cached_property
    def scale_offers(self) -> list[Offer]:
        """Ask for the words of the effort's columns. Among durations, each needs a number of hours."""
        columns = self._layout.of_all("effort", *THREE_POINTS)
        cells = dict.fromkeys(row.cell(at) for row in self._layout.rows for at in columns)
        words = [cell for cell in cells if not blank(cell) and not self._is_figure(cell)]
        return self.sizes.offers(words, " of hours" if self.typed_units else "")

    def _is_figure(self, cell: str) -> bool:
        try:
            return self.sizes.peek(cell) is None and self.attempt(cell, row=0, column=None) is not None
        except Refusal:
            return True

    def read(self, cell: str, row: int, column: int) -> Estimate:
        """Read a cell, and refuse it if it is no effort."""
        estimate = self.attempt(cell, row, column)
        fault = self.fault(cell, estimate)
        if estimate is None:
            raise self._log.error(fault, *self.scale_offers, row=row)
        if fault:
            raise self._log.error(fault, row=row)
        return estimate

    def attempt(self, cell: str, row: int, column: int | None) -> Estimate | None:
        """Read a cell, or return None if it is no effort. Only a doubtful or outsize number is refused."""
        return self.parse(cell, row, None if column is None else self.plain_unit(column))


def _hours_per_unit(given: Mapping[str, float]) -> dict[str, Exact]:
    """Lay the user's lengths over ours. Unless they are given too, a week is 5 days and a month 4 weeks."""
    hours: dict[str, Exact] = {"s": Fraction(1, 3600), "m": Fraction(1, 60), "h": 1, "d": 8}
    for word, length in given.items():
        if folded(word) not in TIME_UNITS:
            raise unknown_in(Option("duration_scale"), "unit", word, ["s", "m", "h", "d", "w", "mo"])
        hours[TIME_UNITS[folded(word)]] = number_in(Option(f"duration_scale.{word}"), length)
    hours.setdefault("w", 5 * hours["d"])
    hours.setdefault("mo", 4 * hours["w"])
    return hours
