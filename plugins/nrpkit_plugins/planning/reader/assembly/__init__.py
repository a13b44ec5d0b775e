"""The fourth stage: from items to what is planned, through their families, links, sprints and dates."""

from typing import NamedTuple

from nrpkit import Unit
from nrpkit.toolkit import LIMITS, Exact, at_most
from nrpkit_plugins.planning.reader.assembly import account, doubts, gaps, interactions, order, record, teams, unused
from nrpkit_plugins.planning.reader.assembly.dating import Dating
from nrpkit_plugins.planning.reader.assembly.families import Tree, flatten
from nrpkit_plugins.planning.reader.assembly.links import Links, read_links
from nrpkit_plugins.planning.reader.assembly.sprints import Sprints
from nrpkit_plugins.planning.reader.items import Items, read_history
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.items.lacking import lacking
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Refusal


class Assembly(NamedTuple):
    """The record of this stage. No question is left to ask after it.

    Attributes:
        finished: The items that count towards the pace.
        ranked: The planned items in the order of the table's rank, if it has one.
        guessed: Those whose effort is a median.
        lacks: A refusal for the effort, and one for the value, if no item has it.
    """

    items: Items
    tree: Tree
    planned: list[Item]
    finished: list[Item]
    ranked: list[Item]
    guessed: list[Item]
    links: Links[Item]
    sets: list[interactions.Interaction]
    sprints: Sprints
    days: record.Days
    unit: Unit
    weights: dict[str, Exact]
    history: list[tuple[Exact, Exact]]
    follows_rank: bool
    lacks: list[Refusal]


def assemble(items: Items, options: Options, log: Log, *, keep_gaps: bool) -> Assembly:
    """`keep_gaps` keeps the items without an estimate, and does not warn of those without a value."""
    layout = items.layout
    tree = flatten(items, options, log)
    planned = [item for item in items.listed if tree.stands_for[item] == [item]]
    if not planned:
        raise log.nothing_left("the open ones only group others")

    with log.going_on():
        gaps.fill_efforts(planned, items, options, log)
    unit = items.efforts.unit()
    finished: list[Item] = []
    guessed: list[Item] = []
    if options.under_way:
        finished = record.finished_work(items, tree)
        unit, guessed = gaps.guess_efforts(planned, finished, items, log)

    sets = interactions.of_rows(items, tree, options, log) + interactions.of_epics(items, tree, options, log)
    _fill_values(planned, sets, items, tree, options, log)
    follows_rank = order.follows_rank(layout, planned, options, valued=any(any(one.values) for one in sets))
    lacks = lacking(layout, planned, options, log, follows_rank=follows_rank)
    log.blocks += lacks

    links = read_links(items, tree.stands_for, options, log)
    unused.warn_of_unused(items, log)
    account.warn_of_missing_pages(layout.paging, log)
    if not keep_gaps:
        planned, links = gaps.without_unestimated(planned, links, log)
        at_most(len(planned), LIMITS.requirements, f"requirements in {log.file}")

    ranked = order.by_rank(layout, planned) or []
    if follows_rank:
        order.value_by_place(layout, ranked or planned, log)
    if not keep_gaps:
        gaps.tell_of_unrated(planned, log)
    doubts.warn_of_merged_cells(layout, planned, log)
    if not log.blocks and not follows_rank:
        doubts.warn_of_one_priority(layout, planned, log)
    account.describe_columns(layout, log)

    # From here on, nothing is to depend on the order of the rows.
    if ranked and (options.under_way or follows_rank):
        planned = ranked
    sprints = _sprints(items, tree)
    sprints.describe(planned, log)
    days = record.Days()
    if options.under_way:
        days = record.read_days(planned, finished, sprints, tree, Dating(layout, options, log))
        record.warn_of_unsprinted(finished, sprints, log)
    teams.warn_of_several(layout, planned, log)

    return Assembly(
        items=items,
        tree=tree,
        planned=planned,
        finished=finished,
        ranked=ranked,
        guessed=guessed,
        links=links,
        sprints=sprints,
        days=days,
        unit=unit,
        weights={} if follows_rank else items.values.weights(items.weight_row),
        history=read_history(items, options, log),
        sets=interactions.among(sets, planned, log),
        follows_rank=follows_rank,
        lacks=lacks,
    )


def _fill_values(
    planned: list[Item], sets: list[interactions.Interaction], items: Items, tree: Tree, options: Options, log: Log
) -> None:
    # What is in a set of value needs none of its own.
    for valued in (one for one in sets if any(one.values)):
        for item in valued.members:
            if not item.rated:
                item.values = [0] * len(item.values)
    if options.epic_value != "whole":
        order.take_epics_priorities(planned, tree, log)
    with log.going_on():
        gaps.fill_values(planned, items, options, log)


def _sprints(items: Items, tree: Tree) -> Sprints:
    layout = items.layout
    worked_on = [item for item in items.listed if item not in tree.epics] if layout.of("release") else []
    return Sprints(layout, order.by_rank(layout, worked_on) or worked_on)
