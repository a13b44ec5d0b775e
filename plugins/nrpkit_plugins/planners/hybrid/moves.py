"""A roadmap in the form that compiled code takes, and moving a node with all that must follow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, Floats, Ints, IntTable
from nrpkit_plugins.machine.compiled.kernels import helper, kernel


class Board(NamedTuple):
    """Each `*_start` divides the list after it by node, or by team for `staff`. A link is twice a node, plus its lag.

    `room` has an entry per release and team, one release after another. With `carry_over` it is cumulative.
    """

    value: Floats
    weight: Floats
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
    staff_start: Ints
    staff: Ints


def board_of(horizon: Horizon) -> Board:
    graph = horizon.graph
    node, team = np.nonzero(horizon.effort)
    teams = horizon.capacity.shape[1]
    dependent, needed = graph.requires.T

    def by(owner: Ints, entries: Ints, count: int = len(graph)) -> tuple[Ints, Ints]:
        order = owner.argsort(kind="stable")
        return np.searchsorted(owner[order], np.arange(count + 1)), entries[order]

    return Board(
        graph.satisfaction.astype(float),
        np.append(horizon.weights, 0).astype(float),
        np.ascontiguousarray(horizon.allowed),
        (horizon.capacity.cumsum(axis=0) if horizon.carry_over else horizon.capacity).flatten(),
        teams,
        horizon.carry_over,
        *by(dependent, 2 * needed + horizon.lag),
        *by(needed, 2 * dependent + horizon.lag),
        *graph.rivals,
        *by(node, team),
        horizon.effort[node, team],
        *by(team, node, teams),
    )


@helper
def drag(board: Board, release: Ints, node: int, target: int, log: IntTable, count: int) -> int:
    """Move a node, and whatever must then come earlier, later or not at all.

    Each move adds a row (node, from, to) to the `count` rows of `log`. Return the new count, complemented if
    something could not move or the log is full.
    """
    none, done = len(board.weight) - 1, count
    count = _move(board, release, node, target, log, count)
    while 0 <= done < count:
        node, origin, target = log[done, 0], log[done, 1], log[done, 2]
        done += 1
        if target < origin:
            for at in range(board.parent_start[node], board.parent_start[node + 1]):
                latest = target - (board.parents[at] & 1)
                if release[board.parents[at] >> 1] > latest:
                    count = _move(board, release, board.parents[at] >> 1, latest, log, count)
            for at in range(board.rival_start[node], board.rival_start[node + 1]):
                if release[board.rivals[at]] < none:
                    count = _move(board, release, board.rivals[at], none, log, count)
        else:
            for at in range(board.child_start[node], board.child_start[node + 1]):
                earliest = min(none, target + (board.children[at] & 1))
                if release[board.children[at] >> 1] < earliest:
                    count = _move(board, release, board.children[at] >> 1, earliest, log, count)
    return count


@helper
def _move(board: Board, release: Ints, node: int, target: int, log: IntTable, count: int) -> int:
    if count < 0:
        return count
    step = 1 if target > release[node] else -1
    while 0 <= target < len(board.weight) and not board.allowed[node, target]:
        target += step
    if count == len(log) or not 0 <= target < len(board.weight):
        return ~count
    log[count, 0], log[count, 1], log[count, 2] = node, release[node], target
    release[node] = target
    return count + 1


@helper
def undo(release: Ints, log: IntTable, count: int) -> None:
    for row in range(count - 1, -1, -1):
        release[log[row, 0]] = log[row, 1]


@helper
def book(board: Board, spare: Ints, node: int, release: int, sign: int) -> None:
    """Take a node's work from the spare capacity of a release, or with a `sign` of -1 give it back."""
    none = len(board.weight) - 1
    for place in range(release, none if board.carry_over else min(none, release + 1)):
        for at in range(board.work_start[node], board.work_start[node + 1]):
            spare[place * board.teams + board.work_team[at]] -= sign * board.work[at]


@kernel
def first_fit(board: Board, order: Ints, wanted: Ints, last: Ints) -> Ints:
    """Put each node, in an order that has prerequisites first, into the first release from `wanted` on that has room.

    A node that must be planned goes into its `last` release if none has, and annealing is left to mend that.
    """
    none, release, spare = len(board.weight) - 1, last.copy(), board.room.copy()
    for node in range(len(release)):
        book(board, spare, node, release[node], 1)
    for node in order:
        earliest = wanted[node]
        for at in range(board.parent_start[node], board.parent_start[node + 1]):
            earliest = max(earliest, release[board.parents[at] >> 1] + (board.parents[at] & 1))
        for at in range(board.rival_start[node], board.rival_start[node + 1]):
            earliest = none if release[board.rivals[at]] < none else earliest
        book(board, spare, node, release[node], -1)
        for place in range(earliest, last[node]):
            if board.allowed[node, place] and _fits(board, spare, node, place):
                release[node] = place
                break
        book(board, spare, node, release[node], 1)
    return release


@helper
def _fits(board: Board, spare: Ints, node: int, release: int) -> bool:
    fits = True
    for place in range(release, len(board.weight) - 1 if board.carry_over else release + 1):
        for at in range(board.work_start[node], board.work_start[node + 1]):
            fits &= spare[place * board.teams + board.work_team[at]] >= board.work[at]
    return fits
