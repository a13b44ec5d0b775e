"""Telling a table's items from its totals, headings and weights, and giving each an id."""

import re
from collections import Counter
from collections.abc import Sequence

from nrpkit.toolkit import folded, listing, quoted
from nrpkit_plugins.planning.reader.cells import KEY, blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, WORDS
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.items.statuses import Statuses
from nrpkit_plugins.planning.reader.items.totals import Totals
from nrpkit_plugins.planning.reader.questions import Log, offer
from nrpkit_plugins.planning.reader.sources.sheet import Broken, Row

_LONGEST_ID = 1000
# The key of "APP-3: Sign in", and the number of "3. Sign in".
_LEADING_KEY = re.compile(rf"{KEY.pattern}|\d+(?:\.\d+)*(?=[.):]?\s)")


def sort_rows(layout: Layout, numerals: Numerals, statuses: Statuses, log: Log) -> tuple[list[Item], Row | None]:
    """Return the items, and the row of weights if there is one."""
    items: list[Item] = []
    weights = None
    totals = Totals(layout, numerals)
    skipped: list[str] = []
    untitled: list[Row] = []
    for row in (row for row in layout.rows if blank(layout.first(row, "when"))):
        label = _label(layout, row)
        if (key := folded(label[:100])) in WORDS["weights"] and blank(layout.first(row, "effort")):
            if weights:
                log.block(f"row {weights.number} already gives the weights.", row=row.number)
            weights = row
        elif not row.copied.isdisjoint(layout.of(layout.naming)):
            if items:
                _take_over(layout, items[-1], row, log)
        elif totals.is_one(row, key) or _is_no_item(layout, row, label):
            skipped.append(f"{row.number} ({label})" if label else str(row.number))
            totals.start_section()
        elif _only_figures(layout, row, label):
            untitled.append(row)
            totals.start_section()
        else:
            items.append(_item(layout, row, len(items) + 1, statuses, log))
            totals.add(row)

    if skipped:
        log.note(f"Rows skipped as totals, headings or remarks: {listing(skipped)}.")
    # A total may also stand above its items.
    if doubtful := [*totals.doubtful, *(row for row in untitled if not totals.is_one(row, ""))]:
        rows = listing(f"row {row.number} ({_label(layout, row) or 'no title'})" for row in doubtful)
        log.warn(f"These are taken for totals, though their figures do not all add up: {rows}.")
    _make_ids_distinct(layout, items, log)
    _describe(layout, items, log)
    statuses.describe(log)
    return items, weights


def _label(layout: Layout, row: Row) -> str:
    titled = (layout.first(row, role) for role in ("id", "name", "caption"))
    own = (cell for at, cell in enumerate(row.cells) if cell[:1].isalpha() and at not in row.copied)
    return next(filter(None, titled), "") or next(own, "")


def _anonymous(layout: Layout, row: Row) -> bool:
    naming = layout.of_all("id", "name", "caption")
    return bool(naming) and not any(map(row.cell, naming))


def _only_figures(layout: Layout, row: Row, label: str) -> bool:
    """An item that has lost its title still has some word. Where titles are only shown, a value will do."""
    unrated = not layout.has_own(row, "value", "formula")
    return _anonymous(layout, row) and not label and (unrated or not layout.of("caption"))


def _take_over(layout: Layout, item: Item, row: Row, log: Log) -> None:
    """Give an item the links of a further row that shares its id through a merged cell."""
    for column in {*layout.of("effort"), *layout.of("value")} - row.copied:
        if not item.done and not blank(row.cell(column)):
            cause = f"{item.id} covers several rows, each with its own {layout.headings([column])}."
            log.block(cause, offer("To plan each row", f"columns.{layout.naming}", "null"), row=row.number)
    for column in set(layout.of_all(*LINK_ROLES)) - row.copied:
        if row.cell(column):
            cells = [item.row.cell(at) for at in range(len(layout.columns))]
            cells[column] += f"; {row.cell(column)}"
            item.row = item.row._replace(cells=cells)


