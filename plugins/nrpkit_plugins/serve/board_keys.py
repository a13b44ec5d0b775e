"""The `roadmap.*` keys of a state, for a roadmap and for a plan under way."""

import math
from contextlib import suppress
from statistics import median
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import LIMITS, Floats
from nrpkit_plugins.planning.roadmaps import past, releases
from nrpkit_plugins.planning.roadmaps.calendar import calendar_of
from nrpkit_plugins.serve.state import State

# Until the user sets capacities, a roadmap has room for this share of the work.
_ROOM = 0.7
# A backlog without any sprint is first spread over so many.
_SPRINTS = 6


class Usual(NamedTuple):
    """Each team's capacity in a sprint, before the user has set any. It is `from_past`, or else a guess."""

    amounts: dict[str, float]
    from_past: bool


def roadmap_keys(state: State, instance: Instance) -> dict[str, Any]:
    plan, capacity, ids = state.roadmap, capacities(state, instance), set(instance.ids)
    return {
        "capacity": capacity.get("", capacity),
        "fix": {id_: release for id_, release in plan.fix.items() if id_ in ids and release <= plan.releases},
        "carry_over": plan.carry_over,
        "strict": plan.strict,
        **_by_hand(plan.board, ids, plan.releases),
    }


def capacities(state: State, instance: Instance) -> dict[str, list[float]]:
    """Return each team's capacity in each release: the user's, carried on to further releases, or a first guess."""
    count, filled = state.roadmap.releases, {}
    for team, efforts in _teams(instance).items():
        given = state.roadmap.capacity.get(team) or [math.ceil(max(_ROOM * efforts.sum() / count, efforts.max()))]
        filled[team] = (given + given[-1:] * count)[:count]
    return filled


def replan_keys(state: State, instance: Instance) -> dict[str, Any]:
    """What names an item that is finished, or a sprint that is over, is left out."""
    plan, usual, ids, names = state.replan, usual_capacity(state, instance), set(instance.ids), sprint_names(instance)
    own = {team: amount for team, amount in plan.capacity.items() if team in usual.amounts}
    exceptions = {
        name: {team: amount for team, amount in teams.items() if team in usual.amounts}
        for name, teams in plan.capacity_in.items()
        if name in names
    }
    return {
        "capacity": "past" if usual.from_past and not own else _for_one_or_each(usual.amounts | own),
        "capacity_in": {name: _for_one_or_each(teams) for name, teams in exceptions.items() if teams},
        "fix": {id_: name for id_, name in plan.fix.items() if id_ in ids and name in names},
        "strict": plan.strict,
        "start": plan.start,
        "length": plan.length,
        **_by_hand(plan.board, ids, len(names)),
    }


def sprint_names(instance: Instance) -> list[str]:
    most = min(LIMITS.releases, LIMITS.placements // len(instance))
    return releases.named(instance, releases.of_backlog(instance, {}), None, most)[0]


def usual_capacity(state: State, instance: Instance) -> Usual:
    calendar = None
    # The run itself says what is wrong with a date.
    with suppress(NrpkitError):
        calendar, _ = calendar_of(instance, state.replan.start, state.replan.length)
    if (known := past.capacity_from(past.past_of(instance, calendar), instance)[0]) is not None:
        by_team = known if isinstance(known, dict) else {"": known}
        return Usual({team: float(amount) for team, amount in by_team.items()}, from_past=True)
    position, guesses = {id_: at for at, id_ in enumerate(instance.ids)}, dict[str, float]()
    sprints = [[position[id_] for id_ in ids] for ids in instance.groups.get("release", {}).values()]
    for team, efforts in _teams(instance).items():
        loads = [load for sprint in sprints if (load := efforts[sprint].sum())]
        guesses[team] = math.ceil(median(loads) if loads else max(efforts.sum() / _SPRINTS, efforts.max()))
    return Usual(guesses, from_past=False)


def _teams(instance: Instance) -> dict[str, Floats]:
    working = {team or "none": efforts for team, efforts in instance.teams.items() if efforts.any()}
    return working or {"": instance.efforts}


def _for_one_or_each(amounts: dict[str, float]) -> float | dict[str, float]:
    return amounts.get("", amounts)


def _by_hand(board: dict[str, int] | None, ids: set[str], count: int) -> dict[str, Any]:
    if board is None:
        return {}
    return {"moves": "keep", "board": {id_: at if at <= count else 0 for id_, at in board.items() if id_ in ids}}
