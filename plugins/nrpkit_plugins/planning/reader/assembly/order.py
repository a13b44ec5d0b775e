"""The order of work where the items' own values say nothing: their epics' priorities, or the rank."""

import re
from collections.abc import Sequence

from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import rank_column
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log


def all_alike(items: Sequence[Item]) -> bool:
    return all(item.values == items[0].values for item in items)


def take_epics_priorities(planned: Sequence[Item], tree: Tree, log: Log) -> None:
    """If all stories have one priority and their epics differ, give each story its epic's."""
    epic_of = {}
    for item in planned:
        if epic := next((above for above in tree.above(item) if above.rated), None):
            epic_of[item] = epic
    if not all_alike(planned) or all_alike(list(epic_of.values())):
        return

    for item, epic in epic_of.items():
        item.values = epic.values
        item.rated_by = epic
    log.note("All stories have one priority, so each takes that of its epic.")


def by_rank(layout: Layout, items: Sequence[Item]) -> list[Item] | None:
    """Put items in the order of their rank, if the table has one. Their ids break ties."""
    column = rank_column(layout)
    if column is None:
        return None
    return sorted(items, key=lambda item: (_rank(item.row.cell(column)), _natural(item.id), item.id))


def _rank(cell: str) -> tuple[int, float, str]:
    """Return a key that sorts numbers first, then any other rank as text, and blanks last."""
    has_thousands_marks = re.fullmatch(r"[-+]?\d{1,3}([,. ']\d{3}){2,}", cell)
    if has_thousands_marks:
        cell = re.sub(r"[,. ']", "", cell)
    if re.fullmatch(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d{1,2})?", cell):
        return 0, float(cell.replace(",", ".")), ""
    if blank(cell):
        return 2, 0, cell
    return 1, 0, cell


def _natural(id_: str) -> str:
    """Pad an id's numbers, so that APP-9 sorts before APP-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), id_)


def follows_rank(layout: Layout, planned: Sequence[Item], options: Options, *, valued: bool) -> bool:
    """Tell whether the rank replaces the values. Unasked, it does in a plan under way whose values say nothing.

    `valued` tells that some interaction has a value. The values then say something, though the items' own may not.
    """
    if options.follow_rank is not None:
        return options.follow_rank
    if valued or not options.under_way:
        return False
    unrated = not any(item.rated for item in planned)
    one_priority = len(planned) > 1 and all_alike(planned)
    return unrated or one_priority or layout.of("value") == [rank_column(layout)]


def value_by_place(layout: Layout, ordered: Sequence[Item], log: Log) -> None:
    """Set the values so that value / effort falls down the list: with three items it is 3, 2 and 1."""
    for place, item in enumerate(reversed(ordered), 1):
        item.values = [place * (item.effort or 0)]
    layout.stakeholders = {}

    column = rank_column(layout)
    order = "the rows" if column is None else layout.label(column)
    log.note(f"The work follows the order of {order}: an item's value is its effort × its place from the bottom.")
