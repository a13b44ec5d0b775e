"""Each item's effort: one estimate, one per team, or three points. Each is a number, a T-shirt size or a duration."""

import re
from collections.abc import Sequence
from fractions import Fraction

from nrpkit import NrpkitError, Unit
from nrpkit.toolkit import Exact, decimal, folded, listing, quoted
from nrpkit_plugins.planning.backlog.cells import blank, like_effort
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.dialects import THREE_POINTS, TIME_UNITS, WORDS
from nrpkit_plugins.planning.backlog.items.amounts import Numerals, Scale
from nrpkit_plugins.planning.backlog.items.item import Item
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import Log, Option, Refusal, ask, number_in, unknown_in
from nrpkit_plugins.planning.backlog.sources.sheet import Row

_AT_MOST = re.compile(r"(?:<=?|≤|~|≈|\d[\d.,]*\s*[a-z]*\s*(?:-|–|to)(?=\s*\d))\s*(.+)")
_POINTS = re.compile(rf"(.*\d)\s*(?:{'|'.join(sorted(WORDS['points']))})")
_SPAN = re.compile(r"\s*([\d.,½]+)\s*([^\W\d_]+)[\s,]*")


class Estimates:
    """Reads efforts, each with its kind: "number", "size", "points", or "duration", which is in hours.

    `hours` gives each unit of time, and `typed` collects the units that the cells were written in.
    """

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        self._layout, self._numerals, self._unit, self._log = layout, numerals, options.effort_unit, log
        self.sizes = Scale("effort", options.effort_scale)
        self.hours: dict[str, Exact] = {"s": Fraction(1, 3600), "m": Fraction(1, 60), "h": 1, "d": 8}
        for word, hours in options.duration_scale.items():
            if folded(word) not in TIME_UNITS:
                raise unknown_in(Option("duration_scale"), "unit", word, "smhdw")
            self.hours[TIME_UNITS[folded(word)]] = number_in(Option(f"duration_scale.{word}"), hours)
        self.hours.setdefault("w", 5 * self.hours["d"])
        self.rounded_up: dict[str, None] = {}
        self.typed: set[str] = set()

    def plain_unit(self, column: int) -> str | None:
        """Return the unit of time that the user or the tracker gives to a column's plain numbers."""
        return self._unit or ("s" if self._layout.columns[column].field in self._layout.tracker.seconds else None)

    def read(self, cell: str, row: int, column: int) -> tuple[Exact, str]:
        if (reading := self.attempt(cell, row, column)) is None:
            words = [one for one in self._layout.sample(column) if not like_effort(one) and self.sizes.get(one) is None]
            cause = f"the effort {quoted(cell)} is not a number, a size (XS to XXL) or a duration (3d 4h)."
            raise self._log.error(cause, *self.sizes.advice([cell, *words]), row=row)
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
            self.rounded_up[cell], cell = None, bound[1]
        if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])(:00)?", cell):
            return int(clock[1]) + Fraction(int(clock[2]), 60), "duration"
        points = _POINTS.fullmatch(cell)
        if (number := self._numerals.read(points[1] if points else cell, row)) is not None:
            return (number, "points") if points else self._plain(number, column)
        hours: Exact = 0
        at = 0
        while at < len(cell) and (span := _SPAN.match(cell, at)):
            number, unit = self._numerals.read(span[1], row), TIME_UNITS.get(folded(span[2]))
            if number is None or unit is None:
                return None
            self.typed.add(unit)
            hours, at = hours + number * self.hours[unit], span.end()
        return (hours, "duration") if at == len(cell) else None


