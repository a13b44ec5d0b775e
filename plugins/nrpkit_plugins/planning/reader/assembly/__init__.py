"""The last stage: from items to what is planned, through their families and links."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError, Unit
from nrpkit.toolkit import LIMITS, Exact, at_most
from nrpkit_plugins.planning.reader.assembly import (
    account,
    doubts,
    gaps,
    interactions,
    order,
    record,
    standing,
    teams,
    unused,
)
from nrpkit_plugins.planning.reader.assembly.dating import Dating
from nrpkit_plugins.planning.reader.assembly.families import Tree, flatten
from nrpkit_plugins.planning.reader.assembly.links import Links, read_links
from nrpkit_plugins.planning.reader.assembly.origin import origin
from nrpkit_plugins.planning.reader.assembly.sprints import Sprints
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.items import Items, read_history
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.items.lacking import lacking
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Question, Refusal


class Backlog(NamedTuple):
    """The record of this stage. `groups` and `facts` are an Instance's.

    `lacks` has a refusal for the effort, and one for the value, if no item has it. `listed` has finished items too.
    """

    layout: Layout
    planned: list[Item]
    links: Links
    efforts: list[Exact] | dict[str, list[Exact]]
    weights: dict[str, Exact]
    history: list[tuple[Exact, Exact]]
    unit: Unit
    groups: dict[str, dict[str, list[str]]]
    facts: dict[str, Any]
    lacks: list[Refusal]
    listed: list[Item]
    follows_rank: bool
    sets: list[interactions.Interplay]


def assemble(items: Items, options: Options, log: Log, *, keep_gaps: bool) -> Backlog:
    """`keep_gaps` keeps the items without an estimate, and does not warn of those without a value."""
    layout, tree = items.layout, flatten(items, options, log)
    if not (planned := [item for item in items.listed if tree.stands_for[item] == [item]]):
        raise log.nothing_left("the open ones only group others")
    with log.going_on():
        gaps.fill_efforts(planned, items, options, log)
    unit, guessed = items.efforts.unit(), list[Item]()
    finished = record.finished_work(items, tree) if options.under_way else []
    if options.under_way:
        unit, guessed = gaps.guess_efforts(planned, finished, items, log)
    sets = interactions.of_rows(items, tree, options, log) + interactions.of_epics(items, tree, options, log)
    # What is in a set of value needs none of its own.
    for item in (item for one in sets if any(one.values) for item in one.members if not item.rated):
        item.values = [0] * len(item.values)
    if options.epic_value != "whole":
        order.take_epics_priorities(planned, tree, log)
    with log.going_on():
        gaps.fill_values(planned, items, options, log)
    follows_rank = order.follows_rank(layout, planned, options, valued=any(any(one.values) for one in sets))
    log.blocks += (lacks := lacking(layout, planned, options, log, follows_rank=follows_rank))

    links = read_links(items, tree.stands_for, options, log)
    unused.warn_of_unused(items, log)
    account.warn_of_missing_pages(layout.paging, log)
    if not keep_gaps:
        planned, links = gaps.without_unestimated(planned, links, log)
        at_most(len(planned), LIMITS.requirements, f"requirements in {log.file}")
    ranked = order.by_rank(layout, planned)
    if follows_rank:
        order.value_by_place(layout, ranked or planned, log)
    if not keep_gaps:
        gaps.tell_of_unrated(planned, log)
    doubts.warn_of_merged_cells(layout, planned, log)
    if not log.blocks and not follows_rank:
        doubts.warn_of_one_priority(layout, planned, log)
    account.describe_columns(layout, log)
    # From here on, nothing is to depend on the order of the rows.
    planned = ranked if ranked and (options.under_way or follows_rank) else planned

    groups, facts = _standing(items, planned, finished, tree, options, log)
    facts |= {"rank": [item.id for item in ranked or ()], "guessed": sorted(item.id for item in guessed)}
    teams.warn_of_several(layout, planned, log)
    weights = {} if follows_rank else items.values.weights(items.weight_row)
    history = read_history(items, options, log)
    efforts = teams.by_team(layout, planned)
    return Backlog(
        layout,
        planned,
        links,
        efforts,
        weights,
        history,
        unit,
        groups,
        facts,
        lacks,
        items.listed,
        follows_rank,
        interactions.among(sets, planned, log),
    )


def _standing(
    items: Items, planned: list[Item], finished: list[Item], tree: Tree, options: Options, log: Log
) -> tuple[dict[str, standing.Groups], dict[str, Any]]:
    layout = items.layout
    worked_on = [item for item in items.listed if item not in tree.epics] if layout.of("release") else []
    sprints = Sprints(layout, order.by_rank(layout, worked_on) or worked_on)
    sprints.describe(planned, log)
    epics, titles = standing.epics(layout, planned, tree)
    groups = {
        "priority": items.values.priorities(planned),
        "release": sprints.current(planned),
        "status": standing.statuses(layout, planned),
        "label": standing.labels(layout, planned),
        "epic": epics,
    }
    facts: dict[str, Any] = {"epics": titles, "left_in": {item.id: name for item, name in sprints.left_over().items()}}
    if options.under_way:
        facts |= record.facts(layout, planned, finished, sprints, tree, Dating(layout, options, log))
        record.warn_of_unsprinted(finished, sprints, log)
    if options.keep_rows:
        facts["origin"] = origin(layout, planned, sprints)
    return groups, facts


def instance_of(
    backlog: Backlog, name: str, log: Log, questions: Sequence[Question], weights: Mapping[str, float]
) -> Instance:
    """`weights` are the user's, which go before the table's."""
    planned, links, stakeholders = backlog.planned, backlog.links, backlog.layout.stakeholders or ["value"]
    requires: dict[str, list[str]] = {}
    for item, needed in links["requires"]:
        requires.setdefault(item.id, []).append(needed.id)
    try:
        return Instance(
            ids=[item.id for item in planned],
            names=[item.name for item in planned],
            efforts=backlog.efforts,
            values={who: [item.values[at] or 0 for item in planned] for at, who in enumerate(stakeholders)},
            weights=backlog.weights,
            requires=requires,
            together=[(first.id, second.id) for first, second in links["together"]],
            excludes=[(first.id, second.id) for first, second in links["excludes"]],
            name=name,
            notes=log.notes,
            warnings=[question.worded() for question in questions],
            unit=backlog.unit,
            ranges={item.id: item.range for item in planned if item.range},
            groups={kind: members for kind, members in backlog.groups.items() if members},
            history=backlog.history,
            facts=backlog.facts,
            interactions=interactions.weighed(backlog.sets, stakeholders, {**backlog.weights, **weights}),
        )
    except NrpkitError as error:
        raise log.error(str(error)) from None
