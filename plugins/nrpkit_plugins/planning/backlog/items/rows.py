"""Telling a table's items from its totals, headings and weights, and finished work from open work."""

import re
from collections.abc import Sequence

from nrpkit.toolkit import Exact, folded, listing, quoted
from nrpkit_plugins.planning.backlog.cells import KEY, blank, finished, flag
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.dialects import LINK_ROLES, WORDS
from nrpkit_plugins.planning.backlog.items.amounts import Numerals
from nrpkit_plugins.planning.backlog.items.item import Item
from nrpkit_plugins.planning.backlog.questions import Log, Option
from nrpkit_plugins.planning.backlog.sources.sheet import Broken, Row

_LONGEST_ID = 1000


class Statuses:
    """Reads each row's status, done columns and resolution. `done` is the user's own list of finished statuses."""

    def __init__(self, layout: Layout, done: Sequence[str] | None) -> None:
        self._layout, self._answered = layout, done is not None
        self._own = {folded(word) or word for word in done or ()}
        self._known: dict[str, bool | None] = {}
        self._open: dict[str, None] = {}
        self._unknown: dict[str, None] = {}
        self._marks: dict[str, None] = {}
        self._flagged = bool(layout.with_field("closed"))

    def is_done(self, row: Row) -> bool:
        layout = self._layout
        said = [(column, cell) for column in layout.of("status") if not blank(cell := row.cell(column))]
        if row.struck or any(self._is_own(cell) for _, cell in said):
            return True
        if any(self._ticked(cell, column) for column in layout.of("done") if not blank(cell := row.cell(column))):
            return True
        column, status = said[0] if said else (0, "")
        if status not in self._known:
            self._known[status] = finished(status)
        # A reopened issue may keep its resolution, so the category outranks it.
        categorised = bool(said) and layout.columns[column].field == "category" and self._known[status] is not None
        resolutions = (cell for cell in layout.cells(row, "resolution") if not blank(cell))
        resolved = any(folded(one) not in WORDS["unresolved"] for one in resolutions)
        if self._known[status] or (resolved and not categorised):
            return True
        if status:
            doubtful = self._known[status] is None and not (self._answered or self._flagged)
            (self._unknown if doubtful else self._open)[status] = None
        return False

    def describe(self, log: Log) -> None:
        if self._open:
            log.note(f"Statuses planned as open: {listing(self._open)}.")
        if self._unknown:
            cause = f"These statuses are not known, and are planned as open: {listing(self._unknown, 20)}."
            advice = " Name those that mean finished, as in {}, or none with {}."
            log.warn(cause, advice, Option("done", list(self._unknown)[:1]), Option("done", []))
        if self._marks and not self._answered:
            heading = self._layout.headings(self._layout.of("done"))
            cause = f"Under {heading}, these count as finished: {listing(self._marks)}."
            log.warn(cause, " If only some of them do, name those, as in {}.", Option("done", list(self._marks)[:1]))

    def _is_own(self, cell: str) -> bool:
        return bool(self._own) and (folded(cell) or cell) in self._own

    def _ticked(self, cell: str, column: int) -> bool:
        if self._is_own(cell):
            return True
        if re.fullmatch(r"\d{1,3}([.,]\d+)?", cell) and ("%" in self._layout.columns[column].text or cell[0] == "0"):
            return cell.startswith("100") or (cell == "1" and "100" not in self._layout.sample(column))
        for answer in (finished(cell), flag(cell)):
            if answer is not None:
                return answer
        if re.search(r"\d\D+\d|\d{4}", cell[:100]):  # A date.
            return True
        self._marks[cell] = None
        return not self._answered