class EffortReader:
    """Reads each item's effort. Where any is a duration, all become hours."""

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        self._layout, self._log = layout, log
        self._estimates = Estimates(layout, numerals, options, log)
        self._columns = layout.of_all("effort", *THREE_POINTS)
        self._kinds: set[str] = set()
        self._two_points: list[str] = []

    def read(self, items: Sequence[Item]) -> None:
        readings = {item: self._readings(item.row) for item in items}
        kinds = [(item, kind) for item, found in readings.items() for _, kind in found.values()]
        self._kinds = {kind for _, kind in kinds}
        timed = next((item for item, kind in kinds if kind == "duration"), None)
        for item, found in readings.items():
            amounts = {at: self._in_hours(item, at, *one, timed) if timed else one[0] for at, one in found.items()}
            self._combine(item, amounts)
        self._compare_with_totals(items)
        self._describe()

    def unit(self) -> Unit:
        hours, typed = self._estimates.hours, self._estimates.typed
        if "duration" in self._kinds:
            return Unit("h", hours, next((unit for unit in "dw" if unit in typed), ""))
        if "size" in self._kinds:
            return Unit()
        units = {self._layout.columns[column].unit for column in self._columns}
        shared = (units.pop() or "") if len(units) == 1 else ""
        name = "points" if "points" in self._kinds else shared
        worth = {unit: Fraction(length) / hours[name] for unit, length in hours.items()} if hours.get(name) else {}
        return Unit(name, worth)

    def history(self, rows: Sequence[Row]) -> list[tuple[Exact, Exact]]:
        """Return the estimate and the actual effort of each row that has both, in one unit."""
        layout = self._layout
        planned = layout.with_field("original_estimate") or layout.of("effort")
        if not layout.of("actual") or not planned or layout.teams:
            return []
        columns = planned[0], layout.of("actual")[0]
        units = [layout.columns[column].unit for column in columns]
        pairs = []
        for row in rows:
            try:
                estimate, actual = (self._estimates.attempt(row.cell(at), row.number, at) for at in columns)
            except NrpkitError:
                continue  # Finished work does not change the plan, so a slip there stops nothing.
            if estimate and actual:
                (estimated, kind), (spent, spent_kind) = estimate, actual
                comparable = kind == spent_kind and (kind == "duration" or units[0] == units[1])
                if comparable and min(estimated, spent) > 0:
                    pairs.append((estimated, spent))
        return pairs

    def _readings(self, row: Row) -> dict[int, tuple[Exact, str]]:
        filled = [at for at in self._columns if not blank(row.cell(at))]
        found = {at: self._estimates.read(row.cell(at), row.number, at) for at in filled}
        columns, zero_is_blank = self._layout.columns, self._layout.tracker.zero_is_blank
        return {at: one for at, one in found.items() if one[0] or columns[at].field not in zero_is_blank}

    def _in_hours(self, item: Item, column: int, amount: Exact, kind: str, timed: Item) -> Exact:
        unit = self._layout.columns[column].unit
        if kind == "duration" or (kind == "number" and not amount):
            return amount
        if kind != "number" or unit not in self._estimates.hours:
            effort = quoted(item.row.cell(column))
            cause = f"the effort {effort} has no unit of time, but row {timed.row.number} gives a duration."
            advice = "\nWrite it as a duration, or give the unit of plain numbers with {} (or d)."
            raise self._log.error(cause, advice, Option("effort_unit", "h"), row=item.row.number)
        self._estimates.typed.add(unit)
        return amount * self._estimates.hours[unit]

    def _combine(self, item: Item, amounts: dict[int, Exact]) -> None:
        layout = self._layout
        given = [amounts[column] for column in layout.of("effort") if column in amounts]
        if layout.teams:
            item.shares = {team: amounts[column] for team, column in layout.teams.items() if column in amounts}
            item.effort = sum(given) if given else None
        elif len(set(given)) > 1:
            efforts, headings = listing(layout.cells(item.row, "effort")), layout.headings(layout.of("effort"))
            cause = f"{item.id} has the efforts {efforts} in {headings}."
            advice = '\nChoose the column with "{}", or clear one cell.'
            raise self._log.error(cause, advice, Option("columns.effort", "HEADING"), row=item.row.number)
        elif given:
            item.effort = given[0]
        points = ([amounts[at] for at in layout.of(role) if at in amounts] for role in THREE_POINTS)
        low, likely, high = (point[0] if point else None for point in points)
        likely = item.effort if likely is None else likely
        if low is None or likely is None or high is None:
            if item.effort is None and likely is not None and (low, high) != (None, None):
                self._two_points.append(item.id)
            item.effort = likely if item.effort is None else item.effort
        elif low <= likely <= high:
            item.range = low, likely, high
            item.effort = Fraction(low + 4 * likely + high) / 6 if item.effort is None else item.effort
        else:
            shown = ", ".join(map(decimal, (low, likely, high)))
            cause = f"{item.id} has {shown} as its optimistic, likely and pessimistic effort."
            raise self._log.error(f"{cause}\nPut them in rising order.", row=item.row.number)
        if not layout.teams and item.effort and (team := layout.first(item.row, "team")) and not blank(team):
            item.shares = {team: item.effort}

    def _compare_with_totals(self, items: Sequence[Item]) -> None:
        for column in self._layout.of("total"):
            totals = {item: self._estimates.attempt(item.row.cell(column), item.row.number, column) for item in items}
            if odd := [item.id for item, total in totals.items() if total and total[0] != (item.effort or 0)]:
                heading = self._layout.header.cells[column]
                cause = f"The teams' efforts are added up, and differ from {heading} for: {listing(odd)}."
                self._log.warn(cause, " To plan with that column, add {}.", Option("columns.effort", heading))

    def default(self, default: str) -> Exact:
        """Read the default. A plain number is in the unit of the result, as the budget is."""
        option = Option("default_effort")
        reading = (number_in(option, default), "number") if re.fullmatch(r"\d+\.?\d*", default) else None
        effort, kind = reading or self._estimates.attempt(default, 0, None) or (-1, "")
        if effort < 0:
            raise Refusal(ask(f"{option} must be an effort, not {quoted(default)}.", about=option))
        if kind != "duration":
            return effort
        if self._kinds <= {"number"} and not any(self._layout.filled(column) for column in self._columns):
            self._kinds.add(kind)
        if not (unit := self.unit()).worth:
            raise Refusal(ask(f"{option} is {default}, but the other efforts are not durations.", about=option))
        return effort * Fraction(unit.worth["h"])

    def _describe(self) -> None:
        estimates, log = self._estimates, self._log
        if "duration" in self._kinds:
            unit, scale = estimates.plain_unit(self._columns[0]), Option("duration_scale")
            lengths = f"m is minutes, 1d is {decimal(estimates.hours['d'])}h and 1w is {decimal(estimates.hours['w'])}h"
            plain = f" Plain numbers are {'seconds' if unit == 's' else unit}." if unit else ""
            log.note(f"Durations are counted in hours: {lengths} ({scale}).{plain}", scale)
        if self._layout.of("likely") and not self._layout.of("effort"):
            log.note("Three estimates count as (optimistic + 4 × likely + pessimistic) / 6.")
        if self._two_points:
            log.warn(f"One of three estimates is missing, so the likely one counts: {listing(self._two_points)}.")
        estimates.sizes.describe(log)
        if estimates.rounded_up:
            log.note(f"Ranges and bounds count as their upper end: {listing(estimates.rounded_up)}.")
