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
    epics = {item: next((above for above in tree.above(item) if above.rated), None) for item in planned}
    if all_alike(planned) and not all_alike(list(filter(None, epics.values()))):
        for item, epic in epics.items():
            if epic:
                item.values, item.rated_by = epic.values, epic
        log.note("All stories have one priority, so each takes that of its epic.")


def by_rank(layout: Layout, items: Sequence[Item]) -> list[Item] | None:
    """Put items in the order of their rank, if the table has one. Their ids settle what it leaves open."""
    if (column := rank_column(layout)) is None:
        return None
    return sorted(items, key=lambda item: (_rank(item.row.cell(column)), _natural(item.id), item.id))


def _rank(cell: str) -> tuple[int, float, str]:
    """Numbers sort as numbers, and any other rank as text."""
    if re.fullmatch(r"[-+]?\d{1,3}([,. ']\d{3}){2,}", cell):
        cell = re.sub(r"[,. ']", "", cell)
    if re.fullmatch(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d{1,2})?", cell):
        return 0, float(cell.replace(",", ".")), ""
    return 2 if blank(cell) else 1, 0, cell


def _natural(id_: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), id_)


def follows_rank(layout: Layout, planned: Sequence[Item], options: Options, *, valued: bool) -> bool:
    """If some sets of items are `valued`, the values say something though the items' own may not."""
    if options.follow_rank is not None or not options.under_way or valued:
        return bool(options.follow_rank)
    unrated = not any(item.rated for item in planned)
    return unrated or (len(planned) > 1 and all_alike(planned)) or layout.of("value") == [rank_column(layout)]


def value_by_place(layout: Layout, ordered: Sequence[Item], log: Log) -> None:
    """Make each item's value for its effort its place from the bottom."""
    for place, item in enumerate(reversed(ordered), 1):
        item.values = [place * (item.effort or 0)]
    column, layout.stakeholders = rank_column(layout), {}
    order = "the rows" if column is None else layout.label(column)
    log.note(f"The work follows the order of {order}: an item's value is its effort × its place from the bottom.")
