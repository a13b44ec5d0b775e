"""Choosing among plans that are equally good: the fewest moves, and then the horizon's order."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal, Goals, total
from nrpkit_plugins.algorithms.scheduling.packing import Packing

# The most passes of a polish over all nodes, and the most partners that one node tries for an exchange.
_PASSES = 6
_TRIES = 12
# The weights that put a few nodes in their order stay below this, which HiGHS's tolerances can tell apart.
_LARGEST = 10**4


def in_order(goals: Goals, release: Ints, order: Ints, solve: Callable[[Goal, Ints], Ints]) -> Ints:
    """Return the best of the plans that are as good as one, by asking for a few nodes' earliest places at a time."""
    places = np.arange(goals.horizon.releases + 1)
    fewest_moves = goals.objective + 1
    if goals.horizon.moves is not None and total(goals.horizon.moves, release):
        release = solve(goals.at(fewest_moves, goals.score(release)).tightened(), release)

    goal = goals.at(fewest_moves + 1, goals.score(release)).tightened()
    allowed = goal.allowed.copy()
    few = int(np.log(_LARGEST) / np.log(len(places)))
    for nodes in np.array_split(order, range(few, len(order), few)):
        if (allowed[nodes].argmax(axis=1) < release[nodes]).any():
            # The places are the digits of one number, so each node outweighs all those after it.
            weights = len(places) ** np.arange(len(nodes))[::-1]
            gain = np.zeros(allowed.shape)
            gain[nodes] = -np.outer(weights, places)
            release = solve(replace(goal, gain=gain, allowed=allowed), release)
        allowed[nodes] = places == release[nodes, None]
    return release


class Polish:
    """Makes each single move that improves a plan, and each exchange of two nodes that are worth the same."""

    def __init__(self, goals: Goals, release: Ints, order: Ints) -> None:
        # A packing knows no savings, so the nodes that have one stay where they are.
        allowed = goals.horizon.allowed.copy()
        savers = goals.horizon.savers.ravel()
        allowed[savers] = np.arange(allowed.shape[1]) == release[savers, None]
        horizon = replace(goals.horizon, allowed=allowed)

        self._horizon = horizon
        self._packing = Packing(horizon, release)
        self._order = order.tolist()
        self._rank = np.argsort(order)
        self._moves = np.zeros(horizon.allowed.shape, np.int64) if horizon.moves is None else horizon.moves
        self._costs = [*horizon.costs, -goals.gain, self._moves]

        self._release = release.copy()
        self._spare_moves = np.inf if horizon.most_moves is None else horizon.most_moves - total(self._moves, release)

        # For each node, all those of the same satisfaction.

        values, kind = np.unique(horizon.graph.satisfaction, return_inverse=True)
        ends = np.bincount(kind, minlength=len(values)).cumsum()
        alike = np.split(np.argsort(kind, kind="stable"), ends[:-1])
        self._alike = [alike[one] for one in kind.tolist()]

    def run(self) -> Ints:
        for _ in range(_PASSES):
            changed = [self._move(node) | self._exchange(node) for node in self._order]
            if not any(changed):
                break

        # Last, place what is still left out. In ancestral order, a prerequisite gets its turn before its dependents.
        for node in np.flatnonzero(self._release == self._horizon.releases).tolist():
            if not self._move(node) and self._horizon.begin is not None:
                self._squeeze_in(node)
        return self._release

    def _better_places(self, node: int) -> list[int]:
        """List the places that are better for a node than its own, best first, within the limit on moves."""
        now = self._release[node]
        moves = self._moves[node]
        ranked = np.lexsort([cost[node] for cost in reversed(self._costs)])
        better = ranked[: int((ranked == now).argmax())]
        affordable = moves[better] - moves[now] <= self._spare_moves
        return better[self._horizon.allowed[node, better] & affordable].tolist()

    def _move(self, node: int) -> bool:
        places = self._better_places(node)
        moved = bool(places) and self._packing.move(node, places)
        self._note(node)
        return moved

    def _squeeze_in(self, node: int) -> None:
        """Place a node where the work that runs over several releases must be divided anew to make room."""
        if (self._horizon.effort[node] > np.sum(self._packing.spare, axis=1)).any():
            return
        for place in self._better_places(node):
            trial = np.where(np.arange(len(self._release)) == node, place, self._release)
            if self._packing.linked(node, place) and self._horizon.holds(trial):
                self._packing = Packing(self._horizon, trial)
                self._note(node)
                return

    def _exchange(self, node: int) -> bool:
        """Swap a node with one of the same satisfaction that has an earlier place, but is later in the order."""
        horizon = self._horizon
        packing = self._packing
        here = self._release[node]
        others = self._alike[node]
        others = others[(self._release[others] < here) & (self._rank[others] > self._rank[node])]
        if not len(others):
            return False

        there = self._release[others]
        fine = horizon.allowed[node, there] & horizon.allowed[others, here]
        for cost in (*horizon.costs, self._moves):
            fine &= cost[node, there] + cost[others, here] <= cost[node, here] + cost[others, there]
        if not horizon.carry_over:
            spare = np.column_stack((packing.spare, np.full(len(packing.spare), np.inf))).T
            growth = horizon.effort[node] - horizon.effort[others]
            fine &= ((growth <= spare[there]) & (-growth <= spare[here])).all(axis=1)

        # The earliest place first, and there the node that is last in the order.
        others = others[fine][np.lexsort((-self._rank[others[fine]], there[fine]))]
        return any(self._swap(node, other) for other in others[:_TRIES].tolist())

    def _swap(self, node: int, other: int) -> bool:
        packing = self._packing
        here = packing.release[node]
        there = packing.release[other]
        own_shares = packing.lift(node)
        other_shares = packing.lift(other)

        packing.release[node] = there
        packing.release[other] = here
        if packing.linked(node, there) and packing.linked(other, here) and packing.fits(node, there):
            packing.put(node, there)
            if packing.fits(other, here):
                packing.put(other, here)
                self._note(node, other)
                return True
            packing.lift(node)

        packing.put(node, here, own_shares)
        packing.put(other, there, other_shares)
        return False

    def _note(self, *nodes: int) -> None:
        """Copy some nodes' places from the packing, and count their moves."""
        for node in nodes:
            place = self._packing.release[node]
            self._spare_moves -= self._moves[node, place] - self._moves[node, self._release[node]]
            self._release[node] = place
