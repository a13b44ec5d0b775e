"""An assignment that is built or changed one node at a time."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import Floats, Ints, IntTable
from nrpkit_plugins.algorithms.scheduling.goals import begin_of, current_places, last_places, spanning

# What a node takes from one capacity: a team, a release and an effort.
Share = tuple[int, int, int]


class Packing:
    """An assignment with the room that it leaves.

    `release` has each node's place, and `spare` each team's room by release, which is cumulative with carry-over.
    `needs` has each node's prerequisites, each with its lag.

    A node that runs over several releases keeps the shares that it took, so `fits` may miss room that a new division
    would make.
    """

    def __init__(self, horizon: Horizon, release: Ints) -> None:
        self.horizon = horizon
        self.release = list[int](release.tolist())
        self._none = horizon.releases
        self._begin = begin_of(horizon)
        self._shares = dict[int, list[Share]]()
        room = horizon.capacity.cumsum(0) if horizon.carry_over else horizon.capacity
        self.spare: list[list[int]] = room.T.tolist()

        self._work: list[list[tuple[int, int]]] = [[] for _ in release]
        for node, team in np.argwhere(horizon.effort).tolist():
            self._work[node].append((team, int(horizon.effort[node, team])))

        self.needs: list[list[tuple[int, int]]] = [[] for _ in release]
        self._needed_by: list[list[tuple[int, int]]] = [[] for _ in release]
        for (node, needed), lag in zip(horizon.graph.requires.tolist(), horizon.lag.tolist(), strict=True):
            self.needs[node].append((needed, lag))
            self._needed_by[needed].append((node, lag))

        self._rivals: list[list[int]] = [[] for _ in release]
        for node, rival in horizon.graph.guards.tolist():
            self._rivals[node].append(rival)

        # The nodes that run over several releases go last, since they take whatever room the others leave.
        planned = np.flatnonzero(release < self._none)
        spans = self._begin[planned, release[planned]] < release[planned]
        for node in planned[np.lexsort((release[planned], spans))].tolist():
            self.put(node, self.release[node])

    def lift(self, node: int) -> list[Share]:
        """Give back the room that a node takes, until it is `put` somewhere. Return the shares that it had."""
        shares = self._shares.pop(node, [])
        for team, at, effort in shares:
            self.spare[team][at] += effort
        return shares

    def put(self, node: int, place: int, shares: list[Share] | None = None) -> None:
        """Place a lifted node, with the shares that it had or with new ones."""
        self._shares[node] = shares or list(self.shares(node, place))
        self.release[node] = place
        for team, at, effort in self._shares[node]:
            self.spare[team][at] -= effort

    def shares(self, node: int, place: int) -> Iterator[Share]:
        """Yield the shares of the room that a node would take."""
        if place >= self._none:
            return
        for team, effort in self._work[node]:
            for at in range(self._begin[node, place], place):
                taken = min(effort, max(0, self.spare[team][at]))
                yield team, at, taken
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
                more = [needed for needed, _ in self.needs[one] if needed not in seen]
                fresh += more
                seen.update(more)
            # The nodes are numbered in ancestral order.
            listed += sorted(fresh)
        return listed


def by_merit(horizon: Horizon) -> Floats:
    """Return a key by which to fill the releases: the most value for effort first, and a loss never.

    A node's merit is the lower of its own ratio and that with all its prerequisites. A prerequisite that it reaches
    along two paths counts twice.
    """
    own = np.column_stack((horizon.graph.satisfaction, np.maximum(horizon.effort.sum(axis=1), 1e-3)))
    with_needs = own.copy()
    for node, needed in sorted(horizon.graph.requires.tolist()):
        with_needs[node] = (with_needs[node] + with_needs[needed]).clip(-1e100, 1e100)

    merit = np.minimum(*(sums[:, 0] / sums[:, 1] for sums in (own, with_needs)))
    return np.where(own[:, 0] < 0, np.inf, -merit)


def filled(horizon: Horizon, key: Floats, start: Ints | None = None, *, in_time: bool = False) -> Ints:
    """Build an assignment greedily, moving one node at a time, each after what it needs.

    First come the nodes that could lower a cost, one cost after another. The others follow by rising `key`, and one
    whose key is infinite is placed only if another needs it.

    Args:
        start: The assignment to go on from. By default each node begins in its last allowed place.
        in_time: Lower a cost from the earliest current place on, which suits long chains and large nodes. By default
            the node that could save most goes first.
    """
    packing = Packing(horizon, last_places(horizon.allowed) if start is None else start)
    costs = list(horizon.costs)
    if horizon.moves is not None and horizon.most_moves is not None:
        costs.append(horizon.moves)
    preferred = _preferences(horizon, costs)

    for cost in costs:
        _lower(packing, cost, preferred, in_time=in_time)

    order = np.argsort(key, kind="stable")
    wanted = order[np.isfinite(key[order])]
    for node in packing.with_needs(wanted.tolist()):
        packing.move(node, _better(preferred[node], packing.release[node]))
    return np.array(packing.release, np.int64)


def _lower(packing: Packing, cost: IntTable, preferred: list[list[int]], *, in_time: bool) -> None:
    """Move each node that could cost less, and what it needs, to the best place that has room."""
    horizon = packing.horizon
    cheapest = np.where(horizon.allowed, cost, cost.max(initial=0)).min(axis=1)
    saving = cost[np.arange(len(cost)), packing.release] - cheapest
    keys = (-saving, spanning(horizon), current_places(horizon)) if in_time else (-saving,)
    nodes = packing.with_needs(node for node in np.lexsort(keys).tolist() if saving[node] > 0)
    needed = {other for node in nodes for other, _ in packing.needs[node]}

    for node in nodes:
        now = packing.release[node]
        better = _better(preferred[node], now)
        # A node that cannot get a cheaper place waits, so that it does not take the cheap place of another.
        packing.move(node, [place for place in better if node in needed or cost[node, place] < cost[node, now]])


def _better(preferred: list[int], place: int) -> list[int]:
    return preferred[: preferred.index(place)]


def _preferences(horizon: Horizon, costs: Sequence[IntTable]) -> list[list[int]]:
    """List each node's allowed places: the cheapest first, and of those the earliest."""
    ranked = np.lexsort((*costs[::-1], ~horizon.allowed), axis=1)
    counts = horizon.allowed.sum(axis=1)
    return [places[:count] for places, count in zip(ranked.tolist(), counts.tolist(), strict=True)]
