"""A backlog as the cells of a native table, on its way from a reader to an editor."""

from fractions import Fraction
from typing import Any, NamedTuple

from nrpkit.toolkit import Exact, decimal, folded, inert
from nrpkit_plugins.planning.reader.assembly import Backlog
from nrpkit_plugins.planning.reader.dialects import THREE_POINTS
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Question
from nrpkit_plugins.planning.reader.scales import Scale, key_of
from nrpkit_plugins.planning.reader.standing import Standing, standing_of

Columns = dict[str, list[str]]


class Draft(NamedTuple):
    """Each row maps headings to cells, and `weights` has each value column's weight.

    `options` are the `instance.*` keys with which the table reads as its source did. Those of the `questions` that
    block say what the source lacks. `standing` is what the table cannot hold. `titles` has every item of the source,
    and `finished` the ids of those that were carried out. `sets` are the rows of its interactions.
    """

    header: list[str]
    rows: list[dict[str, str]]
    weights: dict[str, str]
    history: list[list[str]]
    options: dict[str, Any]
    notes: list[str]
    questions: list[Question]
    standing: Standing
    titles: dict[str, str]
    finished: set[str]
    sets: list[dict[str, str]]


def draft_of(backlog: Backlog, options: Options, notes: list[str], questions: list[Question]) -> Draft:
    """Write what was read in our own format: one row per open item, with plain numbers and ids."""
    items, links = backlog.planned, backlog.links
    ids = {item: inert(item.id) for item in items}
    keys: dict[str, Any] = {"decimal": "point", "columns": {}}
    # The families are settled, so 1.1 is no part of 1 any more.
    if any("." in item.id for item in items):
        keys["columns"]["parent"] = None
    if options.duration_scale:
        keys["duration_scale"] = options.duration_scale
    if any(item.effort == 0 for item in items):
        keys["zero_effort"] = "free"
    # The rows are in the order of work, so that an item keeps its place when its effort is edited.
    if options.under_way and backlog.follows_rank:
        keys["follow_rank"] = True
    stakeholders = {who: f"value:{who}" for who in backlog.layout.stakeholders} or {"value": "value"}
    columns = {
        "id": list(ids.values()),
        "name": [inert(item.name) for item in items],
        **_efforts(backlog),
        **{heading: [_number(item.values[at]) for item in items] for at, heading in enumerate(stakeholders.values())},
        **_groups(backlog, keys, with_releases=not options.under_way),
    }
    for role, pairs in links.items():
        listed: dict[object, dict[str, None]] = {}
        for first, second in pairs:
            listed.setdefault(first, {})[ids[second]] = None
        columns[role] = [";".join(listed.get(item, ())) for item in items]
    weights = {who: _number(one) for who, one in backlog.weights.items()}
    loosely = {folded(who): who for who in stakeholders}
    for who, one in (options.weights or {}).items():
        weights[who if who in stakeholders else loosely.get(folded(who), who)] = decimal(one)
    return Draft(
        header=list(columns),
        rows=[dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)],
        weights={heading: weights.get(who, "1") for who, heading in stakeholders.items()},
        history=[list(map(_number, pair)) for pair in backlog.history],
        options=keys,
        notes=notes,
        questions=questions,
        sets=_sets(backlog, list(columns)),
        standing=standing_of(backlog, inert),
        titles={inert(item.id): item.name for item in backlog.listed},
        finished={inert(item.id) for item in backlog.listed if item.done and not item.dropped},
    )


def _sets(backlog: Backlog, header: list[str]) -> list[dict[str, str]]:
    values = [one for one in header if one.startswith("value")]
    effort = next(one for one in header if one.startswith("effort"))
    return [
        {
            "when": ";".join(inert(item.id) for item in members),
            effort: _number(added),
            **dict(zip(values, map(_number, worth), strict=False)),
        }
        for members, worth, added in backlog.sets
    ]


def _efforts(backlog: Backlog) -> Columns:
    items, unit = backlog.planned, backlog.unit.name.removeprefix("items")
    suffix = f" ({unit})" if unit else ""
    teams = backlog.efforts if isinstance(backlog.efforts, dict) else {}
    owners = [[team for team, efforts in teams.items() if efforts[at]] for at in range(len(items))]
    if backlog.layout.teams or any(len(listed) > 1 for listed in owners):
        columns = {}
        for team, efforts in teams.items():
            cells = ["" if item.effort is None else _number(one) for item, one in zip(items, efforts, strict=True)]
            columns[f"effort{suffix}:{team or 'none'}"] = cells
    else:
        columns = {f"effort{suffix}": [_number(item.effort) for item in items]}
        if teams:
            # An item without an estimate keeps its team, for when it gets one.
            own = (backlog.layout.first(item.row, "team") for item in items)
            columns["team"] = [inert(listed[0] if listed else team) for listed, team in zip(owners, own, strict=True)]
    if any(item.range for item in items):
        for at, role in enumerate(THREE_POINTS):
            columns[role + suffix] = [_number(item.range[at]) if item.range else "" for item in items]
    return columns


def _groups(backlog: Backlog, keys: dict[str, Any], *, with_releases: bool) -> Columns:
    """Write the priorities and the current releases, and add the keys that read them back."""
    items, columns = backlog.planned, {}
    if priorities := backlog.groups["priority"]:
        # A bare number would be taken for a value.
        words = {one: one if any(map(str.isalpha, one)) else f"rank {at}" for at, one in enumerate(priorities, 1)}
        usual = [Scale("value", {}).get(word) for word in words.values()]
        if None in usual or usual != sorted(usual, key=lambda worth: -(worth or 0)):
            entries = map(key_of, words.values())
            keys["value_scale"] = {entry: len(words) - at for at, entry in enumerate(entries)}
        level_of = {id_: inert(words[level]) for level, ids in priorities.items() for id_ in ids}
        columns["priority"] = [level_of.get(item.id, "") for item in items]
    if with_releases and (releases := backlog.groups["release"]):
        release_of = {id_: inert(name) for name, ids in releases.items() for id_ in ids}
        columns["release"], keys["columns"]["release"] = [release_of.get(item.id, "") for item in items], "release"
    return columns


def _number(amount: Exact | None) -> str:
    """Write a number exactly: a third is 1÷3."""
    if amount is None:
        return ""
    return decimal(amount) if Fraction(decimal(amount)) == amount else f"{amount.numerator}÷{amount.denominator}"
