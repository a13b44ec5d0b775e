"""Telling a table's items from its totals, headings and weights."""

from nrpkit.toolkit import Exact, folded, listing, quoted
from nrpkit_plugins.planning.backlog.cells import KEY, blank
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.dialects import LINK_ROLES, WORDS
from nrpkit_plugins.planning.backlog.items.item import Item
from nrpkit_plugins.planning.backlog.items.numerals import Numerals
from nrpkit_plugins.planning.backlog.items.status import Statuses
from nrpkit_plugins.planning.backlog.questions import Log, Option
from nrpkit_plugins.planning.backlog.sources.sheet import Broken, Row

_LONGEST_ID = 1000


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
        elif _continues(layout, row):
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
        log.warn(
            f"One merged cell gives several items their effort, and it counts in full for each: {listing(shared)}. "
            "If it is their total, split it."
        )
    statuses.describe(log)
    return items, weights


def _anonymous(layout: Layout, row: Row) -> bool:
    role = "id" if layout.of("id") else "name"
    return bool(layout.of(role)) and not layout.first(row, role)


def _continues(layout: Layout, row: Row) -> bool:
    """Tell whether a row shares its id, through a merged cell, with the row above."""
    return not row.copied.isdisjoint(layout.of("id") or layout.of("name"))


def _take_over(layout: Layout, item: Item, row: Row, log: Log) -> None:
    """Give an item the links of a further row that its merged id covers."""
    for column in {*layout.of("effort"), *layout.of("value")} - row.copied:
        if not item.done and not blank(row.cell(column)):
            cause = f"{item.id} covers several rows, each with its own {layout.headings([column])}."
            raise log.error(f"{cause}\nGive each row an id, or the item one figure.", row=row.number)
    for column in {column for role in LINK_ROLES for column in layout.of(role)} - row.copied:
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
    own = [column for role in ("effort", "value", "likely", "formula") for column in layout.of(role)]
    if any(row.cell(column) for column in own if column not in row.copied):
        return False
    alone = sum(map(bool, row.cells)) == 1
    return anonymous or not label or (" " in id_ and alone) or (label[:1] == "#" and not label[1:].isdigit())


def _item(layout: Layout, row: Row, position: int, statuses: Statuses, log: Log) -> Item:
    if _anonymous(layout, row):
        role = "id" if layout.of("id") else "name"
        advice, option = " Give it one, or number the rows with {}.", Option(f"columns.{role}", "null")
        raise log.error(f"this item has no {role}.", advice, option, row=row.number)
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
    for column in (column for role in roles for column in layout.of(role)):
        if isinstance(cell := row.cell(column), Broken):
            cause = f"{layout.headings([column])} shows the error {cell}.\nMend the cell."
            if cell.startswith("="):
                cause = (
                    f"{layout.headings([column])} has the formula {quoted(cell)}, but no stored result.\n"
                    "Open the workbook in a spreadsheet program and save it."
                )
            raise log.error(cause, row=row.number)
