"""Each item's effort: one estimate, one per team, or three points."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from nrpkit import NrpkitError, Unit
from nrpkit.toolkit import Exact, decimal, listing, quoted
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import THREE_POINTS
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.items.estimates import Estimates
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option, number_in, offer, wrong
from nrpkit_plugins.planning.reader.sources.sheet import Row

_UNIT_OFFERS = [offer(f"If plain numbers are {name}", "effort_unit", name[0]) for name in ("hours", "days")]


class EffortReader:
    """Reads each item's effort. Where any is a duration, all become hours."""

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        self._layout = layout
        self._log = log
        self._estimates = Estimates(layout, numerals, options, log)
        self._columns = layout.of_all("effort", *THREE_POINTS)
        self._kinds: set[str] = set()
        self._two_points: list[str] = []

    def read(self, items: Sequence[Item]) -> None:
        readings = {}
        for item in items:
            # Where the effort is refused, this stands in for it, so that the item is not also called unestimated.
            item.effort = 1
            with self._log.going_on():
                readings[item] = self._readings(item.row)
        kinds = [(item, kind) for item, found in readings.items() for _, kind in found.values()]
        self._kinds = {kind for _, kind in kinds}
        timed = next((item for item, kind in kinds if kind == "duration"), None)
        for item, found in readings.items():
            with self._log.going_on():
                amounts = {at: self._in_hours(item, at, *one, timed) if timed else one[0] for at, one in found.items()}
                self._combine(item, amounts)
        if not self._log.blocks:
            self._compare_with_totals(items)
            self._doubt_seconds(items)
        self._describe()

    def unit(self) -> Unit:
        hours = self._estimates.hours
        typed = self._estimates.typed
        if "duration" in self._kinds:
            return Unit("h", hours, next((unit for unit in "dw" if unit in typed), ""))
        if "size" in self._kinds:
            return Unit()
        units = {self._layout.columns[column].unit for column in self._columns}
        shared = (units.pop() or "") if len(units) == 1 else ""
        name = "points" if "points" in self._kinds else shared
        worth = {unit: Fraction(length) / hours[name] for unit, length in hours.items()} if hours.get(name) else {}
        return Unit(name, worth)

    def take_remaining(self, started: Sequence[Item]) -> None:
        """Give started items their remaining estimates, where those are counted as the efforts are."""
        for column in self._layout.of("remaining")[:1]:
            for item in started:
                if (left := self._remaining(item.row, column)) is not None:
                    share = Fraction(left) / item.effort if item.effort else 0
                    item.shares = {team: share * effort for team, effort in item.shares.items()}
                    item.effort = left
                    item.range = None
                    item.remains = True
        if remaining := ids_of(item for item in started if item.remains):
            self._log.note(f"Started, and planned at their remaining estimates: {remaining}.")

    def _remaining(self, row: Row, column: int) -> Exact | None:
        layout = self._layout
        hours = self._estimates.hours
        if blank(row.cell(column)) or not self._columns or not self._kinds:
            return None
        try:
            left, kind = self._estimates.attempt(row.cell(column), row.number, column) or (-1, "")
        except NrpkitError:
            return None
        own = layout.columns[column]
        whole = layout.columns[self._columns[0]]
        if "duration" in self._kinds and kind == "number" and (unit := own.unit or whole.unit) in hours:
            left = left * hours[unit]
            kind = "duration"
        # A tracker counts what remains in time, also where the estimate is in points.
        alike = "remaining" in layout.chosen or not layout.tracker.name or whole.field in ("original_estimate", "time")
        same_unit = kind == "duration" or (alike and own.unit in (None, whole.unit))
        return left if left >= 0 and same_unit and (kind == "duration") == ("duration" in self._kinds) else None

    def read_finished(self, items: Iterable[Item], *, under_way: bool) -> None:
        """Read the efforts of finished work. A slip there stops nothing, and leaves the item without one."""
        typed = set(self._estimates.typed)
        for item in items:
            with suppress(NrpkitError):
                found = self._readings(item.row)
                # Where no open item has an estimate, the finished ones tell the unit.
                self._kinds = self._kinds or {kind for _, kind in found.values() if under_way}
                timed = "duration" in self._kinds
                if timed or all(kind != "duration" for _, kind in found.values()):
                    amounts = {
                        at: self._in_hours(item, at, *one, item) if timed else one[0] for at, one in found.items()
                    }
                    self._combine(item, amounts)
        self._estimates.typed = typed

    def of_row(self, row: Row) -> list[Exact]:
        """Return the efforts, of either sign, in a row that is no item: one, or one for each team."""
        layout = self._layout
        timed = "duration" in self._kinds
        efforts: list[Exact] = []
        for column in (at for at in layout.of("effort") or layout.of("likely") if not blank(row.cell(at))):
            size = (cell := row.cell(column).lstrip("'")).lstrip("-−–+ ")
            amount, kind = self._estimates.read(size, row.number, column)
            if timed and kind != "duration" and amount and not self._estimates.sizes.is_given(size):
                if (unit := layout.columns[column].unit) not in self._estimates.hours:
                    cause = f"the effort {quoted(cell)} has no unit of time, but the items' efforts are durations."
                    raise self._log.error(cause, *_UNIT_OFFERS, row=row.number)
                amount *= self._estimates.hours[unit]
            elif kind == "duration" and not timed:
                raise self._log.error(f"{quoted(cell)} is a duration, and the items' efforts are not.", row=row.number)
            efforts.append(-amount if cell[0] in "-−–" else amount)
        return efforts if layout.teams else efforts[:1]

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
                (estimated, kind) = estimate
                (spent, spent_kind) = actual
                comparable = kind == spent_kind and (kind == "duration" or units[0] == units[1])
                if comparable and min(estimated, spent) > 0:
                    pairs.append((estimated, spent))
        return pairs

    def _readings(self, row: Row) -> dict[int, tuple[Exact, str]]:
        unestimated = self._layout.tracker.unestimated
        filled = [at for at in self._columns if not blank(row.cell(at)) and row.cell(at) not in unestimated]
        found = {at: self._estimates.read(row.cell(at), row.number, at) for at in filled}
        columns = self._layout.columns
        zero_is_blank = self._layout.tracker.zero_is_blank
        return {at: one for at, one in found.items() if one[0] or columns[at].field not in zero_is_blank}

    def _in_hours(self, item: Item, column: int, amount: Exact, kind: str, timed: Item) -> Exact:
        unit = self._layout.columns[column].unit
        cell = item.row.cell(column)
        if kind == "duration" or (kind == "number" and not amount) or self._estimates.sizes.is_given(cell):
            return amount
        if kind != "number" or unit not in self._estimates.hours:
            cause = f"the effort {quoted(cell)} has no unit of time, but row {timed.row.number} gives a duration."
            offers = {"number": _UNIT_OFFERS, "size": self._estimates.scale_offers}.get(kind, [])
            raise self._log.error(cause, *offers, row=item.row.number)
        self._estimates.typed.add(unit)
        return amount * self._estimates.hours[unit]

    def _combine(self, item: Item, amounts: dict[int, Exact]) -> None:
        layout = self._layout
        given = [amounts[column] for column in layout.of("effort") if column in amounts]
        if layout.teams:
            item.shares = {team: amounts[column] for team, column in layout.teams.items() if column in amounts}
        elif len(set(given)) > 1:
            efforts = listing(layout.cells(item.row, "effort"))
            headings = layout.headings(layout.of("effort"))
            offers = (
                Offer(f"To read {layout.label(at)}", (layout.option("effort", at),)) for at in layout.of("effort")
            )
            raise self._log.error(f"{item.id} has the efforts {efforts} in {headings}.", *offers, row=item.row.number)
        item.effort = None if not given else sum(given) if layout.teams else given[0]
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
            raise self._log.error(f"{cause} Put them in rising order.", row=item.row.number)
        if not layout.teams and item.effort and (team := layout.first(item.row, "team")) and not blank(team):
            item.shares = {team: item.effort}

    def _compare_with_totals(self, items: Sequence[Item]) -> None:
        for column in self._layout.of("total"):
            totals = {item: self._estimates.attempt(item.row.cell(column), item.row.number, column) for item in items}
            if odd := [item.id for item, total in totals.items() if total and total[0] != (item.effort or 0)]:
                heading = self._layout.header.cells[column]
                cause = f"The teams' efforts are added up, and differ from {heading} for: {listing(odd)}."
                self._log.warn(cause, Offer("To plan with that column", (self._layout.option("effort", column),)))

    def _doubt_seconds(self, items: Sequence[Item]) -> None:
        """A tracker that counts time in seconds may do so under a heading that we do not know."""
        layout = self._layout
        efforts = [item.effort for item in items if item.effort]
        exported = layout.tracker.seconds or layout.with_field("tracker_id", "original_estimate")
        if exported and self._kinds == {"number"} and efforts and not any(effort % 900 for effort in efforts):
            self._log.warn("The efforts look like seconds.", offer("To count them as time", "effort_unit", "s"))

    def default(self, default: str) -> Exact:
        """Read the default. A plain number is in the unit of the result, as the budget is."""
        option = Option("default_effort")
        reading = (number_in(option, default), "number") if re.fullmatch(r"\d+\.?\d*", default) else None
        effort, kind = reading or self._estimates.attempt(default, 0, None) or (-1, "")
        if effort < 0:
            raise wrong(option, f"{option} must be an effort, not {quoted(default)}.")
        if kind != "duration":
            return effort
        if self._kinds <= {"number"} and not any(self._layout.filled(column) for column in self._columns):
            self._kinds.add(kind)
        if not (unit := self.unit()).worth:
            raise wrong(option, f"{option} is {default}, but the other efforts are not durations.")
        return effort * Fraction(unit.worth["h"])

    def _describe(self) -> None:
        estimates = self._estimates
        log = self._log
        if "duration" in self._kinds:
            unit = estimates.plain_unit(self._columns[0])
            scale = Option("duration_scale")
            lengths = f"m is minutes, 1d is {decimal(estimates.hours['d'])}h and 1w is {decimal(estimates.hours['w'])}h"
            plain = f" Plain numbers are {'seconds' if unit == 's' else unit}." if unit else ""
            months = f" 1mo is {decimal(estimates.hours['mo'])}h." if "mo" in estimates.typed else ""
            log.note(f"Durations are counted in hours: {lengths} ({scale}).{months}{plain}")
        if self._layout.of("likely") and not self._layout.of("effort"):
            log.note("Three estimates count as (optimistic + 4 × likely + pessimistic) / 6.")
        if self._two_points:
            log.warn(f"One of three estimates is missing, so the likely one counts: {listing(self._two_points)}.")
        estimates.sizes.describe(log)
        if estimates.rounded_up:
            log.note(f"Ranges and bounds count as their upper end: {listing(estimates.rounded_up)}.")
