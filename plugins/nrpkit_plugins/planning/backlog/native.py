"""Writing what was read in our own format: one row per open item, with plain numbers and ids."""

from fractions import Fraction
from typing import Any

from nrpkit.toolkit import Exact, decimal, folded, inert
from nrpkit_plugins.planning.backlog.dialects import THREE_POINTS
from nrpkit_plugins.planning.backlog.draft import Draft
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import worded
from nrpkit_plugins.planning.backlog.reading import Reading
from nrpkit_plugins.planning.backlog.releases import current_releases
from nrpkit_plugins.planning.backlog.scales import Scale

Columns = dict[str, list[str]]


def write_native(reading: Reading, options: Options) -> Draft:
    items, links = reading.planned, reading.links()
    ids = {item: inert(item.id) for item in items}
    keys: dict[str, Any] = {"decimal": "point"} | (
        {"duration_scale": options.duration_scale} if options.duration_scale else {}
    )
    if any(item.effort == 0 for item in items):
        keys["zero_effort"] = "free"
    stakeholders = {who: f"value:{who}" for who in reading.layout.stakeholders} or {"value": "value"}
    columns = {
        "id": list(ids.values()),
        "name": [inert(item.name) for item in items],
        **_efforts(reading),
        **{heading: [_number(item.values[at]) for item in items] for at, heading in enumerate(stakeholders.values())},
        **_groups(reading, keys),
    }
    for role, pairs in links.items():
        listed: dict[object, dict[str, None]] = {}
        for first, second in pairs:
            listed.setdefault(first, {})[ids[second]] = None
        columns[role] = [";".join(listed.get(item, ())) for item in items]
    weights = {folded(who): _number(one) for who, one in reading.values.weights(reading.weight_row).items()}
    weights |= {folded(who): decimal(one) for who, one in (options.weights or {}).items()}
    return Draft(
        header=list(columns),
        rows=[dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)],
        weights={heading: weights.get(folded(who), "1") for who, heading in stakeholders.items()},
        history=[list(map(_number, pair)) for pair in reading.history()],
        options=keys,
        notes=worded(reading.log.notes),
        warnings=worded(reading.log.questions),
        refusal=str(reading.refusal or ""),
        questions=reading.log.questions,
        blocked=reading.refusal.question if reading.refusal else None,
    )


def _efforts(reading: Reading) -> Columns:
    items, unit = reading.planned, reading.efforts.unit().name
    suffix = f" ({unit})" if unit else ""
    teams = reading.efforts.by_team(items)
    teams = teams if isinstance(teams, dict) else {}
    owners = [[team for team, efforts in teams.items() if efforts[at]] for at in range(len(items))]
    if reading.layout.teams or any(len(listed) > 1 for listed in owners):
        columns = {
            f"effort{suffix}:{team or 'none'}": [
                "" if item.effort is None else _number(one) for item, one in zip(items, efforts, strict=True)
            ]
            for team, efforts in teams.items()
        }
    else:
        columns = {f"effort{suffix}": [_number(item.effort) for item in items]}
        if teams:
            # An item without an estimate keeps its team, for when it gets one.
            own = (reading.layout.first(item.row, "team") for item in items)
            columns["team"] = [inert(listed[0] if listed else team) for listed, team in zip(owners, own, strict=True)]
    if any(item.range for item in items):
        for at, role in enumerate(THREE_POINTS):
            columns[role + suffix] = [_number(item.range[at]) if item.range else "" for item in items]
    return columns


def _groups(reading: Reading, keys: dict[str, Any]) -> Columns:
    """Write the priorities and the current releases, and add the keys that read them back."""
    items, columns = reading.planned, {}
    if priorities := reading.values.priorities(items):
        # A bare number would be taken for a value.
        words = {
            level: level if any(map(str.isalpha, level)) else f"rank {at + 1}" for at, level in enumerate(priorities)
        }
        usual = [Scale("value", {}).get(word) for word in words.values()]
        if None in usual or usual != sorted(usual, key=lambda worth: -(worth or 0)):
            keys["value_scale"] = {
                folded(word).replace(" ", "_"): len(words) - at for at, word in enumerate(words.values())
            }
        level_of = {id_: inert(words[level]) for level, ids in priorities.items() for id_ in ids}
        columns["priority"] = [level_of.get(item.id, "") for item in items]
    if releases := current_releases(reading.layout, items):
        release_of = {id_: inert(name) for name, ids in releases.items() for id_ in ids}
        columns["release"], keys["columns"] = [release_of.get(item.id, "") for item in items], {"release": "release"}
    return columns


def _number(amount: Exact | None) -> str:
    """Write a number exactly: a third is 1÷3."""
    if amount is None:
        return ""
    return decimal(amount) if Fraction(decimal(amount)) == amount else f"{amount.numerator}÷{amount.denominator}"
