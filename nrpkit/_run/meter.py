"""Counting the releases that a solver scores, and stopping it at the user's number."""

import math
from dataclasses import replace

import numpy as np

from nrpkit._model.graph import Graph
from nrpkit._model.population import Population

# Once the releases that are kept have so many cells (releases × nodes), the dominated ones are dropped.
_MOST_CELLS = 20_000_000


class EvaluationsSpent(BaseException):
    """A solver asked to score more releases than were left. Like KeyboardInterrupt, it passes `except Exception`."""


class Meter:
    """`graph` is the one to hand to the solver, and `count` the releases scored on it and on its contractions."""

    def __init__(self, graph: Graph, limit: int | None) -> None:
        self.count = 0
        self.limit = math.inf if limit is None else limit
        self.graph = replace(graph, _counter=self._add)
        self._scored = [graph.evaluate([False] * len(graph))]
        self._cells = 0

    def best(self) -> Population:
        """Return the front of the valid releases that were scored within the limit."""
        scored = Population.join(self._scored)
        selected = scored.selected
        valid = scored.effort <= self.graph.limit
        for links, other_must_be_in in ((self.graph.requires, True), (self.graph.guards, False)):
            # A thousand links at a time, to bound the size of the tables.
            for some in np.array_split(links, 1 + len(links) // 1000):
                node, other = some.T
                broken = selected[:, node] & (selected[:, other] != other_must_be_in)
                valid &= ~broken.any(axis=1)
        return scored[valid].non_dominated()

    def _add(self, graph: Graph, scored: Population) -> None:
        within = int(min(len(scored), self.limit - self.count))
        self.count += within
        if self.limit < math.inf and graph is self.graph:
            # A solver that oversteps the limit is stopped before it returns, so these may become its answer.
            self._scored.append(scored[:within])
            self._cells += within * max(len(graph), 200)
            if self._cells > _MOST_CELLS:
                self._scored = [self.best()]
                self._cells = 0
        if within < len(scored):
            raise EvaluationsSpent
