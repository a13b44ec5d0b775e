"""A roadmap as planners see it, and what they give back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from nrpkit._base.arrays import BoolTable, FloatTable, Ints, IntTable, pairs
from nrpkit._model.graph import Graph
from nrpkit._model.spans import beginnings, shared_out


@dataclass(frozen=True, eq=False)
class Horizon:
    """Nodes to be put into the releases 0 to N − 1, or into N, which stands for none. All numbers are whole.

    Attributes:
        graph: The nodes in ancestral order, with their satisfaction and links. Two rivals are never both planned.
        effort: A row per node and a column per team.
        capacity: A row per release and a column per team.
        weights: One per release, never rising. The objective is the sum of weight × satisfaction.
        allowed: A row per node, with N + 1 columns that mark where it may go.
        lag: For each row of `graph.requires`, by how many releases the prerequisite must come first: 0 or 1.
        carry_over: Whether unused capacity passes on to later releases.
        begin: Set if some nodes run over several releases. For each node and each release that it may end in, the
            first that its work may go into. Its prerequisites and their lag count from there.
        costs: Tables of the shape of `allowed`. Their sums are made least, one after another, before the objective.
        moves: Set if there is a current plan: how many requirements move if a node is in a place.
        most_moves: The limit on the sum of `moves`.
        order: Set if ties matter. Of two equal assignments, that with fewer moves is better, and then that in which
            the first of these nodes to differ is earlier.
        start: An assignment that holds, if one is known. Its costs are low enough.
        savers, savings: Rows of two nodes, and of what each team is spared in the release of the later one. Whatever
            holds without them holds with them.
    """

    graph: Graph
    effort: IntTable
    capacity: IntTable
    weights: Ints
    allowed: BoolTable
    lag: Ints
    carry_over: bool
    begin: IntTable | None = None
    costs: Sequence[IntTable] = ()
    moves: IntTable | None = None
    most_moves: int | None = None
    order: Ints | None = None
    start: Ints | None = None
    savers: IntTable = field(default_factory=pairs)
    savings: IntTable = field(default_factory=pairs)

    @property
    def releases(self) -> int:
        return len(self.weights)

    def objective(self, release: Ints) -> int:
        """Return the exact objective of an assignment, given each node's release."""
        worth = (int(self.graph.satisfaction[release == at].sum()) for at in range(self.releases))
        return sum(weight * value for weight, value in zip(self.weights.tolist(), worth, strict=True))

    def holds(self, release: Ints) -> bool:
        """Tell whether an assignment keeps to every rule."""
        rivals_meet = (release[self.graph.guards] < self.releases).all(axis=1).any()
        misplaced = not self.allowed[np.arange(len(release)), release].all()
        if rivals_meet or misplaced or self._moves_too_many(release):
            return False
        begun = beginnings(self.begin, release)
        return self._in_order(release, begun) and self._fits(release, begun)

    def _moves_too_many(self, release: Ints) -> bool:
        if self.moves is None or self.most_moves is None:
            return False
        return bool(self.moves[np.arange(len(release)), release].sum() > self.most_moves)

    def _in_order(self, release: Ints, begun: Ints) -> bool:
        node, needed = self.graph.requires.T
        left_out = release[node] == self.releases
        return bool((left_out | (release[needed] + self.lag <= begun[node])).all())

    def _fits(self, release: Ints, begun: Ints) -> bool:
        teams = self.capacity.shape[1]
        spanning = begun != release

        # The last row gathers what is left out.
        load = np.zeros((self.releases + 1, teams), np.int64)
        np.add.at(load, release[~spanning], self.effort[~spanning])
        np.subtract.at(load, release[self.savers].max(axis=1), self.savings.reshape(-1, teams))
        spare = self.capacity - load[:-1]

        for team in np.flatnonzero(self.effort[spanning].any(axis=0)).tolist():
            efforts = self.effort[spanning, team]
            work = zip(begun[spanning].tolist(), release[spanning].tolist(), efforts.tolist(), strict=True)
            spare[:, team] -= shared_out(work, spare[:, team].tolist())

        if self.carry_over:
            spare = spare.cumsum(axis=0)
        return bool((spare >= 0).all())


@dataclass(frozen=True, eq=False)
class Assignment:
    """What a planner found.

    Attributes:
        release: Each node's release, or None if it found no assignment that holds.
        bound: A proven upper bound on `Horizon.objective`; minus infinity if no assignment can hold.
            The kernel says "optimal" when nothing whole lies between the objective and the bound.
        prices: What one more unit of each capacity would add to a relaxation's objective, if that is known.
        counts: The planner's own metrics.
        floors: For each of `Horizon.costs`, a proven lower bound among the assignments that are as good as this one
            in the costs before it. `bound`, too, need hold only among those that are as good in all the costs.
    """

    release: Ints | None
    bound: float = math.inf
    prices: FloatTable | None = None
    counts: Mapping[str, float] = field(default_factory=dict)
    floors: Sequence[float] = ()
