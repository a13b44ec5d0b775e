"""A Backlog as an `Instance`, and back. No other module reads or writes an instance's `facts` by key."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from operator import mul
from typing import Any

from nrpkit import Instance, Interaction
from nrpkit.toolkit import exact_efforts, satisfaction_steps
from nrpkit_plugins.planning.model.backlog import Backlog, ByTeam, Cadence, Epic, Item, Link, ListedSprint, Totals

Groups = Mapping[str, Mapping[str, Iterable[str]]]
Facts = Mapping[str, Any]

# An instance carries its backlog through the kernel in this attribute, since facts have only totals of closed items.
_CARRIED = "_backlog"


def instance_of(
    backlog: Backlog,
    *,
    notes: Iterable[str] = (),
    warnings: Iterable[str] = (),
    own_weights: Mapping[str, float] | None = None,
) -> Instance:
    """Every planned item must have an effort. The kernel applies `own_weights` to the items, but not to the sets."""
    planned = backlog.planned
    requires: dict[str, list[str]] = {}
    for first, second in _pairs(backlog, "requires"):
        requires.setdefault(first, []).append(second)

    instance = Instance(
        ids=[item.id for item in planned],
        names=[item.title for item in planned],
        efforts=backlog.efforts_by_team() or [item.effort or 0 for item in planned],
        values={who: [item.values[at] or 0 for item in planned] for at, who in enumerate(backlog.valuers)},
        weights=backlog.weights,
        requires=requires,
        together=_pairs(backlog, "together"),
        excludes=_pairs(backlog, "excludes"),
        name=backlog.name,
        notes=notes,
        warnings=warnings,
        unit=backlog.unit,
        ranges={item.id: item.range for item in planned if item.range},
        groups={kind: named for kind, named in groups_of(backlog).items() if named},
        history=backlog.history,
        facts=facts_of(backlog),
        interactions=_interactions(backlog, own_weights or {}),
    )
    setattr(instance, _CARRIED, backlog)
    return instance


def backlog_of(instance: Instance) -> Backlog:
    """Return the backlog that an instance was made from, or else what its groups and facts tell."""
    carried: Backlog | None = getattr(instance, _CARRIED, None)
    return carried or laid_over(_bare_backlog(instance), instance.groups, instance.facts)


def groups_of(backlog: Backlog) -> dict[str, dict[str, list[str]]]:
    priorities: dict[str, list[str]] = {priority: [] for priority in backlog.priorities}
    labels: dict[str, list[str]] = {}
    for item in backlog.planned:
        if item.priority:
            priorities[item.priority].append(item.id)
        for label in item.labels:
            labels.setdefault(label, []).append(item.id)
    started = [item.id for item in backlog.planned if item.progress == "started"]
    return {
        "priority": {priority: ids for priority, ids in priorities.items() if ids},
        "release": backlog.open_sprints(),
        "status": {"started": started} if backlog.has_statuses else {},
        "label": labels,
        "epic": {epic.id: list(epic.stories) for epic in backlog.epics},
    }


def facts_of(backlog: Backlog) -> dict[str, Any]:
    """`resume` knows a job by these, so their keys and their order stay as they are."""
    facts: dict[str, Any] = {
        "epics": {epic.id: epic.title for epic in backlog.epics},
        "left_in": dict(backlog.left_over),
    }
    if backlog.under_way:
        facts |= _record_facts(backlog)
    if backlog.origin is not None:
        facts["origin"] = backlog.origin
    facts["rank"] = list(backlog.rank)
    facts["guessed"] = sorted(item.id for item in backlog.planned if item.guessed)
    if backlog.since is not None:
        facts["since"] = backlog.since
    return facts


def deciding_facts(instance: Instance) -> list[tuple[str, Any]]:
    """Return the facts on which a roadmap depends."""
    return [(key, fact) for key, fact in instance.facts.items() if fact and key != "origin"]


def laid_over(backlog: Backlog, groups: Groups, facts: Facts) -> Backlog:
    """Give a backlog's planned items what some groups and facts say of them. Other ids are passed over."""
    known = {item.id for item in backlog.planned}
    skipped = _fact(facts, "skipped_releases", Mapping)

    def listed(names: Iterable[str], *, over: bool) -> dict[str, ListedSprint]:
        return {name: ListedSprint(name=name, over=over, skipped=tuple(skipped.get(name, ()))) for name in names}

    totals = Totals(
        in_past_sprints=_fact(facts, "finished_in", Mapping),
        in_open_sprints=_fact(facts, "finished", Mapping),
        finished_on=_by_day(_fact(facts, "finished_on", Mapping)),
        created_on=_by_day(_fact(facts, "arrived_on", Mapping)),
    )
    open_sprints = listed(groups.get("release", ()), over=False)
    titles = _fact(facts, "epics", Mapping)
    epics = [
        Epic(id_, titles.get(id_, id_), tuple(filter(known.__contains__, stories)))
        for id_, stories in groups.get("epic", {}).items()
    ]
    cadence = None
    if told := _fact(facts, "calendar", Mapping):
        cadence = Cadence(date.fromisoformat(told["start"]), told["length"], told["source"])
    return replace(
        backlog,
        items=tuple(_planned_items(backlog, groups, facts, open_sprints)),
        epics=tuple(epic for epic in epics if epic.stories or not groups["epic"][epic.id]),
        has_statuses=bool(groups.get("status")),
        rank=tuple(filter(known.__contains__, _fact(facts, "rank", Iterable))),
        under_way="finished_in" in facts,
        sprints=(*listed(totals.in_past_sprints, over=True).values(), *open_sprints.values()),
        later_sprints=tuple(_fact(facts, "later_releases", Iterable)),
        cadence=cadence,
        left_over={id_: sprint for id_, sprint in _fact(facts, "left_in", Mapping).items() if id_ in known},
        stored_totals=totals,
        origin=_fact(facts, "origin", Mapping) or None,
        since=_fact(facts, "since", Mapping) or None,
    )