def _is_no_item(layout: Layout, row: Row, label: str) -> bool:
    if layout.tracker.markers and folded(layout.first(row, "type")) in layout.tracker.markers:
        return True
    if layout.has_own(row, "effort", "value", "likely", "formula"):
        return False
    id_ = layout.first(row, "id")
    alone = sum(bool(cell) for at, cell in enumerate(row.cells) if at not in row.copied) == 1
    unnamed = not layout.first(row, layout.naming) if layout.of(layout.naming) else _anonymous(layout, row)
    banner = alone and (" " in id_ or not row.copied.isdisjoint(layout.of("derived")))
    return unnamed or not label or banner or (label[:1] == "#" and not label[1:].isdigit())


def _item(layout: Layout, row: Row, position: int, statuses: Statuses, log: Log) -> Item:
    name = layout.first(row, "name")
    id_ = layout.first(row, "id") or name or f"r{position}"
    if len(id_) > _LONGEST_ID:
        id_ = f"r{position}"
    title = name or layout.first(row, "caption") or id_
    key = None if layout.first(row, "id") else _LEADING_KEY.match(title)
    aliases = [*layout.cells(row, "alias"), *layout.cells(row, "numbering"), *([key[0]] if key else [])]
    item = Item(row, id_, title, aliases, statuses.is_done(row))
    item.started = not item.done and statuses.is_started(row)
    item.dropped = item.done and statuses.is_dropped(row)
    if Broken in map(type, row.cells):
        read = ("id", "status", "done") if item.done else set(layout.roles) - {"ignore", "total", "actual"}
        # As finished work, a row that cannot be read raises no further question.
        item.done |= not shows_values(layout, row, tuple(read), log)
    return item


def _make_ids_distinct(layout: Layout, items: Sequence[Item], log: Log) -> None:
    """Number the items that share a title or an id. Two rows with one id and one title are two states of one item."""
    first: dict[tuple[str, str], Item] = {}
    taken = {item.id for item in items}
    seen = Counter[str]()
    renamed = []
    open_ids = {item.id for item in items if not item.done and layout.first(item.row, "id")}
    for item in items:
        earlier = first.setdefault((item.id, item.name), item)
        id_ = item.id
        if earlier is not item and layout.first(item.row, "id") and not (item.done and earlier.done):
            cause = f"the id {quoted(id_)} is also on row {earlier.row.number}."
            log.block(cause, offer("If they are different items", "columns.id", "null"), row=item.row.number)
        elif seen[id_] and (not item.done or id_ in open_ids):
            renamed.append(item)
        seen[id_] += 1
        while seen[id_] > 1 and item.id in taken:
            item.id = f"{id_} ({seen[id_]})"
            seen[id_] += item.id in taken
        taken.add(item.id)
    if renamed:
        what = "an id" if layout.of("id") else "a title"
        links = " A link to it names the first." if layout.of_all(*LINK_ROLES) else ""
        log.warn(f"These repeat {what}, and count as items of their own: {ids_of(renamed)}.{links}")


def _describe(layout: Layout, items: Sequence[Item], log: Log) -> None:
    if dropped := ids_of(item for item in items if item.done):
        log.note(f"Done or cancelled, so left out and blocking nothing: {dropped}.")
    unfinished = [item for item in items if not item.done]
    naming = layout.naming
    if unnamed := ids_of(item for item in unfinished if layout.of(naming) and not layout.first(item.row, naming)):
        log.warn(f"These have no {naming}, and are planned all the same: {unnamed}.")


def shows_values(layout: Layout, row: Row, roles: tuple[str, ...], log: Log) -> bool:
    """Refuse each error, or formula without a result, in the cells that the plan depends on."""
    broken = sorted({column for column in layout.of_all(*roles) if isinstance(row.cell(column), Broken)})
    for column in broken:
        fault = f"shows the error {(cell := row.cell(column))}. Mend the cell"
        if cell.startswith("="):
            fault = f"has the formula {quoted(cell)}, but no stored result. Open and save the workbook"
        log.block(f"{layout.headings([column])} {fault}.", row=row.number)
    return not broken
