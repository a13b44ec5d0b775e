"""A roadmap in the form that compiled code takes, and moving a node with all that must follow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, FloatTable, Ints, IntTable
from nrpkit_plugins.algorithms.scheduling.goals import Goal, begin_of, homes, spanning
from nrpkit_plugins.algorithms.scheduling.packing import Packing
from nrpkit_plugins.machine.compiled.kernels import helper


class FlatGoal(NamedTuple):
    """Each `*_start` divides the list after it by node, or by team for `staff`. A link is twice a node, plus its lag.

    `room` has an entry per release and team, one release after another. With `carry_over` it is cumulative.
    The goal's limits follow. `toll` has a row for each node and place, with what that takes from each limit.
    `home` is empty unless there is a plan to keep, and then has each node's current release, or -1.
    """

    worth: FloatTable
    limit_cost: IntTable
    home: Ints
    none: int
    allowed: BoolTable
    room: Ints
    teams: int
    carry_over: bool
    parent_start: Ints
    parents: Ints
    child_start: Ints
    children: Ints
    rival_start: Ints
    rivals: Ints
    work_start: Ints
    work_team: Ints
    work: Ints
    member_start: Ints
    members: Ints


def flatten(goal: Goal, start: Ints) -> FlatGoal:
    """The nodes that run over several releases stay where they are at the start, with the room that they take."""
    horizon = goal.horizon
    graph = goal.horizon.graph
    allowed = goal.allowed.copy()
    effort = goal.horizon.effort
    room = horizon.capacity.cumsum(axis=0) if horizon.carry_over else horizon.capacity
    if horizon.begin is not None:
        effort, room = _beside_spans(horizon, start, allowed)
    home = np.zeros(0, np.int64)
    if horizon.moves is not None and (horizon.costs or horizon.most_moves is not None):
        home = np.where(horizon.moves.any(axis=1), homes(horizon), -1)
    node, team = np.nonzero(effort)
    teams = horizon.capacity.shape[1]
    dependent, needed = graph.requires.T

    def by(owner: Ints, entries: Ints, count: int = len(graph)) -> tuple[Ints, Ints]:
        order = owner.argsort(kind="stable")
        return np.searchsorted(owner[order], np.arange(count + 1)), entries[order]

    return FlatGoal(
        np.ascontiguousarray(goal.gain),
        np.array([limit.cost for limit in goal.limits], np.int64).reshape(-1, allowed.size).T.copy(),
        home,
        horizon.releases,
        allowed,
        np.append(room, [limit.most for limit in goal.limits]).astype(np.int64),
        teams,
        horizon.carry_over,
        *by(dependent, 2 * needed + horizon.lag),
        *by(needed, 2 * dependent + horizon.lag),
        *graph.rivals,
        *by(node, team),
        effort[node, team],
        *by(team, node, teams),
    )


def _beside_spans(horizon: Horizon, start: Ints, allowed: BoolTable) -> tuple[IntTable, IntTable]:
    """Return the efforts of the other nodes and the room that is left for them, and narrow down `allowed`."""
    places = np.arange(horizon.releases + 1)
    begin = begin_of(horizon)
    packing = Packing(horizon, start)
    large = spanning(horizon)
    room = horizon.capacity.copy()
    allowed[large] = places == start[large, None]
    for node in np.flatnonzero(large & (start < horizon.releases)).tolist():
        for team, at, effort in packing.lift(node):
            room[at, team] -= effort
        for needed, lag in packing.needs[node]:
            allowed[needed] &= places + lag <= begin[node, start[node]]
    return horizon.effort * ~large[:, None], room


@helper
def drag(flat: FlatGoal, release: Ints, node: int, target: int, log: IntTable, count: int) -> int:
    """Move a node, and whatever must then come earlier, later or not at all.

    Each move adds a row (node, from, to) to the `count` rows of `log`. Return the new count, complemented if
    something could not move or the log is full.
    """
    none = flat.none
    done = count
    count = _move(flat, release, node, target, log, count)
    while 0 <= done < count:
        node = log[done, 0]
        origin = log[done, 1]
        target = log[done, 2]
        done += 1
        if target < origin:
            for at in range(flat.parent_start[node], flat.parent_start[node + 1]):
                latest = target - (flat.parents[at] & 1)
                if release[flat.parents[at] >> 1] > latest:
                    count = _move(flat, release, flat.parents[at] >> 1, latest, log, count)
            for at in range(flat.rival_start[node], flat.rival_start[node + 1]):
                if release[flat.rivals[at]] < none:
                    count = _move(flat, release, flat.rivals[at], none, log, count)
        else:
            for at in range(flat.child_start[node], flat.child_start[node + 1]):
                earliest = min(none, target + (flat.children[at] & 1))
                if release[flat.children[at] >> 1] < earliest:
                    count = _move(flat, release, flat.children[at] >> 1, earliest, log, count)
    return count


@helper
def _move(flat: FlatGoal, release: Ints, node: int, target: int, log: IntTable, count: int) -> int:
    if count < 0:
        return count
    step = 1 if target > release[node] else -1
    while 0 <= target <= flat.none and not flat.allowed[node, target]:
        target += step
    if count == len(log) or not 0 <= target <= flat.none:
        return ~count
    log[count, 0] = node
    log[count, 1] = release[node]
    log[count, 2] = target
    release[node] = target
    return count + 1


@helper
def undo(release: Ints, log: IntTable, count: int) -> None:
    for row in range(count - 1, -1, -1):
        release[log[row, 0]] = log[row, 1]


@helper
def book(flat: FlatGoal, spare: Ints, node: int, release: int) -> None:
    """Take a node's work from the spare capacity of a release, and its tolls from the limits."""
    none = flat.none
    for place in range(release, none if flat.carry_over else min(none, release + 1)):
        for at in range(flat.work_start[node], flat.work_start[node + 1]):
            spare[place * flat.teams + flat.work_team[at]] -= flat.work[at]
    for limit in range(flat.limit_cost.shape[1]):
        spare[none * flat.teams + limit] -= flat.limit_cost[node * (none + 1) + release, limit]