def _pairs(backlog: Backlog, kind: str) -> list[tuple[str, str]]:
    return [(link.first, link.second) for link in backlog.links if link.kind == kind]


def _interactions(backlog: Backlog, own_weights: Mapping[str, float]) -> list[Interaction]:
    weights = backlog.weights_with(own_weights)
    factors = [weights.get(who, 1) for who in backlog.valuers]
    return [Interaction(list(one.members), sum(map(mul, factors, one.values)), one.effort) for one in backlog.sets]


def _record_facts(backlog: Backlog) -> dict[str, Any]:
    calendar = None
    if cadence := backlog.cadence:
        calendar = {"start": cadence.start.isoformat(), "length": cadence.length, "source": cadence.evidence}
    return {
        "finished": backlog.totals.in_open_sprints,
        "later_releases": list(backlog.later_sprints),
        "skipped_releases": {sprint.name: list(sprint.skipped) for sprint in backlog.sprints if sprint.skipped},
        "finished_in": backlog.totals.in_past_sprints,
        "finished_on": {day.isoformat(): amounts for day, amounts in backlog.totals.finished_on.items()},
        "arrived_on": {day.isoformat(): amounts for day, amounts in backlog.totals.created_on.items()},
        "calendar": calendar,
        "due": {item.id: item.due.isoformat() for item in backlog.planned if item.due},
        "not_before": {item.id: item.not_before.isoformat() for item in backlog.planned if item.not_before},
    }


def _bare_backlog(instance: Instance) -> Backlog:
    """Each item has its satisfaction as its one value. Bundles and interactions stay with the instance alone."""
    efforts = exact_efforts(instance)
    by_team = {team: exact_efforts(instance, team) for team in instance.teams} or {"": efforts}
    steps, unit = satisfaction_steps(instance)
    items = tuple(
        Item(
            id=id_,
            title=instance.names[at],
            effort=efforts[at],
            shares={team: own[at] for team, own in by_team.items() if own[at]},
            values=(int(steps[at]) * unit,),
        )
        for at, id_ in enumerate(instance.ids)
    )
    links = [Link(id_, "requires", needed) for id_, needs in instance.requires.items() for needed in needs]
    links += [Link(first, "together", second) for first, second in instance.together]
    links += [Link(first, "excludes", second) for first, second in instance.excludes]
    return Backlog(
        name=instance.name,
        items=items,
        links=tuple(links),
        unit=instance.unit,
        has_teams=bool(instance.teams),
        team_columns=tuple(instance.teams),
    )


def _planned_items(
    backlog: Backlog, groups: Groups, facts: Facts, sprints: Mapping[str, ListedSprint]
) -> Iterator[Item]:
    sprint_of = {id_: sprints[name] for name, ids in groups.get("release", {}).items() for id_ in ids}
    started = set(groups.get("status", {}).get("started", ()))
    guessed = set(_fact(facts, "guessed", Iterable))
    not_before = _fact(facts, "not_before", Mapping)
    due = _fact(facts, "due", Mapping)
    labels: dict[str, list[str]] = {}
    for label, ids in groups.get("label", {}).items():
        for id_ in ids:
            labels.setdefault(id_, []).append(label)

    for item in backlog.planned:
        yield replace(
            item,
            progress="started" if item.id in started else "to_do",
            labels=tuple(labels.get(item.id, ())),
            sprint=sprint_of.get(item.id),
            not_before=_day(not_before.get(item.id)),
            due=_day(due.get(item.id)),
            guessed=item.id in guessed,
        )


def _fact(facts: Facts, key: str, kind: type) -> Any:
    """A user's own facts may be any data, also under our keys. What is of another kind than ours is passed over."""
    fact = facts.get(key)
    return fact if isinstance(fact, kind) else {}


def _day(given: object) -> date | None:
    try:
        return date.fromisoformat(str(given)[:10])
    except ValueError:
        return None


def _by_day(amounts: Mapping[str, ByTeam]) -> dict[date, ByTeam]:
    return {day: own for text, own in amounts.items() if (day := _day(text))}
