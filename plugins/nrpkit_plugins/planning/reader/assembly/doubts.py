"""Figures that were read as they stand, but would make a misleading plan."""

from collections.abc import Sequence

from nrpkit.toolkit import shortened
from nrpkit_plugins.planning.reader.cells import blank, is_number, like_value, mostly
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import ROLE_OF
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.items.lacking import column_offer, rank_offers
from nrpkit_plugins.planning.reader.questions import Log

_PRIORITIES = ("priority", "moscow", "importance")


def warn_of_merged_cells(layout: Layout, planned: Sequence[Item], log: Log) -> None:
    """A priority holds for each item that its cell covers, but an amount may be their total."""
    values = [at for at in layout.of("value") if layout.columns[at].field not in _PRIORITIES]
    amounts = [at for at in values if mostly(layout.sample(at), is_number)]
    for role, columns in (("effort", layout.of("effort")), ("value", amounts)):
        shared = ids_of(item for item in planned if not item.row.copied.isdisjoint(columns))
        if shared:
            cause = f"One merged cell gives several items their {role}, and it counts in full for each: {shared}."
            log.warn(f"{cause} If it is their total, split it.")


def warn_of_one_priority(layout: Layout, planned: Sequence[Item], log: Log) -> None:
    """Warn if all items have one priority, as they do in a tracker until somebody changes it."""
    rated = [item for item in planned if item.rated and layout.first(item.row, "value")]
    if len(rated) < 2 or layout.stakeholders:
        return
    if any(item.values != rated[0].values for item in planned if item.rated):
        return

    priority = layout.first(rated[0].row, "value")
    heading = layout.columns[layout.of("value")[0]]
    if is_number(priority) and heading.field not in _PRIORITIES:
        return

    columns = [at for at in layout.unused() if _tells_apart(layout, at, planned)][:3]
    offers = [column_offer(f"{layout.label(at)} tells them apart", layout, "value", at) for at in columns]
    cause = f"All items have the priority {shortened(priority)}, so the best plan is only the cheapest items."
    log.warn(cause, *offers, *rank_offers(layout))


def _tells_apart(layout: Layout, column: int, planned: Sequence[Item]) -> bool:
    """Tell whether a column could serve as the value, and differs between the items."""
    cells = [item.row.cell(column) for item in planned if not blank(item.row.cell(column))]
    if len(set(cells)) < 2 or 2 * len(cells) < len(planned):
        return False

    heading = layout.columns[column]
    if heading.mentions("ranks"):
        return mostly(cells, is_number)
    if ROLE_OF.get(heading.field or heading.hint) == "value" or heading.mentions("worth"):
        return True
    # Under a heading that says nothing, only words such as "High" are evidence. Numbers could be anything.
    unknown = not (heading.field or heading.hint or heading.mentions("harmless"))
    return unknown and mostly(cells, lambda cell: like_value(cell) and not is_number(cell))
