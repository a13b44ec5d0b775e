"""A roadmap in the form that compiled code takes, and moving a node with all that must follow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, FloatTable, Ints, IntTable
from nrpkit_plugins.algorithms.scheduling.goals import Goal, begin_of, current_places, spanning
from nrpkit_plugins.algorithms.scheduling.packing import Packing
from nrpkit_plugins.machine.compiled.kernels import helper

# The columns of a log of moves.
NODE, ORIGIN, TARGET = range(3)


class FlatGoal(NamedTuple):
    """A goal as flat arrays. Lists are stored end to end: node n has `parents[parent_start[n] : parent_start[n + 1]]`.

    Attributes:
        limit_cost: What a node takes from each of the goal's limits, in row `node * (none + 1) + place`.
        current: Each node's place without a move, or -1. It is empty if moves are neither a cost nor limited.
        none: The place of a node that is in no release.
        room: The capacity of each release and team, one release after another, and then the goal's limits. With
            `carry_over` the capacities are cumulative.
        parents, children: Each node's prerequisites and dependents, each as `2 * node + lag`.
        work_team, work: Each node's teams, and its effort for each.
        members: Each team's nodes.
    """

    gain: FloatTable
    limit_cost: IntTable
    current: Ints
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
    """Return a goal's arrays for a walk from `start`. A node that runs over several releases is fixed where it is."""
    horizon = goal.horizon
    graph = horizon.graph
    allowed = goal.allowed.copy()
    effort = horizon.effort
    room = horizon.capacity.cumsum(axis=0) if horizon.carry_over else horizon.capacity
    if horizon.begin is not None:
        effort, room = _beside_spans(horizon, start, allowed)

    current = np.zeros(0, np.int64)
    if horizon.moves is not None and (horizon.costs or horizon.most_moves is not None):
        current = np.where(horizon.moves.any(axis=1), current_places(horizon), -1)

    dependent, needed = graph.requires.T
    parent_start, parents = _grouped(2 * needed + horizon.lag, by=dependent, count=len(graph))
    child_start, children = _grouped(2 * dependent + horizon.lag, by=needed, count=len(graph))
    rival_start, rivals = graph.rivals

    teams = horizon.capacity.shape[1]
    node, team = np.nonzero(effort)
    work_start, work_team = _grouped(team, by=node, count=len(graph))
    member_start, members = _grouped(node, by=team, count=teams)

    limit_costs = np.array([limit.cost for limit in goal.limits], np.int64)
    return FlatGoal(
        gain=np.ascontiguousarray(goal.gain),
        limit_cost=limit_costs.reshape(-1, allowed.size).T.copy(),
        current=current,
        none=horizon.releases,
        allowed=allowed,
        room=np.append(room, [limit.most for limit in goal.limits]).astype(np.int64),
        teams=teams,
        carry_over=horizon.carry_over,
        parent_start=parent_start,
        parents=parents,
        child_start=child_start,
        children=children,
        rival_start=rival_start,
        rivals=rivals,
        work_start=work_start,
        work_team=work_team,
        work=effort[node, team],
        member_start=member_start,
        members=members,
    )


def _grouped(entries: Ints, *, by: Ints, count: int) -> tuple[Ints, Ints]:
    """Sort entries into `count` lists. Return where each list starts, and the lists end to end."""
    order = by.argsort(kind="stable")
    return np.searchsorted(by[order], np.arange(count + 1)), entries[order]


def _beside_spans(horizon: Horizon, start: Ints, allowed: BoolTable) -> tuple[IntTable, IntTable]:
    """Fix the nodes that run over several releases, in `allowed`. Return the others' efforts and the room for them."""
    places = np.arange(horizon.releases + 1)
    large = spanning(horizon)
    allowed[large] = places == start[large, None]

    begin = begin_of(horizon)
    packing = Packing(horizon, start)
    room = horizon.capacity.copy()
    for node in np.flatnonzero(large & (start < horizon.releases)).tolist():
        for team, at, effort in packing.lift(node):
            room[at, team] -= effort
        for needed, lag in packing.needs[node]:
            allowed[needed] &= places + lag <= begin[node, start[node]]
    return horizon.effort * ~large[:, None], room


@helper
def drag(flat: FlatGoal, release: Ints, node: int, target: int, log: IntTable, count: int) -> int:
    """Move a node, and whatever must then come earlier, later or not at all.

    Each move adds a row to the `count` rows of `log`. Return the new count, or `~count`, which is negative, if
    something could not move or the log is full.
    """
    none = flat.none
    done = count
    count = _move(flat, release, node, target, log, count)
    while 0 <= done < count:
        node = log[done, NODE]
        origin = log[done, ORIGIN]
        target = log[done, TARGET]
        done += 1

        if target < origin:
            for at in range(flat.parent_start[node], flat.parent_start[node + 1]):
                parent = flat.parents[at] >> 1
                latest = target - (flat.parents[at] & 1)
                if release[parent] > latest:
                    count = _move(flat, release, parent, latest, log, count)
            for at in range(flat.rival_start[node], flat.rival_start[node + 1]):
                if release[flat.rivals[at]] < none:
                    count = _move(flat, release, flat.rivals[at], none, log, count)
        else:
            for at in range(flat.child_start[node], flat.child_start[node + 1]):
                child = flat.children[at] >> 1
                earliest = min(none, target + (flat.children[at] & 1))
                if release[child] < earliest:
                    count = _move(flat, release, child, earliest, log, count)
    return count


@helper
def _move(flat: FlatGoal, release: Ints, node: int, target: int, log: IntTable, count: int) -> int:
    """Move one node to the target, or to the next allowed place beyond it. Return the count as `drag` does."""
    if count < 0:
        return count

    step = 1 if target > release[node] else -1
    while 0 <= target <= flat.none and not flat.allowed[node, target]:
        target += step
    if count == len(log) or not 0 <= target <= flat.none:
        return ~count

    log[count, NODE] = node
    log[count, ORIGIN] = release[node]
    log[count, TARGET] = target
    release[node] = target
    return count + 1


@helper
def undo(release: Ints, log: IntTable, count: int) -> None:
    for row in range(count - 1, -1, -1):
        release[log[row, NODE]] = log[row, ORIGIN]


@helper
def book(flat: FlatGoal, spare: Ints, node: int, release: int) -> None:
    """Take a node's work from the spare capacity of a release, and its costs from the limits."""
    none = flat.none
    for place in range(release, none if flat.carry_over else min(none, release + 1)):
        for at in range(flat.work_start[node], flat.work_start[node + 1]):
            spare[place * flat.teams + flat.work_team[at]] -= flat.work[at]

    for limit in range(flat.limit_cost.shape[1]):
        spare[none * flat.teams + limit] -= flat.limit_cost[node * (none + 1) + release, limit]
