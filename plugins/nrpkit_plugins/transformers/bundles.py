from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Graph
from nrpkit.toolkit import IntTable, neighbours, pairs

# Solvers add and subtract totals in 64 bits.
_LARGEST_TOTAL = 2**61


class Bundles:
    """Turns what a set of nodes gains, loses or saves together into plain nodes and links."""

    def transform(self, graph: Graph) -> Graph:
        values = graph.bundle_values
        savings = graph.bundle_savings
        grown = _Growing(graph)
        if savings.any() or (values < 0).any():
            members = neighbours(graph.bundle_members, len(values))
            for one in np.flatnonzero(savings).tolist():
                grown.save(members[one], int(savings[one]))
            for one in np.flatnonzero(values < 0).tolist():
                grown.lose(members[one], -int(values[one]))

        # A set that changes nothing at all is kept too, as a gain of 0.
        gains = (values > 0) | ((values == 0) & (savings == 0 if len(savings) else True))
        return _with_gains(grown.graph(), values[gains], _renumbered(graph.bundle_members, gains))


class _Growing:
    """A graph to which the nodes and links of savings and losses are added."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._effort = graph.effort.tolist()
        self._value = graph.satisfaction.tolist()
        self._requires = list[tuple[int, int]]()
        self._excludes = list[tuple[int, int]]()

    def save(self, members: Sequence[int], saving: int) -> None:
        """What a pair saves is work that each of them has, and that is done once: a prerequisite of both."""
        for member in members:
            self._effort[member] -= saving
        if len(members) == 2:
            shared = self._node(effort=saving, value=0, needs=())
            self._requires += [(member, shared) for member in members]

    def lose(self, members: Sequence[int], loss: int) -> None:
        """Charge each member the loss, and give it back for having either: "a and b" is a + b − "a or b".

        The "or" is two nodes that exclude each other, each needing one side. A larger set adds one member at a time.
        Since no link forbids a member, this also holds for the time at which a roadmap completes the set.
        """
        for at, member in enumerate(members):
            self._value[member] -= loss
            if at:
                earlier = self._node(effort=0, value=loss, needs=members[:at])
                this = self._node(effort=0, value=loss, needs=[member])
                self._excludes.append((earlier, this))

    def graph(self) -> Graph:
        graph = self._graph
        if sum(map(abs, [*self._value, *graph.bundle_values.clip(0).tolist()])) > _LARGEST_TOTAL:
            cause = "With their losses, the values need more than 18 digits to be added up exactly."
            raise NrpkitError(f"{cause} Round them to fewer digits, or make the largest loss smaller.")
        return replace(
            graph,
            effort=np.array(self._effort, np.int64),
            satisfaction=np.array(self._value, np.int64),
            automatic=np.append(graph.automatic, np.zeros(len(self._effort) - len(graph), bool)),
            requires=np.concatenate((graph.requires, pairs(self._requires))),
            excludes=np.concatenate((graph.excludes, pairs(self._excludes))),
        )

    def _node(self, effort: int, value: int, needs: Sequence[int]) -> int:
        self._effort.append(effort)
        self._value.append(value)
        node = len(self._effort) - 1
        self._requires += [(node, needed) for needed in needs]
        return node


def _renumbered(members: IntTable, kept: np.ndarray) -> IntTable:
    """Return the rows (set, member) of the sets that are kept, with those numbered from 0 again."""
    own = members[kept[members[:, 0]]]
    return np.column_stack((np.cumsum(kept)[own[:, 0]] - 1, own[:, 1]))


def _with_gains(graph: Graph, values: np.ndarray, members: IntTable) -> Graph:
    """A gain is a node without effort that requires its members."""
    return replace(
        graph,
        effort=np.append(graph.effort, np.zeros(len(values), np.int64)),
        satisfaction=np.append(graph.satisfaction, values),
        automatic=np.append(graph.automatic, np.ones(len(values), bool)),
        requires=np.concatenate((graph.requires, members + np.array([len(graph), 0]))),
        bundle_values=values[:0],
        bundle_savings=values[:0],
        bundle_members=pairs(),
    )
