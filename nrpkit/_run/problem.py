"""An instance with its effort limit and pins: the way from the user's terms to a graph, and back to a front."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nrpkit._base.arrays import Bools, Ints, IntTable, non_dominated, pairs
from nrpkit._base.errors import NrpkitError, listing
from nrpkit._components.interfaces import Outcome, Transformer
from nrpkit._components.presets import roles
from nrpkit._model.amounts import Amounts
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance, terms_of
from nrpkit._model.population import Population
from nrpkit._model.result import Front
from nrpkit._run.budget import effort_limit
from nrpkit._run.pins import settle
from nrpkit._run.verification import verify


class Problem:
    """Holds `graph`, which solvers get, and `limit` in the instance's own unit.

    All other amounts are whole steps of the instance's units. The graph leaves out the requirements that are pinned
    in, so their effort and satisfaction are added to whatever a solver finds.
    """

    def __init__(
        self,
        instance: Instance,
        budget: float | str,
        include: Sequence[str],
        exclude: Sequence[str],
        transformers: Sequence[Transformer],
    ) -> None:
        self.instance = instance
        self.limit = effort_limit(instance, budget)
        self._budget = budget
        self._include = include
        self._exclude = exclude
        self._terms = terms_of(instance)
        self._pins = settle(instance, include, exclude)

        effort = self._terms.effort
        self._limit_in_steps = int(min(self.limit, effort.total) // effort.unit)
        graph, self._pinned_effort, self._pinned_satisfaction = self._without_pins()
        if self._pinned_effort > self._limit_in_steps:
            raise self._pins_over_the_limit()

        for transformer in transformers:
            graph = transformer.transform(graph)
        _check_ready(graph)
        self.graph = graph

        # The hypervolume reaches to the limit itself, which may be above the total effort or between two steps.
        self._width = float(self.limit / effort.unit - self._pinned_effort)
        self._unit_area = float(effort.unit * self._terms.satisfaction.unit)

    def transformed_by(self, transformers: Sequence[Transformer]) -> "Problem":
        """Pose the same problem with other transformers."""
        return Problem(self.instance, self._budget, self._include, self._exclude, transformers)

    def hypervolume(self, population: Population) -> float:
        """Return the area that a population dominates. Quick enough to call in every iteration."""
        satisfaction = population.satisfaction + self._pinned_satisfaction
        return self._area(population.effort, satisfaction, self._width, floor=max(0, self._pinned_satisfaction))

    def front(self, outcome: Outcome, solver: str) -> tuple[Front, float | None]:
        """Check a solver's releases, and return their front with the proven bound on the hypervolume, if any."""
        claimed = self._claimed(outcome, solver)
        packed, effort, satisfaction = verify(
            self.instance, claimed, self.graph.node_of, self._pins, self._limit_in_steps, solver
        )

        rows = non_dominated(effort, satisfaction)
        effort = effort[rows]
        satisfaction = satisfaction[rows]
        # An exact solver's releases are a front already, and may be too large to copy.
        if not np.array_equal(rows, np.arange(len(packed))):
            packed = packed[rows]

        proven, bound = self._proof(outcome, effort, satisfaction)
        efforts = Amounts(effort, self._terms.effort.unit)
        satisfactions = Amounts(satisfaction, self._terms.satisfaction.unit)
        return Front(self.instance.ids, efforts, satisfactions, packed, proven), bound

    def _without_pins(self) -> tuple[Graph, int, int]:
        """Return the graph of what the pins leave open, and the effort and satisfaction of what they bring in."""
        terms = self._terms
        size = len(self.instance)
        pinned = self._pins == Graph.ALWAYS
        satisfaction, set_values = np.split(terms.satisfaction.steps, [size])

        # The loss or saving of a set that is all pinned in is certain, and no node is left to carry it.
        open_sets = terms.members[~pinned[terms.members[:, 1]], 0]
        all_pinned = ~np.isin(np.arange(len(terms.saved)), open_sets)
        lost = set_values.clip(max=0) * all_pinned
        saved = terms.saved * all_pinned
        pinned_effort = int(terms.effort.steps[pinned].sum() - saved.sum())
        pinned_satisfaction = int(satisfaction[pinned].sum() + lost.sum())

        graph = Graph(
            effort=terms.effort.steps,
            satisfaction=satisfaction,
            limit=self._limit_in_steps - pinned_effort,
            node_of=np.arange(size),
            automatic=np.zeros(size, bool),
            requires=terms.requires,
            together=terms.together,
            excludes=terms.excludes,
            bundle_values=set_values - lost,
            bundle_savings=terms.saved - saved,
            bundle_members=terms.members,
            step=terms.satisfaction.unit,
        )
        return graph.contract(self._pins), pinned_effort, pinned_satisfaction

    def _pins_over_the_limit(self) -> NrpkitError:
        show = self.instance.unit.show
        needed = self._pinned_effort * self._terms.effort.unit
        pinned = np.array(self.instance.ids)[self._pins == Graph.ALWAYS].tolist()
        return NrpkitError(
            f"The pins need an effort of {show(needed)}, and the limit is {show(self.limit)}: "
            f"with what they require, they bring in {listing(pinned, 12)}.\nRaise the budget or remove a pin."
        )

    def _claimed(self, outcome: Outcome, solver: str) -> Population:
        """Return a solver's releases with the scores that it claims for them, the pins included."""
        empty = self.graph.evaluate(np.zeros((1, len(self.graph)), bool))
        if not isinstance(outcome, Outcome) or outcome.releases.bits.shape[1:] != empty.bits.shape[1:]:
            raise NrpkitError(f"The solver {solver} must return an Outcome whose releases have a column per node.")

        releases = outcome.releases
        # The empty release is always valid, and a solver need not return it.
        if not len(releases) or releases.effort.min() > 0 or releases.satisfaction.min() < 0:
            releases += empty
        return replace(
            releases,
            effort=releases.effort + np.int64(self._pinned_effort),
            satisfaction=releases.satisfaction + np.int64(self._pinned_satisfaction),
        )

    def _proof(self, outcome: Outcome, effort: Ints, satisfaction: Ints) -> tuple[Bools, float | None]:
        """Mark the points that nothing under the outcome's ceiling can dominate, and bound the hypervolume."""
        ceiling = pairs() if outcome.optimal else outcome.ceiling
        if ceiling is None:
            return np.zeros(len(effort), bool), None

        ceiling = ceiling + np.array([self._pinned_effort, self._pinned_satisfaction])
        none_better = _highest(ceiling, effort) <= satisfaction
        none_cheaper = _highest(ceiling, effort - 1) < satisfaction
        corners = np.concatenate((ceiling, np.column_stack((effort, satisfaction))))
        bound = self._area(corners[:, 0], corners[:, 1], self._width + self._pinned_effort, floor=0)
        return none_better & none_cheaper, bound

    def _area(self, effort: Ints, satisfaction: Ints, width: float, *, floor: int) -> float:
        """Return the area under a staircase that starts at the height `floor`, from no effort up to `width`."""
        order = effort.argsort(kind="stable")
        edges = np.empty(len(order) + 2)
        edges[0] = 0
        edges[1:-1] = effort.take(order)
        edges[-1] = width

        heights = np.empty(len(order) + 1)
        heights[0] = floor
        heights[1:] = satisfaction.take(order)
        return float((edges[1:] - edges[:-1]).dot(np.maximum.accumulate(heights))) * self._unit_area


def _highest(points: IntTable, efforts: Ints) -> Ints:
    """Return the most satisfaction among the points within each effort."""
    points = points[non_dominated(points[:, 0], points[:, 1])]
    within = np.searchsorted(points[:, 0], efforts, side="right")
    # The first entry is for an effort that no point is within.
    satisfactions = np.append(np.iinfo(np.int64).min, points[:, 1])
    return satisfactions[within]


def _check_ready(graph: Graph) -> None:
    """Refuse a graph that still has something that solvers do not take."""
    left = {
        "bundles": len(graph.bundle_values),
        "together": len(graph.together),
        "excludes": len(graph.excludes) or (graph.guards[:, 0] == graph.guards[:, 1]).any(),
        "order": (graph.requires[:, 0] <= graph.requires[:, 1]).any(),
    }
    remedies = roles()["transformers"]
    for what, remains in left.items():
        if remains:
            raise NrpkitError(
                f"The transformers leave a graph that no solver can take: it still needs {remedies[what]}.\n"
                f"End the list with {','.join(remedies.values())}."
            )
