"""The undecided part of a problem, as conflicts between literals.

Literal `2 * node + 1` says that the node is in, and `2 * node` that it is out. Both kinds of link
are then a pair of literals that cannot both hold: (dependent in, prerequisite out), or (in, in).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import Ints, WordTable
from nrpkit_plugins.algorithms.links.structure import exclusions
from nrpkit_plugins.machine.compiled.bits import put, words
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

FREE = -1


class Part(NamedTuple):
    """The undecided nodes, with their links as adjacency lists. Each link has an *entry* at both of its literals.

    Attributes:
        start, other: Literal `l` conflicts with the literals `other[start[l] : start[l + 1]]`.
        twin: For each entry, the same link's entry at its other end.
    """

    effort: Ints
    value: Ints
    start: Ints
    other: Ints
    twin: Ints


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A subproblem of branch and bound (Land and Doig 1960): some nodes are decided, and `part` has the rest.

    Attributes:
        nodes: The graph's number of each node of the part.
        base: The nodes that are decided to be in, as one packed row. `effort` and `value` are their sums.
    """

    part: Part
    nodes: Ints
    base: WordTable
    effort: int
    value: int

    @classmethod
    def of(cls, graph: Graph) -> Subproblem:
        """Return the whole problem, with nothing decided."""
        links = np.concatenate((2 * graph.requires + np.array([1, 0]), 2 * exclusions(graph) + 1))
        # End `2 * k` and end `2 * k + 1` are the two ends of link k.
        ends = links.ravel()
        order = ends.argsort(kind="stable")
        start = np.searchsorted(ends[order], np.arange(2 * len(graph) + 1))
        twins = order ^ 1
        part = Part(graph.effort, graph.satisfaction, start, other=ends[twins], twin=order.argsort()[twins])

        nothing = np.zeros((1, words(len(graph))), np.uint64)
        return cls(part, nodes=np.arange(len(graph)), base=nothing, effort=0, value=0)

    def __len__(self) -> int:
        return len(self.nodes)

    def given(self, state: Ints) -> Subproblem:
        """Decide the nodes whose state is 0 or 1. The state must hold all that these decisions imply."""
        *part, nodes, base, effort, value = _restrict(self.part, self.nodes, self.base, state)
        return Subproblem(Part(*part), nodes, base, self.effort + effort, self.value + value)

    def assuming(self, literal: int) -> Subproblem:
        """Return the subproblem in which a literal holds."""
        return self.given(_implied(self.part, literal))


@helper
def decide(part: Part, state: Ints, literal: int, stack: Ints) -> bool:
    """Make a free literal hold, with all that it implies. Return False on a contradiction."""
    state[literal >> 1] = literal & 1
    stack[0] = literal
    height = 1
    while height:
        height -= 1
        current = stack[height]
        for at in range(part.start[current], part.start[current + 1]):
            implied = part.other[at] ^ 1
            if state[implied >> 1] == FREE:
                state[implied >> 1] = implied & 1
                stack[height] = implied
                height += 1
            elif state[implied >> 1] != implied & 1:
                return False
    return True


@kernel
def _implied(part: Part, literal: int) -> Ints:
    # No contradiction can arise: nodes that need both ends of an exclusion never reach a solver.
    state = np.full(len(part.effort), FREE, np.int64)
    decide(part, state, literal, np.empty(len(state), np.int64))
    return state


@kernel
def _restrict(
    part: Part, nodes: Ints, base: WordTable, state: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints, WordTable, int, int]:
    """Return the fields of the free nodes' part, their numbers in the graph, the new base, and what that has gained."""
    # First give the free nodes, and the entries between them, their new numbers.
    base = base.copy()
    renamed = np.empty(len(state), np.int64)
    moved = np.empty(len(part.other), np.int64)
    size = 0
    entries = 0
    base_effort = 0
    base_value = 0
    for node in range(len(state)):
        if state[node] == 1:
            put(base, 0, nodes[node], True)
            base_effort += part.effort[node]
            base_value += part.value[node]
        elif state[node] == FREE:
            renamed[node] = size
            size += 1
            for at in range(part.start[2 * node], part.start[2 * node + 2]):
                moved[at] = entries
                entries += state[part.other[at] >> 1] == FREE

    # Then copy them.
    effort = np.empty(size, np.int64)
    value = np.empty(size, np.int64)
    kept = np.empty(size, np.int64)
    start = np.empty(2 * size + 1, np.int64)
    other = np.empty(entries, np.int64)
    twin = np.empty(entries, np.int64)
    start[0] = 0
    entries = 0
    for node in range(len(state)):
        if state[node] == FREE:
            new = renamed[node]
            effort[new] = part.effort[node]
            value[new] = part.value[node]
            kept[new] = nodes[node]
            for side in range(2):
                for at in range(part.start[2 * node + side], part.start[2 * node + side + 1]):
                    near = part.other[at] >> 1
                    if state[near] == FREE:
                        other[entries] = 2 * renamed[near] + (part.other[at] & 1)
                        twin[entries] = moved[part.twin[at]]
                        entries += 1
                start[2 * new + side + 1] = entries
    return effort, value, start, other, twin, kept, base, base_effort, base_value
