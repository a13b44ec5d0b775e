"""From a Brief, which speaks of requirements in the user's units, to a Horizon, which has nodes and whole numbers.

A place is a release, counted from 0, or the one after the last, which stands for being left out.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from nrpkit._base.arrays import Ints, IntTable
from nrpkit._model.amounts import Amounts
from nrpkit._model.brief import Brief
from nrpkit._model.graph import Graph
from nrpkit._model.horizon import Horizon
from nrpkit._model.instance import Instance, terms_of
from nrpkit._run.roadmaps.places import allowed_places
from nrpkit._run.roadmaps.workload import sum_by_node, workload_of

# Stands in for an infinite bound, which cannot be rounded.
_HUGE = 1e300


class Translation:
    """A brief in a planner's terms, and the way back for the planner's bounds.

    Creating one raises Conflict if the links or the capacities show, without a search, that no roadmap holds.

    Attributes:
        horizon: What the planner gets.
        warnings: About requirements that can never be planned.
    """

    def __init__(self, instance: Instance, brief: Brief, graph: Graph) -> None:
        self.brief = brief
        self._ids = instance.ids
        self._graph = graph
        # A requirement has no node if it needs both sides of an exclusion. It is always left out.
        self._without_node = graph.node_of < 0

        weights = Amounts.of(brief.weights, "release weights")
        self._objective_unit = weights.unit * terms_of(instance).satisfaction.unit

        workload = workload_of(brief, graph)
        begin = self._begin()
        lag = self._lag()
        allowed, self.warnings = allowed_places(instance, brief, graph, workload=workload, begin=begin, lag=lag)

        moves, unavoidable_moves = self._moves()
        self.horizon = Horizon(
            graph=graph,
            effort=workload.effort,
            capacity=workload.capacity,
            weights=weights.steps,
            allowed=allowed,
            lag=lag,
            carry_over=brief.carry_over,
            begin=None if brief.begin is None else begin,
            costs=[sum_by_node(graph, table) for table in brief.costs],
            moves=moves,
            most_moves=None if brief.most_moves is None else brief.most_moves - unavoidable_moves,
            order=None if brief.order is None else self._nodes_in_order(brief.order),
            savers=workload.savers,
            savings=workload.savings,
        )

    def bound(self, claimed: float) -> Fraction:
        """Return a planner's bound on the objective in the user's units.

        It is never above the objective of having every node of positive value in the first release.
        """
        all_gains = int(self._graph.satisfaction.clip(0).sum())
        ceiling = int(self.horizon.weights[0]) * all_gains
        steps = ceiling if claimed >= ceiling else math.floor(max(claimed, -_HUGE))
        return steps * self._objective_unit

    def floors(self, claimed: Sequence[float]) -> list[int]:
        """Return a lower bound on each of the brief's costs, given the planner's bounds for the nodes."""
        floors = []
        for position, table in enumerate(self.brief.costs):
            # No cost is negative, so 0 is a bound where the planner gives none.
            floor = max(claimed[position], 0) if position < len(claimed) else 0
            unavoidable = int(table[self._without_node, -1].sum())
            floors.append(math.ceil(min(floor, _HUGE)) + unavoidable)
        return floors

    def _begin(self) -> IntTable:
        """Return `Horizon.begin`. Unless the brief says otherwise, a node begins in the release in which it ends."""
        releases = np.arange(len(self.brief.names))
        # The extra row takes the requirements without a node, whose `node_of` is -1.
        begin = np.tile(releases, (len(self._graph) + 1, 1))
        if self.brief.begin is not None:
            begin[self._graph.node_of] = self.brief.begin
        return begin[:-1]

    def _lag(self) -> Ints:
        """Return `Horizon.lag`. A strict order binds only requirements: a bundle counts with its last member."""
        between_requirements = np.isin(self._graph.requires, self._graph.node_of).all(axis=1)
        return np.asarray(self.brief.strict & between_requirements, np.int64)

    def _moves(self) -> tuple[IntTable | None, int]:
        """Return `Horizon.moves`, and how many requirements move in every roadmap because they have no node."""
        if self.brief.current is None:
            return None, 0

        current = np.array([self.brief.current.get(id_, -1) for id_ in self._ids])[:, None]
        places = np.arange(len(self.brief.names) + 1)
        moves = (current >= 0) & (current != places)
        unavoidable = int(moves[self._without_node, -1].sum())
        return sum_by_node(self._graph, moves.astype(np.int64)), unavoidable

    def _nodes_in_order(self, requirements: Ints) -> Ints:
        """Return every node once: first those of these requirements, in their order, and then the rest."""
        first = self._graph.node_of[requirements].tolist()
        nodes = dict.fromkeys([*first, *range(len(self._graph))])
        return np.array([node for node in nodes if node >= 0], np.int64)
