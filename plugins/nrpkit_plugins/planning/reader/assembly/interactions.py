"""What sets of items add: the rows that have a `when`, and the epics that count only whole."""

from collections.abc import Sequence
from typing import NamedTuple

from nrpkit.toolkit import Exact, listing, nearest, quoted
from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.items.statuses import Statuses
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Offer, offer
from nrpkit_plugins.planning.reader.sources.sheet import Row

_ONLY_SAVINGS = "Effort can only be saved, as work that two items share."


class Interaction(NamedTuple):
    """An interaction as it was read: what is added once all `members` are in.

    `values` has one for each stakeholder, not yet weighted. `effort` is 0, or negative for a saving.
    """

    members: list[Item]
    values: list[Exact]
    effort: Exact


def of_rows(items: Items, tree: Tree, options: Options, log: Log) -> list[Interaction]:
    """Read the open rows that list items in the column `when`."""
    layout = items.layout
    if not layout.of("when"):
        return []

    statuses = Statuses(layout, options.done, options.started)
    found: list[Interaction] = []
    for row in layout.rows:
        if blank(layout.first(row, "when")) or statuses.is_done(row):
            continue
        with log.going_on():
            if interaction := _of_row(row, items, tree, log):
                found.append(interaction)

    if found:
        log.note(f"Rows that list items under {layout.headings(layout.of('when'))} are interactions.")
    return _within_what_remains(found, log)


def _of_row(row: Row, items: Items, tree: Tree, log: Log) -> Interaction | None:
    """An epic stands for its stories. What is finished is in already, and what is cancelled ends the interaction."""
    layout = items.layout
    named = _named_items(row, items, log)
    members = list(dict.fromkeys(story for item in named for story in tree.stands_for[item]))

    blocks_before = len(log.blocks)
    values = items.values.of_row(row)
    efforts = items.efforts.of_row(row)
    if len(log.blocks) > blocks_before:
        return None

    if fault := effort_fault(ids_of(named), efforts, len(members)):
        # Efforts above 0 may show that the column lists no interactions at all.
        offers = _offers_to_ignore(layout) if max(efforts) > 0 else []
        raise log.error(fault, *offers, row=row.number)
    if linked := [at for at in layout.of_all(*LINK_ROLES) if not blank(row.cell(at))]:
        log.warn(f"Row {row.number} is an interaction, so its {layout.headings(linked)} is not read.")

    if not members or any(item.dropped for item in named):
        return None
    return Interaction(members, values, sum(efforts))


def effort_fault(ids: str, efforts: Sequence[Exact], members: int) -> str:
    """Say why an interaction of so many items cannot have these efforts, if it cannot."""
    subject = f"the interaction of {ids}"
    if any(effort > 0 for effort in efforts):
        return f"{subject} adds effort. {_ONLY_SAVINGS} Write a saving as a negative number."
    if any(efforts) and members > 2:
        return f"{subject} saves effort on {members} items. {_ONLY_SAVINGS} Give each pair a row of its own."
    return ""


def _named_items(row: Row, items: Items, log: Log) -> list[Item]:
    named = []
    for entry in items.directory.split(items.layout.first(row, "when")):
        if isinstance(entry, str):
            guess = nearest(entry, items.directory.by_id)
            cause = f"the interaction names {quoted(entry)}, which is not in the file.{guess}"
            raise log.error(cause, *_offers_to_ignore(items.layout), row=row.number)
        named.append(entry)
    return named


def _offers_to_ignore(layout: Layout) -> list[Offer]:
    """Offer to do without the column `when`, unless the user chose it."""
    if "when" in layout.chosen:
        return []
    return [offer("If that column means something else", "columns.when", "null")]


def _within_what_remains(sets: list[Interaction], log: Log) -> list[Interaction]:
    """Lower the savings, so that a started item saves no more than is left of it."""
    left = {item: item.effort or 0 for interaction in sets for item in interaction.members if item.remains}
    kept = []
    capped: list[Item] = []
    for interaction in sets:
        started = [item for item in interaction.members if item in left]
        full_saving = -interaction.effort
        saving = min([full_saving, *(left[item] for item in started)])
        for item in started:
            left[item] -= saving
        if saving < full_saving:
            capped += started
        kept.append(interaction._replace(effort=-saving))

    if capped:
        log.note(f"These save no more than what remains of them: {ids_of(dict.fromkeys(capped))}.")
    return kept


def of_epics(items: Items, tree: Tree, options: Options, log: Log) -> list[Interaction]:
    """With `epic_value=whole`, make each epic's value an interaction of its open stories."""
    if options.epic_value != "whole":
        return []
    epics = [item for item in items.listed if item in tree.epics and item.rated and tree.stands_for[item]]
    if epics:
        log.note(f"These earn their own value once all their stories are in: {ids_of(epics)}.")
    else:
        log.warn("No epic has both a value and open stories, so instance.epic_value changes nothing.")
    return [Interaction(tree.stands_for[epic], [value or 0 for value in epic.values], effort=0) for epic in epics]


def among(sets: Sequence[Interaction], planned: Sequence[Item], log: Log) -> list[Interaction]:
    """Keep the sets that can be completed."""
    present = set(planned)
    kept = []
    lost = []
    for interaction in sets:
        if present.issuperset(interaction.members):
            kept.append(interaction)
        else:
            lost.append(" + ".join(item.id for item in interaction.members))
    if lost:
        log.note(f"These sets hold an item that is left out, so they add nothing: {listing(lost)}.")
    return kept
