"""The last stage: from what was assembled to the frozen Backlog, which no longer knows of rows or columns."""

import re
from collections.abc import Iterable, Mapping

from nrpkit.toolkit import Exact
from nrpkit_plugins.planning.model import backlog as model
from nrpkit_plugins.planning.reader.assembly import Assembly, teams
from nrpkit_plugins.planning.reader.assembly.epics import epics_of
from nrpkit_plugins.planning.reader.assembly.origin import origin
from nrpkit_plugins.planning.reader.assembly.sprint_cells import names_by_item
from nrpkit_plugins.planning.reader.assembly.sprints import Sprints
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.plan import headed
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.options import Options, paths_of


def backlog_from(assembly: Assembly, options: Options) -> model.Backlog:
    layout = assembly.items.layout
    planned = assembly.planned
    sprints = assembly.sprints
    priorities = assembly.items.values.priorities(planned)
    listed_sprints, sprint_of = _listed_sprints(sprints, with_skipped=options.under_way)
    links = [
        model.Link(first.id, kind, second.id) for kind in model.LINK_KINDS for first, second in assembly.links[kind]
    ]
    sets = [
        model.ItemSet(tuple(item.id for item in members), tuple(values), effort)
        for members, values, effort in assembly.sets
    ]
    return model.Backlog(
        name=paths_of(options)[0].stem,
        items=tuple(_items(assembly, priorities, sprint_of)),
        links=tuple(links),
        sets=tuple(sets),
        epics=tuple(epics_of(layout, planned, assembly.tree)),
        unit=assembly.unit,
        stakeholders=tuple(layout.stakeholders),
        weights=assembly.weights,
        has_teams=teams.has_teams(layout),
        team_columns=tuple(layout.teams),
        has_statuses=bool(layout.of("status")),
        priorities=tuple(priorities),
        rank=tuple(item.id for item in assembly.ranked),
        # Outside a plan under way, the values that the order gave are the user's to edit, like any other.
        follows_rank=assembly.follows_rank and options.under_way,
        under_way=options.under_way,
        sprints=tuple(listed_sprints),
        later_sprints=tuple(sprints.later_names()) if options.under_way else (),
        cadence=assembly.days.cadence,
        left_over={item.id: name for item, name in sprints.left_over().items()},
        history=tuple(assembly.history),
        origin=origin(layout, planned, sprints) if options.keep_rows else None,
    )


def _listed_sprints(
    sprints: Sprints, *, with_skipped: bool
) -> tuple[list[model.ListedSprint], dict[Item, model.ListedSprint]]:
    """Return the sprints in order, and each item's. An open item that was left in a sprint that is over has none."""
    skipped = sprints.skipped_names() if with_skipped else {}
    left_over = sprints.left_over()
    listed = []
    sprint_of: dict[Item, model.ListedSprint] = {}
    for period in sprints.periods:
        sprint = model.ListedSprint(name=period.name, over=period.over, skipped=tuple(skipped.get(period.name, ())))
        listed.append(sprint)
        sprint_of |= {item: sprint for item in period.items if item not in left_over}
    return listed, sprint_of


def _items(
    assembly: Assembly, priorities: Mapping[str, list[str]], sprint_of: Mapping[Item, model.ListedSprint]
) -> Iterable[model.Item]:
    layout = assembly.items.layout
    days = assembly.days
    listed = assembly.items.listed
    counted = {*assembly.planned, *assembly.finished}
    guessed = set(assembly.guessed)
    priority_of = {id_: priority for priority, ids in priorities.items() for id_ in ids}
    sprint_names = names_by_item(layout, listed) if layout.of("release") else {}
    has_teams = teams.has_teams(layout)
    person_columns = headed(layout, "person")
    label_columns = layout.with_field("labels")
    version_columns = headed(layout, "version", "release")

    in_order = list(dict.fromkeys([*assembly.planned, *listed]))
    shares = {item: teams.shares(layout, item) if has_teams else {"": item.effort or 0} for item in in_order}
    # Teams whose names differ only in their letter case are one, which is spelt as it is first met.
    spelling: dict[str, str] = {}
    for team in (team for own in shares.values() for team in own):
        spelling.setdefault(team.casefold(), team)

    for item in in_order:
        team = teams.own_team(layout, item)
        yield model.Item(
            id=item.id,
            title=item.name,
            type=layout.first(item.row, "type"),
            # The most telling status comes first, and the team's own word last.
            status=next(reversed(layout.cells(item.row, "status")), ""),
            progress=_progress(item),
            counted=item in counted,
            team=spelling.setdefault(team.casefold(), team),
            person=next((cell for cell in map(item.row.cell, person_columns) if not blank(cell)), ""),
            priority=priority_of.get(item.id, ""),
            labels=_listed_in(item, label_columns),
            sprints=tuple(name.text for name in sprint_names.get(item, ())),
            sprint=sprint_of.get(item),
            versions=_listed_in(item, version_columns),
            created=days.created.get(item),
            finished_on=days.finished_on.get(item),
            not_before=days.not_before.get(item),
            due=days.due.get(item),
            effort=item.effort,
            shares=_respelt(shares[item], spelling),
            guessed=item in guessed,
            range=item.range,
            values=tuple(item.values),
        )


def _respelt(shares: model.ByTeam, spelling: Mapping[str, str]) -> model.ByTeam:
    merged: dict[str, Exact] = {}
    for name, share in shares.items():
        team = spelling[name.casefold()]
        merged[team] = merged.get(team, 0) + share
    return merged


def _progress(item: Item) -> model.Progress:
    if item.done:
        return "dropped" if item.dropped else "finished"
    return "started" if item.started else "to_do"


def _listed_in(item: Item, columns: Iterable[int]) -> tuple[str, ...]:
    """Return the words that some cells list, each once."""
    words = (word.strip() for column in columns for word in re.split(r"[,;|\n]", item.row.cell(column)[:1000]))
    return tuple(dict.fromkeys(word for word in words if not blank(word)))