def sort_rows(layout: Layout, numerals: Numerals, statuses: Statuses, log: Log) -> tuple[list[Item], Row | None]:
    """Return the items, and the row of weights if there is one."""
    items: list[Item] = []
    weights, skipped = None, []
    running: Exact = 0
    for row in layout.rows:
        effort = layout.first(row, "effort")
        label = layout.first(row, "id") or layout.first(row, "name")
        label = label or next((cell for cell in row.cells if cell[:1].isalpha()), "")
        amount = numerals.read(effort, row.number)
        if folded(label[:100]) in WORDS["weights"] and blank(effort):
            if weights:
                raise log.error(f"row {weights.number} already gives the weights.", row=row.number)
            weights = row
        elif not row.copied.isdisjoint(layout.of(layout.naming)):
            if items:
                _take_over(layout, items[-1], row, log)
        elif _is_no_item(layout, row, label, sums_up=len(items) > 1 and amount == running != 0):
            skipped.append(f"{row.number} ({label})" if label else str(row.number))
        else:
            items.append(_item(layout, row, len(items) + 1, statuses, log))
            running += amount or 0

    if not items:
        raise log.error("there are no items under the header.", row=layout.header.number)
    if skipped:
        log.note(f"Rows skipped as totals, headings or remarks: {listing(skipped)}.")
    if dropped := [item.id for item in items if item.done]:
        log.note(f"Done or cancelled, so left out and blocking nothing: {listing(dropped)}.")
    if shared := [item.id for item in items if not item.done and item.row.copied.intersection(layout.of("effort"))]:
        cause = f"One merged cell gives several items their effort, and it counts in full for each: {listing(shared)}."
        log.warn(f"{cause} If it is their total, split it.")
    statuses.describe(log)
    return items, weights


def _anonymous(layout: Layout, row: Row) -> bool:
    return bool(layout.of(layout.naming)) and not layout.first(row, layout.naming)


def _take_over(layout: Layout, item: Item, row: Row, log: Log) -> None:
    """Give an item the links of a further row that shares its id through a merged cell."""
    for column in {*layout.of("effort"), *layout.of("value")} - row.copied:
        if not item.done and not blank(row.cell(column)):
            cause = f"{item.id} covers several rows, each with its own {layout.headings([column])}."
            raise log.error(f"{cause}\nGive each row an id, or the item one figure.", row=row.number)
    for column in set(layout.of_all(*LINK_ROLES)) - row.copied:
        if row.cell(column):
            item.row.cells.extend([""] * (column + 1 - len(item.row.cells)))
            item.row.cells[column] += f"; {row.cell(column)}"


def _is_no_item(layout: Layout, row: Row, label: str, *, sums_up: bool) -> bool:
    id_, name, key = layout.first(row, "id"), layout.first(row, "name"), folded(label[:100])
    anonymous, totals = _anonymous(layout, row), WORDS["totals"]
    if key in totals and not (id_ and name and folded(name) not in totals):
        return True
    if sums_up and (anonymous or not totals.isdisjoint(key.split())):
        return True
    own = layout.of_all("effort", "value", "likely", "formula")
    if any(row.cell(column) for column in own if column not in row.copied):
        return False
    alone = sum(map(bool, row.cells)) == 1
    return anonymous or not label or (" " in id_ and alone) or (label[:1] == "#" and not label[1:].isdigit())


def _item(layout: Layout, row: Row, position: int, statuses: Statuses, log: Log) -> Item:
    if _anonymous(layout, row):
        advice, option = " Give it one, or number the rows with {}.", Option(f"columns.{layout.naming}", "null")
        raise log.error(f"this item has no {layout.naming}.", advice, option, row=row.number)
    name = layout.first(row, "name")
    id_ = layout.first(row, "id") or name or f"r{position}"
    if len(id_) > _LONGEST_ID:
        raise log.error(f"the id {quoted(id_)} is longer than {_LONGEST_ID:,} characters.", row=row.number)
    check_shown(layout, row, ("id", "status", "done"), log)
    # Links may name "APP-3: Sign in" by its key alone.
    key = KEY.match(name) if not layout.of("id") else None
    title = name or layout.first(row, "caption") or id_
    item = Item(row, id_, title, layout.cells(row, "alias") + ([key[0]] if key else []), statuses.is_done(row))
    if not item.done:
        check_shown(layout, row, tuple(role for role in layout.roles if role not in ("ignore", "total", "actual")), log)
    return item


def check_shown(layout: Layout, row: Row, roles: tuple[str, ...], log: Log) -> None:
    """Refuse an error, or a formula without a result, in a cell that the plan depends on."""
    for column in layout.of_all(*roles):
        if isinstance(cell := row.cell(column), Broken):
            fault, remedy = f"shows the error {cell}", "Mend the cell"
            if cell.startswith("="):
                fault = f"has the formula {quoted(cell)}, but no stored result"
                remedy = "Open the workbook in a spreadsheet program and save it"
            raise log.error(f"{layout.headings([column])} {fault}.\n{remedy}.", row=row.number)
