"""What a horizon asks for, as goals that are pursued one after another (lexicographic optimisation).

A *place* is a release, or none, which comes last. An assignment gives each node's place, in an array called `release`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import Bools, BoolTable, FloatTable, Ints, IntTable


class Limit(NamedTuple):
    """`cost` has a row per node and a column per place, and its sum may be no more than `most`."""

    cost: IntTable
    most: int


@dataclass(frozen=True, eq=False)
class Goal:
    """The highest sum of `gain`, with each node in an `allowed` place, within the capacities and the `limits`."""

    horizon: Horizon
    gain: FloatTable
    allowed: BoolTable
    limits: Sequence[Limit] = ()

    @cached_property
    def ceiling(self) -> float:
        """The gain if each node could have its best place."""
        return float(np.where(self.allowed, self.gain, -np.inf).max(axis=1).sum())

    @property
    def choices(self) -> int:
        """The allowed places beyond one for each node. It is the size of the integer programme."""
        return int(self.allowed.sum()) - len(self.allowed)

    def within(self, allowed: BoolTable) -> "Goal":
        return replace(self, allowed=allowed)

    def tightened(self) -> "Goal":
        """Rule out each place that alone would pass a limit, and drop the limits that can then never be passed."""
        allowed = self.allowed
        binding = []
        for cost, most in self.limits:
            least = np.where(allowed, cost, np.iinfo(np.int64).max).min(axis=1)
            allowed = allowed & (cost - least[:, None] <= max(0, most - least.sum()))
            dearest = np.where(allowed, cost, np.iinfo(np.int64).min).max(axis=1)
            if dearest.sum() > most:
                binding.append(Limit(cost, most))

        if self.limits:
            allowed = along_links(self.horizon, allowed)
        return replace(self, allowed=allowed, limits=binding)

    def without_dominated(self) -> "Goal":
        """Rule out the places that are no better for a node than none, unless another may need it there.

        A plan that uses one is as good with that node left out, so the optimum stays.
        """
        places = np.arange(self.horizon.releases + 1)
        optional = self.allowed[:, -1]
        better = (self.gain > self.gain[:, -1:]) | ~optional[:, None]
        for cost, _ in self.limits:
            better |= cost < cost[:, -1:]
        better[self.horizon.savers] = True
        better &= self.allowed

        # Dependents come later in ancestral order, so going backwards passes each need down a whole chain.
        wanted_until = np.where(better, places, -1).max(axis=1).tolist()
        needed_until = [-1] * len(better)
        for node, needed in sorted(self.horizon.graph.requires.tolist(), reverse=True):
            needed_until[needed] = max(needed_until[needed], wanted_until[node], needed_until[node])

        needed_there = places <= np.array(needed_until)[:, None]
        return self.within(self.allowed & (better | needed_there | (places == places[-1])))

    def no_dearer(self, release: Ints) -> "Goal":
        """Let no node cost more than it does in an assignment, which makes the limits needless."""
        allowed = self.allowed.copy()
        for cost, _ in self.limits:
            allowed &= cost <= cost[np.arange(len(release)), release][:, None]
        return replace(self, allowed=allowed, limits=())

    def adapted(self, release: Ints) -> Ints:
        """Leave out the nodes whose places `without_dominated` has ruled out."""
        return np.where(self.allowed[np.arange(len(release)), release], release, self.horizon.releases)


class Goals:
    """A horizon's goals, numbered by priority. That number is a goal's *level*.

    Level 0 is to come within the limit on moves. Each cost has a level, in its order. Then comes the level
    `objective`, and last the fewest moves. A *score* has an assignment's gain at each level, so a higher one is better.
    """

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.objective = len(horizon.costs) + 1
        self._unlimited = replace(horizon, most_moves=None)
        self._moves = np.zeros(horizon.allowed.shape, np.int64) if horizon.moves is None else horizon.moves
        self.gain = np.outer(horizon.graph.satisfaction.astype(float), np.append(horizon.weights, 0))

    def score(self, release: Ints) -> tuple[int, ...] | None:
        """Return what an assignment gains at each level, or None if it breaks more than the limit on moves."""
        horizon = self.horizon
        if not self._unlimited.holds(release):
            return None

        moves = total(self._moves, release)
        # All assignments within the limit tie at level 0.
        capped_moves = 0 if horizon.most_moves is None else max(moves, horizon.most_moves)
        cost_gains = [-total(cost, release) for cost in horizon.costs]
        return -capped_moves, *cost_gains, horizon.objective(release), -moves

    def at(self, level: int, score: Sequence[int] | None) -> Goal:
        """Return the goal of a level, which gives up nothing of a score at the levels before."""
        horizon = self.horizon
        costs = [self._moves, *self.horizon.costs]
        if level > self.objective:
            costs += [-self.gain.astype(np.int64), self._moves]

        limits = [Limit(cost, -gained) for cost, gained in zip(costs[:level], score or (), strict=False)]
        if horizon.most_moves is None:
            # Level 0 then asks for nothing.
            limits = limits[1:]

        own_cost = costs[min(level, len(costs) - 1)]
        gain = self.gain if level == self.objective else -own_cost.astype(float)
        return Goal(horizon, gain, horizon.allowed, limits)


def total(table: IntTable, release: Ints) -> int:
    """Add up each node's entry at its place."""
    return int(table[np.arange(len(release)), release].sum())


def begin_of(horizon: Horizon) -> IntTable:
    """Return the horizon's `begin`, also where no node runs over several releases."""
    plain = np.broadcast_to(np.arange(horizon.releases), (len(horizon.graph), horizon.releases))
    return plain if horizon.begin is None else horizon.begin


def spanning(horizon: Horizon) -> Bools:
    """Mark the nodes that run over several releases."""
    return np.asarray((begin_of(horizon) < np.arange(horizon.releases)).any(axis=1))


def current_places(horizon: Horizon) -> Ints:
    """Return the place in which each node makes no move, or its last place if moves do not count for it.

    A prerequisite that stands for no requirement, such as work that two nodes share, gets its first place.
    """
    graph = horizon.graph
    last = last_places(horizon.allowed)
    if horizon.moves is None:
        return last

    shared = np.setdiff1d(graph.requires[:, 1], graph.node_of)
    last[shared] = horizon.allowed[shared].argmax(axis=1)
    return np.where(horizon.moves.any(axis=1), horizon.moves.argmin(axis=1), last)


def last_places(allowed: BoolTable) -> Ints:
    """Return each node's last allowed place."""
    return allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)


def along_links(horizon: Horizon, allowed: BoolTable) -> BoolTable:
    """Rule out the places that are too late for what needs a node, and those that come before what it needs."""
    none = horizon.releases
    begin = begin_of(horizon)
    allowed = allowed.copy()
    links = sorted(zip(*horizon.graph.requires.T.tolist(), horizon.lag.tolist(), strict=True))

    last = last_places(allowed).tolist()
    for node, needed, lag in reversed(links):
        if last[node] == none:
            continue
        latest = begin[node, last[node]] - lag
        if latest < last[needed]:
            allowed[needed, latest + 1 :] = False
            last[needed] = int(last_places(allowed[needed, None])[0])

    first = allowed.argmax(axis=1).tolist()
    for node, needed, lag in links:
        if first[node] < none and begin[node, first[node]] < first[needed] + lag:
            allowed[node, :none] &= begin[node] >= first[needed] + lag
            first[node] = int(allowed[node].argmax())
    return allowed
