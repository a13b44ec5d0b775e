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
from nrpkit_plugins.planning.advice.mending import Mender, completed, of_requirements, over_nodes

_UNKNOWN = np.iinfo(np.int64).min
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
    """`price` is None where forcing is impossible, or no way was found in time. If not `proven`, it is the most."""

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
        self._graph = graph_of(instance, **keys_within(result, limit))
        front = result.front
        nodes = len(self._graph)
        self._plan = np.unpackbits(front.packed[row], count=len(instance)).view(bool)
        self._own = over_nodes(self._graph, self._plan)
        self._worth = int(self._graph.satisfaction @ self._own)
        # For each node, the best release so far that has it the other way, and that release's value.
        self._release: dict[int, Bools] = {}
        self._value = np.full(nodes, _UNKNOWN)
        self._proven = np.zeros(nodes, bool)
        for other in spread(row + 1, _HEAD_STARTS)[::-1].tolist():
            self._offer(over_nodes(self._graph, np.unpackbits(front.packed[other], count=len(instance)).view(bool)))

    def search(self, seconds: float, stopped: Callable[[], object] = bool) -> None:
        """Prove as many prices as the time allows, the closest calls first."""
        graph = self._graph
        root = Subproblem.of(self._graph)
        end = time.perf_counter() + seconds
        order = self._closest_first()
        waiting = order[of_requirements(graph)[order]].tolist()
        self._mend(waiting[: _MOST_MENDED_CELLS // max(1, len(graph))], time.perf_counter() + seconds / 2)
        for done, node in enumerate(waiting):
            if (left := end - time.perf_counter()) <= 0 or stopped():
                return
            case = root.assuming(2 * node + (not self._own[node]))
            if case.effort > graph.limit:
                self._proven[node] = True
                continue
            # One hard price must not take the time of all the others.
            allowed = max(left / 10, left / (len(waiting) - done))
            found, self._proven[node] = best_release(case, graph.limit, int(self._value[node]), allowed)
            if found is not None:
                self._offer(unpack(found, len(graph))[0])

    def of_requirements(self, most_changes: int = 0) -> list[Why]:
        """Return each requirement's price. Its changes are listed only in part, since all may number n²."""
        answers = []
        changes: dict[int, tuple[Changes, Changes]] = {}
        for position, node in enumerate(self._graph.node_of.tolist()):
            if node < 0:
                note = "pinned in" if node == Graph.ALWAYS else "ruled out by a pin or an exclusion"
                answers.append(Why(None, True, note))
            elif self._value[node] > _UNKNOWN:
                # Many nodes share one release.
                release = self._release[node]
                if id(release) not in changes:
                    changes[id(release)] = self._changes(release, most_changes + 1)
                brings, pushes = changes[id(release)]
                if self._plan[position]:
                    pushes = pushes.without(position)
                else:
                    brings = brings.without(position)
                answers.append(self._priced(node, brings.cut(most_changes), pushes.cut(most_changes)))
            elif self._proven[node]:
                answers.append(Why(None, True, "over the limit with what it needs"))
            else:
                answers.append(Why(None, False, "not reached in time"))
        return answers

    def _changes(self, release: Bools, most: int) -> tuple[Changes, Changes]:
        """Return what a release over the nodes adds to the plan, and what it drops."""
        held = np.append(release, (True, False))[self._graph.node_of]
        added = np.flatnonzero(held & ~self._plan)
        dropped = np.flatnonzero(self._plan & ~held)
        return Changes(len(added), added[:most].tolist()), Changes(len(dropped), dropped[:most].tolist())

    def _priced(self, node: int, brings: Changes, pushes: Changes) -> Why:
        proven = bool(self._proven[node])
        price = float((self._worth - int(self._value[node])) * self._graph.step)
        note = "" if proven else "at most"
        return Why(price, proven, "a tie" if price == 0 else note, brings, pushes)

    def _mend(self, nodes: list[int], end: float) -> None:
        """Give each node a first price by a plain change to the plan, in case its search is never reached."""
        mender = Mender(self._graph, self._own)
        for node in nodes:
            if time.perf_counter() >= end:
                return
            if (release := mender.flipped(node)) is not None:
                self._offer(completed(self._graph, release))

    def _offer(self, release: Bools) -> None:
        value = int(self._graph.satisfaction @ release)
        better = (release != self._own) & (self._value < value)
        self._value[better] = value
        self._release |= dict.fromkeys(np.flatnonzero(better).tolist(), release)

    def _closest_first(self) -> Ints:
        graph = self._graph
        merit: Floats = graph.satisfaction / np.maximum(graph.effort, 0.5)
        margin = np.quantile(merit, 1 - self._own.mean()) if len(graph) else math.nan
        return np.argsort(np.abs(graph.satisfaction - margin * graph.effort), kind="stable")
