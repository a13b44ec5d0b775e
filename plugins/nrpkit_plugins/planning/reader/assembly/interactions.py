"""What sets of items add: the rows that have a `when`, and the epics that count only whole."""

from collections.abc import Mapping, Sequence
from operator import mul
from typing import NamedTuple

from nrpkit import Interaction
from nrpkit.toolkit import Exact, exact, folded, listing, nearest, quoted
from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.items.statuses import Statuses
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, offer
from nrpkit_plugins.planning.reader.sources.sheet import Row


class Interplay(NamedTuple):
    """`values` has each stakeholder's."""

    members: list[Item]
    values: list[Exact]
    effort: Exact


def of_rows(items: Items, tree: Tree, options: Options, log: Log) -> list[Interplay]:
    layout, found = items.layout, list[Interplay]()
    if not layout.of("when"):
        return []
    statuses = Statuses(layout, options.done, options.started)
    for row in layout.rows:
        if not blank(layout.first(row, "when")) and not statuses.is_done(row):
            with log.going_on():
                found += _of_row(row, items, tree, log)
    if found:
        log.note(f"Rows that list items under {layout.headings(layout.of('when'))} are interactions.")
    return _within_what_remains(found, log)


def _of_row(row: Row, items: Items, tree: Tree, log: Log) -> list[Interplay]:
    """An epic stands for its stories. What is finished is in already, and what is cancelled ends the interaction."""
    layout, named = items.layout, []
    unless = [] if "when" in layout.chosen else [offer("If that column means something else", "columns.when", "null")]
    for one in items.directory.split(layout.first(row, "when")):
        if isinstance(one, str):
            cause = f"the interaction names {quoted(one)}, which is not in the file."
            raise log.error(cause + nearest(one, items.directory.by_id), *unless, row=row.number)
        named.append(one)
    members = list(dict.fromkeys(story for item in named for story in tree.stands_for[item]))
    blocks, values, efforts = len(log.blocks), items.values.of_row(row), items.efforts.of_row(row)
    if len(log.blocks) > blocks:
        return []
    reason = "Effort can only be saved, as work that two items share."
    if any(effort > 0 for effort in efforts):
        cause = f"the interaction of {ids_of(named)} adds effort. {reason} Write a saving as a negative number."
        raise log.error(cause, *unless, row=row.number)
    if any(efforts) and len(members) > 2:
        cause = f"the interaction of {ids_of(named)} saves effort on {len(members)} items. {reason}"
        raise log.error(f"{cause} Give each pair a row of its own.", row=row.number)
    if linked := [at for at in layout.of_all(*LINK_ROLES) if not blank(row.cell(at))]:
        log.warn(f"Row {row.number} is an interaction, so its {layout.headings(linked)} is not read.")
    return [Interplay(members, values, sum(efforts))] if members and not any(item.dropped for item in named) else []


def _within_what_remains(sets: list[Interplay], log: Log) -> list[Interplay]:
    """A started item cannot save more than is left of it."""
    left = {item: item.effort or 0 for one in sets for item in one.members if item.remains}
    kept, lessened = [], []
    for one in sets:
        started = [item for item in one.members if item in left]
        saving = min([-one.effort, *(left[item] for item in started)])
        for item in started:
            left[item] -= saving
        kept.append(one._replace(effort=-saving))
        lessened += started if saving < -one.effort else []
    if lessened:
        log.note(f"These save no more than what remains of them: {ids_of(dict.fromkeys(lessened))}.")
    return kept


def of_epics(items: Items, tree: Tree, options: Options, log: Log) -> list[Interplay]:
    if options.epic_value != "whole":
        return []
    epics = [item for item in items.listed if item in tree.epics and item.rated and tree.stands_for[item]]
    if epics:
        log.note(f"These earn their own value once all their stories are in: {ids_of(epics)}.")
    else:
        log.warn("No epic has both a value and open stories, so instance.epic_value changes nothing.")
    return [Interplay(tree.stands_for[epic], [value or 0 for value in epic.values], 0) for epic in epics]


def among(sets: Sequence[Interplay], planned: Sequence[Item], log: Log) -> list[Interplay]:
    """Keep the sets that can be completed."""
    present = set(planned)
    if lost := listing(" + ".join(item.id for item in one.members) for one in sets if not present >= {*one.members}):
        log.note(f"These sets hold an item that is left out, so they add nothing: {lost}.")
    return [one for one in sets if present >= {*one.members}]


def weighed(
    sets: Sequence[Interplay], stakeholders: Sequence[str] | Mapping[str, int], weights: Mapping[str, Exact | float]
) -> list[Interaction]:
    """Later entries of `weights` win, and may spell a stakeholder loosely."""
    names, loosely = list(stakeholders), {folded(who): who for who in stakeholders}
    by_name = {who if who in names else loosely.get(folded(who)): weight for who, weight in weights.items()}
    factors = [exact(by_name.get(who, 1), f"The weight of {who}") for who in names]
    return [
        Interaction([item.id for item in members], sum(map(mul, factors, values)), effort)
        for members, values, effort in sets
    ]
