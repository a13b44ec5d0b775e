"""The interaction graph: the problem as solvers see it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from nrpkit._base import bits
from nrpkit._base.arrays import Bools, Ints, IntTable, distinct, grouped, pairs
from nrpkit._model.population import Population


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes with whole-number efforts and satisfactions, and the links between them.

    Transformers hand a solver a graph in which only `requires` and `guards` are left, and every node
    comes after the nodes that it requires. Pinned requirements have no node: their effort is already off `limit`.

    Attributes:
        limit: The most effort that a release may take.
        node_of: Each requirement's node, or NEVER or ALWAYS where that is settled.
        automatic: Marks the nodes that stand for bundles. They cost nothing and count whenever their parents are in.
        requires: Rows of (node, the node that it needs).
        together: Rows of two nodes that are both in or both out.
        excludes: Rows of two nodes that are never both in.
        guards: Rows of (node, rival): the node may be in only while the rival is out. Exclusions become these.
        bundle_values: The value of each bundle or interaction that is not yet a node. A loss is negative.
        bundle_savings: The effort that each of them saves, if any does.
        bundle_members: Rows of (bundle, a node in it).
        step: The instance's own satisfaction for one unit of the graph's.
    """

    NEVER: ClassVar[int] = bits.NEVER
    ALWAYS: ClassVar[int] = bits.ALWAYS

    effort: Ints
    satisfaction: Ints
    limit: int
    node_of: Ints
    automatic: Bools
    requires: IntTable = field(default_factory=pairs)
    together: IntTable = field(default_factory=pairs)
    excludes: IntTable = field(default_factory=pairs)
    guards: IntTable = field(default_factory=pairs)
    bundle_values: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    bundle_members: IntTable = field(default_factory=pairs)
    step: Fraction = Fraction(1)
    _counter: Callable[["Graph", Population], None] | None = field(default=None, repr=False)
    bundle_savings: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    def __len__(self) -> int:
        return len(self.effort)

    @cached_property
    def parents(self) -> tuple[Ints, Ints]:
        """`(start, nodes)`: node `n` requires `nodes[start[n]:start[n + 1]]`."""
        return grouped(self.requires, len(self))

    @cached_property
    def rivals(self) -> tuple[Ints, Ints]:
        """`(start, nodes)`: node `n` excludes `nodes[start[n]:start[n + 1]]`."""
        return grouped(self.guards, len(self))

    def evaluate(self, selected: ArrayLike) -> Population:
        """Score releases, given a row for each and a column per node. Each is one evaluation, and none is checked."""
        packed = bits.pack(np.atleast_2d(np.asarray(selected, dtype=bool)))
        effort = bits.weigh(packed, self.effort)
        satisfaction = bits.weigh(packed, self.satisfaction)
        return self.count(Population(packed, effort, satisfaction, len(self)))

    def count(self, scored: Population) -> Population:
        """Count as evaluations some releases that were scored without `evaluate`, and return them."""
        if self._counter:
            self._counter(self, scored)
        return scored

    def contract(self, target: Ints) -> "Graph":
        """Move each node `n` to `target[n]`: this reorders, merges and removes nodes.

        Nodes with one target become one. A node sent to NEVER or ALWAYS leaves with its links,
        so the caller settles whatever depends on it too.
        """
        kept = target >= 0
        size = int(target.max(initial=-1)) + 1

        def summed(column: Ints) -> Ints:
            totals = np.zeros(size, np.int64)
            np.add.at(totals, target[kept], column[kept])
            return totals

        def moved(links: IntTable, *, loops: bool) -> IntTable:
            links = target[links]
            stays = (links >= 0).all(axis=1)
            if not loops:
                stays &= links[:, 0] != links[:, 1]
            return distinct(links[stays])

        # A bundle leaves if one of its members can never be in. The others are numbered anew.
        bundle = self.bundle_members[:, 0]
        member = target[self.bundle_members[:, 1]]
        earnable = np.ones(len(self.bundle_values), bool)
        earnable[bundle[member == self.NEVER]] = False
        new_number = np.cumsum(earnable) - 1
        members = np.column_stack((new_number[bundle], member))[earnable[bundle] & (member >= 0)]

        # ALWAYS and NEVER are negative, so as indices they find themselves at the end.
        node_of = np.append(target, (self.ALWAYS, self.NEVER))[self.node_of]
        # A merged node is automatic only if all its parts are.
        automatic = summed((~self.automatic).astype(np.int64)) == 0
        return replace(
            self,
            effort=summed(self.effort),
            satisfaction=summed(self.satisfaction),
            node_of=node_of,
            automatic=automatic,
            requires=moved(self.requires, loops=False),
            together=moved(self.together, loops=False),
            excludes=moved(self.excludes, loops=True),
            guards=moved(self.guards, loops=True),
            bundle_values=self.bundle_values[earnable],
            bundle_savings=self.bundle_savings[earnable[: len(self.bundle_savings)]],
            bundle_members=distinct(members),
        )
