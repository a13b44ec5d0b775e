"""What one estimate says: a number, a T-shirt size, points or a duration."""

import re
from fractions import Fraction
from functools import cached_property

from nrpkit.toolkit import Exact, folded, quoted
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


class Estimates:
    """Reads efforts, each with its kind: "number", "size", "points", or "duration", which is in hours.

    `hours` gives each unit of time, and `typed` collects the units that the cells were written in.
    """

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        self._layout = layout
        self._numerals = numerals
        self._unit = options.effort_unit
        self._log = log
        self.sizes = Scale("effort", options.effort_scale)
        self.hours: dict[str, Exact] = {"s": Fraction(1, 3600), "m": Fraction(1, 60), "h": 1, "d": 8}
        for word, hours in options.duration_scale.items():
            if folded(word) not in TIME_UNITS:
                raise unknown_in(Option("duration_scale"), "unit", word, ["s", "m", "h", "d", "w", "mo"])
            self.hours[TIME_UNITS[folded(word)]] = number_in(Option(f"duration_scale.{word}"), hours)
        self.hours.setdefault("w", 5 * self.hours["d"])
        self.hours.setdefault("mo", 4 * self.hours["w"])
        self.rounded_up: dict[str, None] = {}
        self.typed: set[str] = set()

    def plain_unit(self, column: int) -> str | None:
        """Return the unit of time that the user or the tracker gives to a column's plain numbers."""
        field = self._layout.columns[column].field
        tracker = self._layout.tracker
        return self._unit or ("s" if field in tracker.seconds else "h" if field in tracker.hours else None)

    @cached_property
    def scale_offers(self) -> list[Offer]:
        """Ask for the words of the effort's columns. Among durations, each needs a number of hours."""
        columns = self._layout.of_all("effort", *THREE_POINTS)
        cells = dict.fromkeys(row.cell(at) for row in self._layout.rows for at in columns)
        words = [cell for cell in cells if not blank(cell) and not self._is_figure(cell)]
        return self.sizes.offers(words, " of hours" if self.typed else "")

    def _is_figure(self, cell: str) -> bool:
        try:
            return self.sizes.peek(cell) is None and self.attempt(cell, 0, None) is not None
        except Refusal:
            return True

    def read(self, cell: str, row: int, column: int) -> tuple[Exact, str]:
        if (reading := self.attempt(cell, row, column)) is None:
            cause = f"the effort {quoted(cell)} is not a number, a size (XS to XXL) or a duration (3d 4h)."
            raise self._log.error(cause, *self.scale_offers, row=row)
        if reading[0] < 0:
            raise self._log.error(f"the effort is {cell}; it cannot be negative.", row=row)
        return reading

    def attempt(self, cell: str, row: int, column: int | None) -> tuple[Exact, str] | None:
        if (size := self.sizes.get(cell)) is not None:
            return size, "size"
        if (number := self._numerals.read(cell, row)) is not None:
            return self._plain(number, column)
        return self._written(cell[:100].lower(), row, column)

    def _plain(self, number: Exact, column: int | None) -> tuple[Exact, str]:
        if column is not None and (unit := self.plain_unit(column)):
            self.typed.add(unit)
            return number * self.hours[unit], "duration"
        return number, "number"

    def _written(self, cell: str, row: int, column: int | None) -> tuple[Exact, str] | None:
        if bound := _AT_MOST.fullmatch(cell):
            self.rounded_up[cell] = None
            cell = bound[1]
        if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])(:00)?", cell):
            return int(clock[1]) + Fraction(int(clock[2]), 60), "duration"
        points = _POINTS.fullmatch(cell)
        if (number := self._numerals.read(points[1] if points else cell, row)) is not None:
            return (number, "points") if points else self._plain(number, column)
        hours: Exact = 0
        at = 0
        while at < len(cell) and (span := _SPAN.match(cell, at)):
            number = self._numerals.read(span[1], row)
            unit = TIME_UNITS.get(folded(span[2]))
            if number is None or unit is None:
                return None
            self.typed.add(unit)
            hours = hours + number * self.hours[unit]
            at = span.end()
        return (hours, "duration") if at == len(cell) else None
