"""The price of each requirement: the satisfaction lost by forcing it the other way than in a release.

Each price is a search for one best release. The searches share their graph, and every release that one of them
finds is a head start for all the others whose requirement it also flips.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from nrpkit import Instance, Result
from nrpkit.plugin import Graph, graph_of
from nrpkit.toolkit import Bools, Floats, Ints, spread, unpack
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.proof.incumbent import best_release
from nrpkit_plugins.machine.compiled.readiness import Compiled
from nrpkit_plugins.planning.advice.limits import keys_within
from nrpkit_plugins.planning.advice.mending import Mender, completed, held_by, of_requirements, over_nodes

_UNKNOWN = np.iinfo(np.int64).min
# This many of the front's cheaper releases give the first prices.
_HEAD_STARTS = 200
_MOST_MENDED_CELLS = 100_000_000


class Changes(NamedTuple):
    """How many other requirements would come in, or go out, and the positions of the first of them."""

    total: int = 0
    first: Sequence[int] = ()

    def without(self, position: int) -> "Changes":
        return Changes(self.total - 1, [other for other in self.first if other != position])

    def cut(self, most: int) -> "Changes":
        return Changes(self.total, self.first[:most])


class Why(NamedTuple):
    """What it takes to force one requirement the other way.

    Attributes:
        price: The satisfaction lost. It is None where forcing is impossible, or no way was found in time.
        proven: If False, a price is only an upper bound, and a missing one was not reached in time.
        note: The same in words, for display only.
        brings: The other requirements that would come in.
        pushes: Those that would go out.
    """

    price: float | None
    proven: bool
    note: str
    brings: Changes = Changes()
    pushes: Changes = Changes()


class Prices(Compiled):
    brief = True

    def __init__(self, instance: Instance, result: Result, row: int, limit: float) -> None:
        """Prepare to price the front's release `row` within a limit."""
        super().__init__()
        graph = graph_of(instance, **keys_within(result, limit))
        self._graph = graph
        self._plan = held_by(result.front, row)
        self._plan_nodes = over_nodes(graph, self._plan)
        self._plan_value = int(graph.satisfaction @ self._plan_nodes)

        # For each node, the best release so far that has it the other way, and that release's value.
        self._best_flipped: dict[int, Bools] = {}
        self._flipped_value = np.full(len(graph), _UNKNOWN)
        self._proven = np.zeros(len(graph), bool)
        for other in spread(row + 1, _HEAD_STARTS)[::-1].tolist():
            self._offer(over_nodes(graph, held_by(result.front, other)))

    def search(self, seconds: float, stopped: Callable[[], object] = bool) -> None:
        """Prove as many prices as the time allows, the closest calls first."""
        graph = self._graph
        root = Subproblem.of(graph)
        end = time.perf_counter() + seconds

        order = self._closest_first()
        nodes = order[of_requirements(graph)[order]].tolist()
        most_mended = _MOST_MENDED_CELLS // max(1, len(graph))
        self._mend(nodes[:most_mended], end=time.perf_counter() + seconds / 2)

        for done, node in enumerate(nodes):
            seconds_left = end - time.perf_counter()
            if seconds_left <= 0 or stopped():
                return
            # One hard price must not take the time of all the others.
            allowed = max(seconds_left / 10, seconds_left / (len(nodes) - done))
            self._search_one(root, node, allowed)

    def _search_one(self, root: Subproblem, node: int, seconds: float) -> None:
        graph = self._graph
        # The literal 2 × node says that the node is out, and 2 × node + 1 that it is in.
        flipped = root.assuming(2 * node + (not self._plan_nodes[node]))
        if flipped.effort > graph.limit:
            self._proven[node] = True
            return

        found, proven = best_release(flipped, graph.limit, int(self._flipped_value[node]), seconds)
        self._proven[node] = proven
        if found is not None:
            self._offer(unpack(found, len(graph))[0])

    def of_requirements(self, most_changes: int = 0) -> list[Why]:
        """Return each requirement's price. Its changes are listed only in part, since all may number n²."""
        # Many nodes share one release, whose changes are worked out once. One more is listed, to be the node's own.
        releases = {id(release): release for release in self._best_flipped.values()}
        changes = {key: self._changes(release, most_changes + 1) for key, release in releases.items()}

        answers = []
        for position, node in enumerate(self._graph.node_of.tolist()):
            if node not in self._best_flipped:
                answers.append(self._unpriced(node))
                continue
            brings, pushes = changes[id(self._best_flipped[node])]
            if self._plan[position]:
                pushes = pushes.without(position)
            else:
                brings = brings.without(position)
            answers.append(self._priced(node, brings.cut(most_changes), pushes.cut(most_changes)))
        return answers

    def _unpriced(self, node: int) -> Why:
        if node == Graph.ALWAYS:
            return Why(price=None, proven=True, note="pinned in")
        if node == Graph.NEVER:
            return Why(price=None, proven=True, note="ruled out by a pin or an exclusion")
        if self._proven[node]:
            return Why(price=None, proven=True, note="over the limit with what it needs")
        return Why(price=None, proven=False, note="not reached in time")

    def _changes(self, release: Bools, most: int) -> tuple[Changes, Changes]:
        """Return what a release over the nodes adds to the plan, and what it drops."""
        # The two values at the end are for the nodes -2 and -1: always in, and never.
        held = np.append(release, (True, False))[self._graph.node_of]
        added = np.flatnonzero(held & ~self._plan)
        dropped = np.flatnonzero(self._plan & ~held)
        return Changes(len(added), added[:most].tolist()), Changes(len(dropped), dropped[:most].tolist())

    def _priced(self, node: int, brings: Changes, pushes: Changes) -> Why:
        proven = bool(self._proven[node])
        price = float((self._plan_value - int(self._flipped_value[node])) * self._graph.step)
        note = "" if proven else "at most"
        return Why(price, proven, "a tie" if price == 0 else note, brings, pushes)

    def _mend(self, nodes: list[int], end: float) -> None:
        """Give each node a first price by a plain change to the plan, in case its search is never reached."""
        mender = Mender(self._graph, self._plan_nodes)
        for node in nodes:
            if time.perf_counter() >= end:
                return
            if (release := mender.flipped(node)) is not None:
                self._offer(completed(self._graph, release))

    def _offer(self, release: Bools) -> None:
        """Keep a release for each node that it has the other way, if it is the best so far for that node."""
        value = int(self._graph.satisfaction @ release)
        better = (release != self._plan_nodes) & (self._flipped_value < value)
        self._flipped_value[better] = value
        self._best_flipped |= dict.fromkeys(np.flatnonzero(better).tolist(), release)

    def _closest_first(self) -> Ints:
        """Sort the nodes by how close they are to the value for effort at which the plan stops taking them."""
        graph = self._graph
        merit: Floats = graph.satisfaction / np.maximum(graph.effort, 0.5)
        margin = np.quantile(merit, 1 - self._plan_nodes.mean()) if len(graph) else math.nan
        return np.argsort(np.abs(graph.satisfaction - margin * graph.effort), kind="stable")
