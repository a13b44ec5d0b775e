"""A Backlog as the cells of a native table, which the page shows for editing and writes when it saves."""

from fractions import Fraction
from typing import Any, NamedTuple

from nrpkit.toolkit import Exact, decimal, inert
from nrpkit_plugins.planning.model.backlog import LINK_KINDS, Backlog
from nrpkit_plugins.planning.reader.dialects import THREE_POINTS
from nrpkit_plugins.planning.reader.scales import Scale, key_of

Cells = dict[str, str]
_Columns = dict[str, list[str]]


class Headings(NamedTuple):
    """The columns of figures. `efforts` gives each one's team, or None if it is the only one. `values` are in order."""

    efforts: dict[str, str | None]
    values: list[str]


class NativeTable(NamedTuple):
    """There is a row for each planned item, and in `sets` one for each interaction. Each maps headings to cells.

    `weights` are the value columns', and `keys` the `instance.*` keys with which the table reads as the backlog.
    """

    header: list[str]
    rows: list[Cells]
    sets: list[Cells]
    weights: Cells
    history: list[list[str]]
    keys: dict[str, Any]


def headings_of(backlog: Backlog) -> Headings:
    effort = f"effort{_unit_suffix(backlog)}"
    teams = backlog.efforts_by_team()
    shared_items = any(sum(map(bool, item.shares.values())) > 1 for item in backlog.planned)
    efforts: dict[str, str | None] = {effort: None}
    if backlog.team_columns or shared_items:
        efforts = {f"{effort}:{team or 'none'}": team for team in teams}
    return Headings(efforts, [f"value:{who}" for who in backlog.stakeholders] or ["value"])


def table_of(backlog: Backlog) -> NativeTable:
    """Write the planned items in our own format, with plain numbers. Their ids must be `inert` already."""
    items = backlog.planned
    headings = headings_of(backlog)
    priority_words = _priority_words(backlog)
    columns = {
        "id": [item.id for item in items],
        "name": [inert(item.title) for item in items],
        **_efforts(backlog, headings),
    }
    for at, heading in enumerate(headings.values):
        columns[heading] = [_number(item.values[at]) for item in items]
    if priority_words:
        columns["priority"] = [inert(priority_words.get(item.priority, "")) for item in items]
    if _has_release_column(backlog):
        columns["release"] = [inert(item.sprint.name) if item.sprint else "" for item in items]
    columns |= _links(backlog)

    weights = [_number(backlog.weights.get(who, 1)) for who in backlog.valuers]
    return NativeTable(
        header=list(columns),
        rows=[dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)],
        sets=_sets(backlog, headings),
        weights=dict(zip(headings.values, weights, strict=True)),
        history=[list(map(_number, pair)) for pair in backlog.history],
        keys=_keys(backlog, priority_words),
    )


def _unit_suffix(backlog: Backlog) -> str:
    return "" if backlog.unit.name in ("", "items") else f" ({backlog.unit.name})"


def _has_release_column(backlog: Backlog) -> bool:
    """The sprints of a plan under way are in standing.json, which has also those that hold no open item."""
    return not backlog.under_way and bool(backlog.open_sprints())


def _efforts(backlog: Backlog, headings: Headings) -> _Columns:
    items = backlog.planned
    teams = backlog.efforts_by_team()
    columns = {}
    for heading, team in headings.efforts.items():
        efforts = [item.effort for item in items] if team is None else teams[team]
        columns[heading] = ["" if item.effort is None else _number(efforts[at]) for at, item in enumerate(items)]

    if teams and None in headings.efforts.values():
        # An item without an estimate keeps its team, for when it gets one.
        owners = (next((team for team in teams if teams[team][at]), item.team) for at, item in enumerate(items))
        columns["team"] = list(map(inert, owners))
    if any(item.range for item in items):
        for at, point in enumerate(THREE_POINTS):
            columns[point + _unit_suffix(backlog)] = [_number(item.range[at]) if item.range else "" for item in items]
    return columns


def _priority_words(backlog: Backlog) -> dict[str, str]:
    """A bare number would be taken for a value."""
    ranked = enumerate(backlog.priorities, 1)
    return {priority: priority if any(map(str.isalpha, priority)) else f"rank {at}" for at, priority in ranked}


def _links(backlog: Backlog) -> _Columns:
    others: dict[tuple[str, str], dict[str, None]] = {}
    for first, kind, second in backlog.links:
        others.setdefault((first, kind), {})[second] = None
    return {kind: [";".join(others.get((item.id, kind), ())) for item in backlog.planned] for kind in LINK_KINDS}


def _sets(backlog: Backlog, headings: Headings) -> list[Cells]:
    effort = next(iter(headings.efforts))
    return [
        {
            "when": ";".join(one.members),
            effort: _number(one.effort),
            **dict(zip(headings.values, map(_number, one.values), strict=False)),
        }
        for one in backlog.sets
    ]


def _keys(backlog: Backlog, priority_words: dict[str, str]) -> dict[str, Any]:
    columns: dict[str, str | None] = {}
    # The families are settled, so 1.1 is no part of 1 any more.
    if any("." in item.id for item in backlog.planned):
        columns["parent"] = None
    if _has_release_column(backlog):
        columns["release"] = "release"
    if backlog.sets:
        columns["when"] = "when"

    keys: dict[str, Any] = {"decimal": "point", "columns": columns}
    if any(item.effort == 0 for item in backlog.planned):
        keys["zero_effort"] = "free"
    # The rows are in the order of work, so that an item keeps its place when its effort is edited.
    if backlog.follows_rank:
        keys["follow_rank"] = True

    words = list(priority_words.values())
    usual_worth = [Scale("value", {}).get(word) for word in words]
    if None in usual_worth or usual_worth != sorted(usual_worth, key=lambda worth: -(worth or 0)):
        keys["value_scale"] = {key_of(word): len(words) - at for at, word in enumerate(words)}
    return keys


def _number(amount: Exact | None) -> str:
    """Write a number exactly: a third is 1÷3."""
    if amount is None:
        return ""
    return decimal(amount) if Fraction(decimal(amount)) == amount else f"{amount.numerator}÷{amount.denominator}"
