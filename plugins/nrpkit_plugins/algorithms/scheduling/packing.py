"""An assignment that is built or changed one node at a time."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import Floats, Ints, IntTable
from nrpkit_plugins.algorithms.scheduling.goals import begin_of, homes, last_places, spanning

# A team, a release and an effort.
Share = tuple[int, int, int]


class Packing:
    """`release` has each node's place, and `spare` each team's room by release, which is cumulative with carry-over.

    A node that runs over several releases keeps the shares that it took, so `fits` may miss room that a new division
    would make.
    """

    def __init__(self, horizon: Horizon, release: Ints) -> None:
        self.horizon = horizon
        self.release = list[int](release.tolist())
        self._none = horizon.releases
        self._begin = begin_of(horizon)
        self._shares = dict[int, list[Share]]()
        self.spare: list[list[int]] = (
            horizon.capacity.cumsum(0) if horizon.carry_over else horizon.capacity
        ).T.tolist()
        self._work: list[list[tuple[int, int]]] = [[] for _ in release]
        self.needs: list[list[tuple[int, int]]] = [[] for _ in release]
        self._needed_by: list[list[tuple[int, int]]] = [[] for _ in release]
        self._rivals: list[list[int]] = [[] for _ in release]
        for node, team in np.argwhere(horizon.effort).tolist():
            self._work[node].append((team, int(horizon.effort[node, team])))
        for (node, needed), lag in zip(horizon.graph.requires.tolist(), horizon.lag.tolist(), strict=True):
            self.needs[node].append((needed, lag))
            self._needed_by[needed].append((node, lag))
        for node, rival in horizon.graph.guards.tolist():
            self._rivals[node].append(rival)
        planned = np.flatnonzero(release < self._none)
        spanning = self._begin[planned, release[planned]] < release[planned]
        for node in planned[np.lexsort((release[planned], spanning))].tolist():
            self.put(node, self.release[node])

    def lift(self, node: int) -> list[Share]:
        """Give back the room that a node takes, until it is `put` somewhere. Return the shares that it had."""
        for team, at, effort in (shares := self._shares.pop(node, [])):
            self.spare[team][at] += effort
        return shares

    def put(self, node: int, place: int, shares: list[Share] | None = None) -> None:
        self.release[node], self._shares[node] = place, shares or list(self.shares(node, place))
        for team, at, effort in self._shares[node]:
            self.spare[team][at] -= effort

    def shares(self, node: int, place: int) -> Iterator[Share]:
        """Yield the shares of the room that a node would take."""
        for team, effort in self._work[node] if place < self._none else ():
            for at in range(self._begin[node, place], place):
                yield team, at, (taken := min(effort, max(0, self.spare[team][at])))
                effort -= taken
            for at in range(place, self._none if self.horizon.carry_over else place + 1):
                yield team, at, effort

    def fits(self, node: int, place: int) -> bool:
        """Tell whether there is room for a node that has been lifted."""
        return all(effort <= self.spare[team][at] for team, at, effort in self.shares(node, place) if effort)

    def linked(self, node: int, place: int) -> bool:
        """Tell whether a node's links would hold in a place."""
        release = self.release
        none = self._none
        for other, lag in self._needed_by[node]:
            if release[other] < none and place + lag > self._begin[other, release[other]]:
                return False
        if place == none:
            return True
        begun = self._begin[node, place]
        after_needs = all(release[needed] + lag <= begun for needed, lag in self.needs[node])
        return after_needs and all(release[rival] == none for rival in self._rivals[node])

    def move(self, node: int, places: Iterable[int]) -> bool:
        """Move a node to the first of some places that can take it, if any can."""
        before = self.lift(node)
        place = next((place for place in places if self.fits(node, place) and self.linked(node, place)), None)
        if place is None:
            self.put(node, self.release[node], before)
        else:
            self.put(node, place)
        return place is not None

    def with_needs(self, nodes: Iterable[int]) -> list[int]:
        """List nodes, each after all that it needs."""
        seen = set[int]()
        listed = []
        for node in nodes:
            fresh = [] if node in seen else [node]
            seen.add(node)
            for one in fresh:
                fresh += (more := [needed for needed, _ in self.needs[one] if needed not in seen])
                seen.update(more)
            listed += sorted(fresh)
        return listed


def by_merit(horizon: Horizon) -> Floats:
    """Return a key by which to fill the releases: the most value for effort first, and a loss never.

    A node that needs others is taken with them, counting twice what it needs in two ways.
    """
    own = np.column_stack((horizon.graph.satisfaction, np.maximum(horizon.effort.sum(axis=1), 1e-3)))
    with_needs = own.copy()
    for node, needed in sorted(horizon.graph.requires.tolist()):
        with_needs[node] = (with_needs[node] + with_needs[needed]).clip(-1e100, 1e100)
    merit = np.minimum(*(sums[:, 0] / sums[:, 1] for sums in (own, with_needs)))
    return np.where(own[:, 0] < 0, np.inf, -merit)


def filled(horizon: Horizon, key: Floats, start: Ints | None = None, *, in_time: bool = False) -> Ints:
    """Place the nodes one by one, each with what it needs: first those that have a cost at stake, and then by a key.

    A node whose key is infinite is placed only if another needs it. Without a `start` to go on from, a node that must
    be planned begins in its last release, where it stays if no other has room. The highest stake goes first, or
    with `in_time` the earliest release, which suits a plan with long chains and large items.
    """
    packing = Packing(horizon, last_places(horizon.allowed) if start is None else start)
    costs = [*horizon.costs, *([] if horizon.moves is None or horizon.most_moves is None else [horizon.moves])]
    preferred = _preferences(horizon, costs)
    order = np.argsort(key, kind="stable")
    for cost in costs:
        stake = cost[np.arange(len(key)), packing.release] - np.where(horizon.allowed, cost, cost.max(initial=0)).min(
            axis=1
        )
        turns = np.lexsort((-stake, spanning(horizon), homes(horizon)) if in_time else (-stake,))
        at_stake = [node for node in turns.tolist() if stake[node] > 0]
        # What loses its place here waits, so that it does not take another's.
        needed = {other for node in packing.with_needs(at_stake) for other, _ in packing.needs[node]}
        for node in packing.with_needs(at_stake):
            now = packing.release[node]
            better = preferred[node][: preferred[node].index(now)]
            packing.move(node, [place for place in better if node in needed or cost[node, place] < cost[node, now]])
    for node in packing.with_needs(order[np.isfinite(key[order])].tolist()):
        packing.move(node, preferred[node][: preferred[node].index(packing.release[node])])
    return np.array(packing.release, np.int64)


def _preferences(horizon: Horizon, costs: Sequence[IntTable]) -> list[list[int]]:
    """List each node's allowed places: the cheapest first, and of those the earliest."""
    ranked = np.lexsort((*costs[::-1], ~horizon.allowed), axis=1)
    return [places[:count] for places, count in zip(ranked.tolist(), horizon.allowed.sum(axis=1).tolist(), strict=True)]
