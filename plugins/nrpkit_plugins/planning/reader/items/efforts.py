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
from nrpkit_plugins.planning.reader.items.estimates import Estimate, Estimates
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
        # The kinds of estimate that the items have. They decide the unit.
        self._kinds: set[str] = set()
        self._missing_a_point: list[str] = []

    @property
    def _in_time(self) -> bool:
        return "duration" in self._kinds

    def read(self, items: Sequence[Item]) -> None:
        """Give the open items their efforts."""
        by_item = {}
        for item in items:
            # Where the effort is refused, this stands in for it, so that the item is not also called unestimated.
            item.effort = 1
            with self._log.going_on():
                by_item[item] = self._estimates_in(item.row)

        self._kinds = {estimate.kind for estimates in by_item.values() for estimate in estimates.values()}
        first_timed = next((item for item, estimates in by_item.items() if _has_duration(estimates)), None)
        for item, estimates in by_item.items():
            with self._log.going_on():
                self._combine(item, self._amounts(item, estimates, timed=first_timed))

        if not self._log.blocks:
            self._compare_with_totals(items)
            self._doubt_seconds(items)
        self._describe()

    def unit(self) -> Unit:
        """Return the unit of the efforts that were read."""
        hours = self._estimates.hours
        if self._in_time:
            shown_in = next((unit for unit in ("d", "w") if unit in self._estimates.typed_units), "")
            return Unit("h", hours, shown_in)
        if "size" in self._kinds:
            return Unit()

        name = "points" if "points" in self._kinds else self._unit_of_headings()
        if not hours.get(name):
            return Unit(name, {})
        return Unit(name, {unit: Fraction(length) / hours[name] for unit, length in hours.items()})

    def _unit_of_headings(self) -> str:
        """Return the unit that all of the effort's headings name, or nothing."""
        units = {self._layout.columns[column].unit or "" for column in self._columns}
        return units.pop() if len(units) == 1 else ""

    def take_remaining(self, started: Sequence[Item]) -> None:
        """Give started items their remaining estimates, where those are counted as the efforts are."""
        columns = self._layout.of("remaining")
        if not columns:
            return
        for item in started:
            left = self._remaining(item.row, columns[0])
            if left is None:
                continue
            part_left = Fraction(left) / item.effort if item.effort else 0
            item.shares = {team: part_left * effort for team, effort in item.shares.items()}
            item.effort = left
            item.range = None
            item.remains = True
        if remaining := ids_of(item for item in started if item.remains):
            self._log.note(f"Started, and planned at their remaining estimates: {remaining}.")

    def _remaining(self, row: Row, column: int) -> Exact | None:
        if blank(row.cell(column)) or not self._columns or not self._kinds:
            return None
        try:
            left = self._estimates.attempt(row.cell(column), row.number, column)
        except NrpkitError:
            return None
        if left is None or left.amount < 0:
            return None
        if left.kind == "duration":
            return left.amount if self._in_time else None

        layout = self._layout
        heading = layout.columns[column]
        effort_heading = layout.columns[self._columns[0]]
        if self._in_time:
            unit = heading.unit or effort_heading.unit
            hours = self._estimates.hours
            return left.amount * hours[unit] if left.kind == "number" and unit in hours else None

        # A tracker counts what remains in time, also where the estimate is in points.
        filled_by_tracker = layout.tracker.name and "remaining" not in layout.chosen
        if filled_by_tracker and effort_heading.field not in ("original_estimate", "time"):
            return None
        return left.amount if heading.unit in (None, effort_heading.unit) else None

    def read_finished(self, items: Iterable[Item], *, under_way: bool) -> None:
        """Read the efforts of finished work. A slip there stops nothing, and leaves the item without one."""
        # Finished work must not change the unit that efforts are shown in.
        typed_units = set(self._estimates.typed_units)
        for item in items:
            with suppress(NrpkitError):
                estimates = self._estimates_in(item.row)
                # Where no open item has an estimate, the finished ones tell the unit.
                if under_way and not self._kinds:
                    self._kinds = {estimate.kind for estimate in estimates.values()}
                if self._in_time:
                    self._combine(item, self._amounts(item, estimates, timed=item))
                elif not _has_duration(estimates):
                    self._combine(item, self._amounts(item, estimates, timed=None))
        self._estimates.typed_units = typed_units

    def of_row(self, row: Row) -> list[Exact]:
        """Return the efforts, of either sign, in a row that is no item: one, or one for each team."""
        columns = self._layout.of("effort") or self._layout.of("likely")
        efforts = [self._signed(row, column) for column in columns if not blank(row.cell(column))]
        return efforts if self._layout.teams else efforts[:1]

    def _signed(self, row: Row, column: int) -> Exact:
        # A spreadsheet needs an apostrophe before "-2d", or takes it for a formula.
        cell = row.cell(column).lstrip("'")
        unsigned = cell.lstrip("-−–+ ")
        amount, kind = self._estimates.read(unsigned, row.number, column)

        if kind == "duration":
            if not self._in_time:
                raise self._log.error(f"{quoted(cell)} is a duration, and the items' efforts are not.", row=row.number)
        elif self._in_time and amount and not self._estimates.sizes.is_given(unsigned):
            unit = self._layout.columns[column].unit
            if unit not in self._estimates.hours:
                cause = f"the effort {quoted(cell)} has no unit of time, but the items' efforts are durations."
                raise self._log.error(cause, *_UNIT_OFFERS, row=row.number)
            amount *= self._estimates.hours[unit]
        return -amount if cell[0] in "-−–" else amount

    def history(self, rows: Sequence[Row]) -> list[tuple[Exact, Exact]]:
        """Return the estimate and the actual effort of each row that has both, in one unit."""
        layout = self._layout
        estimate_columns = layout.with_field("original_estimate") or layout.of("effort")
        if not estimate_columns or not layout.of("actual") or layout.teams:
            return []
        estimate_column = estimate_columns[0]
        actual_column = layout.of("actual")[0]
        same_unit = layout.columns[estimate_column].unit == layout.columns[actual_column].unit

        pairs = []
        for row in rows:
            try:
                estimate = self._estimates.attempt(row.cell(estimate_column), row.number, estimate_column)
                actual = self._estimates.attempt(row.cell(actual_column), row.number, actual_column)
            except NrpkitError:
                continue  # Finished work does not change the plan, so a slip there stops nothing.
            if estimate is None or actual is None:
                continue
            comparable = estimate.kind == actual.kind and (same_unit or estimate.kind == "duration")
            if comparable and estimate.amount > 0 and actual.amount > 0:
                pairs.append((estimate.amount, actual.amount))
        return pairs

    def _estimates_in(self, row: Row) -> dict[int, Estimate]:
        """Return a row's estimates by column, without what the tracker writes where nothing was entered."""
        tracker = self._layout.tracker
        estimates = {}
        for column in self._columns:
            cell = row.cell(column)
            if blank(cell) or cell in tracker.unestimated:
                continue
            estimate = self._estimates.read(cell, row.number, column)
            if estimate.amount or self._layout.columns[column].field not in tracker.zero_is_blank:
                estimates[column] = estimate
        return estimates

    def _amounts(self, item: Item, estimates: dict[int, Estimate], *, timed: Item | None) -> dict[int, Exact]:
        """Return an item's amounts by column. They are hours if there is a `timed` item, which has a duration."""
        if timed is None:
            return {column: estimate.amount for column, estimate in estimates.items()}
        return {column: self._in_hours(item, column, estimate, timed) for column, estimate in estimates.items()}

    def _in_hours(self, item: Item, column: int, estimate: Estimate, timed: Item) -> Exact:
        amount, kind = estimate
        cell = item.row.cell(column)
        # Among durations, the user's own sizes are numbers of hours.
        if kind == "duration" or (kind == "number" and not amount) or self._estimates.sizes.is_given(cell):
            return amount

        unit = self._layout.columns[column].unit
        if kind != "number" or unit not in self._estimates.hours:
            cause = f"the effort {quoted(cell)} has no unit of time, but row {timed.row.number} gives a duration."
            offers = {"number": _UNIT_OFFERS, "size": self._estimates.scale_offers}.get(kind, [])
            raise self._log.error(cause, *offers, row=item.row.number)
        self._estimates.typed_units.add(unit)
        return amount * self._estimates.hours[unit]

    def _combine(self, item: Item, amounts: dict[int, Exact]) -> None:
        """Give an item its effort, its range and its teams' shares, from its amounts by column."""
        layout = self._layout
        if layout.teams:
            item.shares = {team: amounts[column] for team, column in layout.teams.items() if column in amounts}
        item.effort = self._stated_effort(item, amounts)
        self._take_three_points(item, amounts)

        team = layout.first(item.row, "team")
        if item.effort and not layout.teams and not blank(team):
            item.shares = {team: item.effort}

    def _stated_effort(self, item: Item, amounts: dict[int, Exact]) -> Exact | None:
        """The columns of teams are added up. Any others are one field, and must agree."""
        layout = self._layout
        columns = layout.of("effort")
        given = [amounts[column] for column in columns if column in amounts]
        if not given:
            return None
        if layout.teams:
            return sum(given)
        if len(set(given)) > 1:
            efforts = listing(layout.cells(item.row, "effort"))
            cause = f"{item.id} has the efforts {efforts} in {layout.headings(columns)}."
            offers = [Offer(f"To read {layout.label(at)}", (layout.option("effort", at),)) for at in columns]
            raise self._log.error(cause, *offers, row=item.row.number)
        return given[0]

    def _take_three_points(self, item: Item, amounts: dict[int, Exact]) -> None:
        """Give an item its range, and an effort from that if it has none. The effort can serve as the likely point."""

        def point(role: str, default: Exact | None = None) -> Exact | None:
            return next((amounts[column] for column in self._layout.of(role) if column in amounts), default)

        low = point("optimistic")
        likely = point("likely", default=item.effort)
        high = point("pessimistic")
        if likely is None:
            return
        if low is None or high is None:
            if item.effort is None:
                item.effort = likely
                if low is not None or high is not None:
                    self._missing_a_point.append(item.id)
            return

        if not low <= likely <= high:
            shown = ", ".join(map(decimal, (low, likely, high)))
            cause = f"{item.id} has {shown} as its optimistic, likely and pessimistic effort."
            raise self._log.error(f"{cause} Put them in rising order.", row=item.row.number)
        item.range = (low, likely, high)
        if item.effort is None:
            item.effort = Fraction(low + 4 * likely + high) / 6

    def _compare_with_totals(self, items: Sequence[Item]) -> None:
        for column in self._layout.of("total"):
            differing = []
            for item in items:
                total = self._estimates.attempt(item.row.cell(column), item.row.number, column)
                if total is not None and total.amount != (item.effort or 0):
                    differing.append(item.id)
            if differing:
                heading = self._layout.header.cells[column]
                cause = f"The teams' efforts are added up, and differ from {heading} for: {listing(differing)}."
                self._log.warn(cause, Offer("To plan with that column", (self._layout.option("effort", column),)))

    def _doubt_seconds(self, items: Sequence[Item]) -> None:
        """A tracker that counts time in seconds may do so under a heading that we do not know."""
        may_be_jira = self._layout.tracker.seconds or self._layout.with_field("tracker_id", "original_estimate")
        efforts = [item.effort for item in items if item.effort]
        in_quarter_hours = efforts and all(effort % 900 == 0 for effort in efforts)
        if may_be_jira and self._kinds == {"number"} and in_quarter_hours:
            self._log.warn("The efforts look like seconds.", offer("To count them as time", "effort_unit", "s"))

    def default(self, default: str) -> Exact:
        """Read the default. A plain number is in the unit of the result, as the budget is."""
        option = Option("default_effort")
        if re.fullmatch(r"\d+\.?\d*", default):
            return number_in(option, default)
        estimate = self._estimates.attempt(default, row=0, column=None)
        if estimate is None or estimate.amount < 0:
            raise wrong(option, f"{option} must be an effort, not {quoted(default)}.")
        if estimate.kind != "duration":
            return estimate.amount

        # In a table without any estimate, the default decides the unit.
        if self._kinds <= {"number"} and not any(map(self._layout.filled, self._columns)):
            self._kinds.add("duration")
        unit = self.unit()
        if not unit.worth:
            raise wrong(option, f"{option} is {default}, but the other efforts are not durations.")
        return estimate.amount * Fraction(unit.worth["h"])

    def _describe(self) -> None:
        log = self._log
        if self._in_time:
            log.note(self._about_durations())
        if self._layout.of("likely") and not self._layout.of("effort"):
            log.note("Three estimates count as (optimistic + 4 × likely + pessimistic) / 6.")
        if self._missing_a_point:
            log.warn(f"One of three estimates is missing, so the likely one counts: {listing(self._missing_a_point)}.")
        self._estimates.sizes.describe(log)
        if self._estimates.rounded_up:
            log.note(f"Ranges and bounds count as their upper end: {listing(self._estimates.rounded_up)}.")

    def _about_durations(self) -> str:
        hours = self._estimates.hours
        lengths = f"m is minutes, 1d is {decimal(hours['d'])}h and 1w is {decimal(hours['w'])}h"
        note = f"Durations are counted in hours: {lengths} ({Option('duration_scale')})."
        if "mo" in self._estimates.typed_units:
            note += f" 1mo is {decimal(hours['mo'])}h."
        if unit := self._estimates.plain_unit(self._columns[0]):
            note += f" Plain numbers are {'seconds' if unit == 's' else unit}."
        return note


def _has_duration(estimates: dict[int, Estimate]) -> bool:
    return any(estimate.kind == "duration" for estimate in estimates.values())
