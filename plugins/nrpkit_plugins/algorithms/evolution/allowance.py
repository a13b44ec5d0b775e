"""The evaluations that a heuristic may spend."""

import math
from collections.abc import Callable

from numpy.random import Generator

from nrpkit.plugin import Context, Graph, Model, Population
from nrpkit_plugins.algorithms.evolution.sizes import paper_iterations, paper_population


class Allowance:
    """A budget of evaluations: the user's `evaluations`, or else as many as the paper's EDA gets.

    `fixed` tells that the user set the number.
    """

    def __init__(self, graph: Graph, context: Context) -> None:
        self._graph = graph
        self._context = context
        self.spent = 0
        self.fixed = context.evaluations_left() < math.inf
        usual = paper_population(graph) * (paper_iterations(graph) + 1)
        self.total = context.evaluations_left() if self.fixed else usual

    def lasts(self) -> bool:
        """Tell whether to go on, and show the progress."""
        self._context.progress(self.spent / self.total, "searching")
        return self.spent < self.total and not self._context.expired()

    def draw(self, make: Callable[[Graph, Model, int, Generator], Population], model: Model, size: int) -> Population:
        """Have a sampler or an initialiser score up to `size` releases, and count them if it did not."""
        size = int(min(size, self._context.evaluations_left()))
        before = self._context.evaluations()
        releases = make(self._graph, model, size, self._context.rng)

        if self._context.evaluations() == before:
            self._graph.count(releases)
        self.spent += max(len(releases), self._context.evaluations() - before)
        return releases

    def batch(self, size: int) -> int:
        """Return `size`, or what is left if that is less."""
        return int(min(size, self.total - self.spent))

    def counts(self, iterations: int, population: int) -> dict[str, int]:
        """Return the metrics that every evolutionary solver reports."""
        return {"evaluations": self.spent, "iterations": iterations, "population": population}
