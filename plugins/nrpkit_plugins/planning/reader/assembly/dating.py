"""The dates in a table's cells, once it is settled whether the day or the month comes first."""

import re
from collections.abc import Iterable
from datetime import date

from nrpkit.toolkit import listing, quoted
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dates import day_comes_first, readings
from nrpkit_plugins.planning.reader.dialects import DATE_ROLES
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, offer

_ORDERS = (
    offer("If the day is first", "date_order", "day_first"),
    offer("If the month is first", "date_order", "month_first"),
)
_STRAY_DAYS = 120


class Dating:
    """Any cell of the table's dates may settle the order for all, provided that no other has the opposite one."""

    def __init__(self, layout: Layout, options: Options, log: Log) -> None:
        self._layout = layout
        self._log = log
        self._asked = False
        self._unread: dict[str, None] = {}
        self.day_first = {"day_first": True, "month_first": False}.get(options.date_order, _day_comes_first(layout))

    def of(self, item: Item, role: str, *, needed: bool = True) -> date | None:
        """Return an item's date. One that is in doubt stops the plan if it is `needed`, and is otherwise not used."""
        cell = next((cell for cell in self._layout.cells(item.row, role) if not blank(cell)), "")
        if not cell:
            return None

        days = readings(cell)
        if not days:
            # The column of the finishing day may also be one that is only ticked.
            meant_as_a_date = role in ("due", "not_before") or (role == "finished_on" and re.search(r"\d\D+\d", cell))
            if meant_as_a_date:
                self._unread[f"{item.id} ({cell})"] = None
            return None
        if len(days) > 1 and self.day_first is None:
            self._ask(cell, item.row.number, needed=needed)
            return None

        only_a_month = re.fullmatch(r"\D+\d{4}\D*", cell)
        if only_a_month and role in ("not_before", "sprint_start"):
            return days[0].replace(day=1)
        return days[0 if self.day_first else -1]

    def each(self, items: Iterable[Item], role: str, *, needed: bool = True) -> dict[Item, date]:
        return {item: day for item in items if (day := self.of(item, role, needed=needed))}

    def without_strays(self, days: dict[Item, date]) -> dict[Item, date]:
        """Drop one or two days that come long after all the others, as a slip in the year would."""
        latest = sorted(days, key=days.__getitem__)[-3:] if len(days) > 5 else []
        for at in range(1, len(latest)):
            if (days[latest[at]] - days[latest[at - 1]]).days > _STRAY_DAYS:
                strays = listing(f"{item.id} ({days[item]})" for item in latest[at:])
                self._log.warn(f"These were finished long after all else, so their dates are not used: {strays}.")
                return {item: day for item, day in days.items() if item not in latest[at:]}
        return days

    def describe(self) -> None:
        if self._unread:
            self._log.warn(f"These dates have no day, month and year, and are not used: {listing(self._unread)}.")

    def _ask(self, cell: str, row: int, *, needed: bool) -> None:
        cause = f"the date {quoted(cell)} may have its day or its month first."
        if needed and not self._asked:
            self._log.block(cause, *_ORDERS, row=row)
        elif not self._asked:
            self._log.warn(f"Row {row}: {cause} Such dates are not used.", *_ORDERS)
        self._asked = True


def _day_comes_first(layout: Layout) -> bool | None:
    """Return what the table's dates show, also those of unused columns. None is no evidence, or both kinds."""
    unused_dates = [column for column in layout.unused() if any(map(readings, layout.sample(column)[:1]))]
    columns = [*layout.of_all(*DATE_ROLES), *unused_dates]
    seen = {day_comes_first(row.cell(column)[:20]) for row in layout.rows for column in columns} - {None}
    return seen.pop() if len(seen) == 1 else None
