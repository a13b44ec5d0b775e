"""Telling a table's items from its totals, headings and weights, and giving each an id."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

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
    weight_row: Row | None = None
    skipped: list[str] = []
    untitled: list[Row] = []
    totals = Totals(layout, numerals)
    for row in layout.rows:
        if not blank(layout.first(row, "when")):
            continue  # An interaction, which the next stage reads.
        label = _label(layout, row)
        folded_label = folded(label[:100])
        shares_id_with_row_above = not row.copied.isdisjoint(layout.of(layout.naming))

        if folded_label in WORDS["weights"] and blank(layout.first(row, "effort")):
            if weight_row:
                log.block(f"row {weight_row.number} already gives the weights.", row=row.number)
            weight_row = row
        elif shares_id_with_row_above:
            if items:
                _merge_into(layout, items[-1], row, log)
        elif totals.is_total(row, folded_label) or _is_no_item(layout, row, label):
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
    _warn_of_doubtful_totals(layout, totals, untitled, log)
    _make_ids_distinct(layout, items, log)
    _describe(layout, items, log)
    statuses.describe(log)
    return items, weight_row


def _warn_of_doubtful_totals(layout: Layout, totals: Totals, untitled: Sequence[Row], log: Log) -> None:
    # A total may stand above its items, so the untitled rows are checked again now that all are added up.
    doubtful = [*totals.doubtful, *(row for row in untitled if not totals.is_total(row, label=""))]
    if doubtful:
        rows = listing(f"row {row.number} ({_label(layout, row) or 'no title'})" for row in doubtful)
        log.warn(f"These are taken for totals, though their figures do not all add up: {rows}.")


def _label(layout: Layout, row: Row) -> str:
    """Return a row's id or title or, failing that, the first of its own cells that begins with a letter."""
    for role in ("id", "name", "caption"):
        if cell := layout.first(row, role):
            return cell
    return next((cell for cell in _own_cells(row) if cell[0].isalpha()), "")


def _own_cells(row: Row) -> list[str]:
    """Return the cells that hold something, without those that a merged cell above fills."""
    return [cell for at, cell in enumerate(row.cells) if cell and at not in row.copied]


def _anonymous(layout: Layout, row: Row) -> bool:
    """Tell whether a row has no id or title, in a table that has a column for one."""
    naming = layout.of_all("id", "name", "caption")
    return bool(naming) and not any(map(row.cell, naming))


def _only_figures(layout: Layout, row: Row, label: str) -> bool:
    """Tell whether a row is nothing but numbers, as a total without a label is.

    An item that has lost its title still has some word. Where titles are only shown, a value makes it an item too.
    """
    if label or not _anonymous(layout, row):
        return False
    return not (layout.of("caption") and layout.has_own(row, "value", "formula"))


def _merge_into(layout: Layout, item: Item, row: Row, log: Log) -> None:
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
    """Tell whether a row is a tracker's marker or, without figures of its own, a banner or a remark."""
    if layout.tracker.markers and folded(layout.first(row, "type")) in layout.tracker.markers:
        return True
    if layout.has_own(row, "effort", "value", "likely", "formula"):
        return False

    unnamed = not layout.first(row, layout.naming) if layout.of(layout.naming) else _anonymous(layout, row)
    if unnamed or not label:
        return True
    is_comment = label.startswith("#") and not label[1:].isdigit()
    # A banner is one cell: words in the place of an id, or a heading that has given the rows below their priority.
    like_a_heading = " " in layout.first(row, "id") or not row.copied.isdisjoint(layout.of("derived"))
    return is_comment or (like_a_heading and len(_own_cells(row)) == 1)


def _item(layout: Layout, row: Row, position: int, statuses: Statuses, log: Log) -> Item:
    stated_id = layout.first(row, "id")
    name = layout.first(row, "name")
    id_ = stated_id or name
    if not id_ or len(id_) > _LONGEST_ID:
        id_ = f"r{position}"
    title = name or layout.first(row, "caption") or id_

    aliases = [*layout.cells(row, "alias"), *layout.cells(row, "numbering")]
    if not stated_id and (key := _LEADING_KEY.match(title)):
        aliases.append(key[0])

    item = Item(row, id_, title, aliases, done=statuses.is_done(row))
    item.started = not item.done and statuses.is_started(row)
    item.dropped = item.done and statuses.is_dropped(row)

    if Broken in map(type, row.cells):
        roles_read = {"id", "status", "done"} if item.done else set(layout.roles) - {"ignore", "total", "actual"}
        if refuse_broken_cells(layout, row, roles_read, log):
            # As finished work, a row that cannot be read raises no further question.
            item.done = True
    return item


def _make_ids_distinct(layout: Layout, items: Sequence[Item], log: Log) -> None:
    """Number the items that share a title or an id, as in "Export (2)".

    Two rows with one id and one title are two states of one item. That is refused, unless both are finished.
    """
    open_ids = {item.id for item in items if not item.done and layout.first(item.row, "id")}
    taken = {item.id for item in items}
    first_with: dict[tuple[str, str], Item] = {}
    last_number: Counter[str] = Counter()
    to_mention = []
    for item in items:
        id_ = item.id
        first = first_with.setdefault((id_, item.name), item)
        is_repeat = last_number[id_] > 0
        if first is not item and layout.first(item.row, "id") and not (item.done and first.done):
            cause = f"the id {quoted(id_)} is also on row {first.row.number}."
            log.block(cause, offer("If they are different items", "columns.id", "null"), row=item.row.number)
        elif is_repeat and (not item.done or id_ in open_ids):
            to_mention.append(item)

        last_number[id_] += 1
        if is_repeat:
            while f"{id_} ({last_number[id_]})" in taken:
                last_number[id_] += 1
            item.id = f"{id_} ({last_number[id_]})"
            taken.add(item.id)

    if to_mention:
        what = "an id" if layout.of("id") else "a title"
        links = " A link to it names the first." if layout.of_all(*LINK_ROLES) else ""
        log.warn(f"These repeat {what}, and count as items of their own: {ids_of(to_mention)}.{links}")


def _describe(layout: Layout, items: Sequence[Item], log: Log) -> None:
    if closed := ids_of(item for item in items if item.done):
        log.note(f"Done or cancelled, so left out and blocking nothing: {closed}.")

    naming = layout.naming
    unnamed = [item for item in items if not item.done and not layout.first(item.row, naming)]
    if unnamed and layout.of(naming):
        log.warn(f"These have no {naming}, and are planned all the same: {ids_of(unnamed)}.")


def refuse_broken_cells(layout: Layout, row: Row, roles: Iterable[str], log: Log) -> bool:
    """Refuse each error, or formula without a result, in a row's cells of some roles. Tell whether there was any."""
    broken = sorted({column for column in layout.of_all(*roles) if isinstance(row.cell(column), Broken)})
    for column in broken:
        cell = row.cell(column)
        if cell.startswith("="):
            fault = f"has the formula {quoted(cell)}, but no stored result. Open and save the workbook"
        else:
            fault = f"shows the error {cell}. Mend the cell"
        log.block(f"{layout.headings([column])} {fault}.", row=row.number)
    return bool(broken)
