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
        if shared := ids_of(item for item in planned if not item.row.copied.isdisjoint(columns)):
            cause = f"One merged cell gives several items their {role}, and it counts in full for each: {shared}."
            log.warn(f"{cause} If it is their total, split it.")


def warn_of_one_priority(layout: Layout, planned: Sequence[Item], log: Log) -> None:
    """Trackers give every item the same priority until somebody changes it."""
    rated = [item for item in planned if item.rated and layout.first(item.row, "value")]
    if len(rated) < 2 or layout.stakeholders or any(item.values != rated[0].values for item in planned if item.rated):
        return
    priority = layout.first(rated[0].row, "value")
    if is_number(priority) and layout.columns[layout.of("value")[0]].field not in _PRIORITIES:
        return
    columns = [at for at in layout.unused() if _tells_apart(layout, at, planned)][:3]
    offers = (column_offer(f"{layout.label(at)} tells them apart", layout, "value", at) for at in columns)
    cause = f"All items have the priority {shortened(priority)}, so the best plan is only the cheapest items."
    log.warn(cause, *offers, *rank_offers(layout))


def _tells_apart(layout: Layout, column: int, planned: Sequence[Item]) -> bool:
    heading = layout.columns[column]
    cells = [cell for item in planned if not blank(cell := item.row.cell(column))]
    if len(set(cells)) < 2 or 2 * len(cells) < len(planned):
        return False
    if heading.mentions("ranks"):
        return mostly(cells, is_number)
    named = ROLE_OF.get(heading.field or heading.hint) == "value" or heading.mentions("worth")
    unknown = not (heading.field or heading.hint or heading.mentions("harmless"))
    return named or (unknown and mostly(cells, lambda cell: like_value(cell) and not is_number(cell)))
