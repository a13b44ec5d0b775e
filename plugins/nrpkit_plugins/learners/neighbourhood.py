from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population, option
from nrpkit_plugins.algorithms.network.estimation import estimate
from nrpkit_plugins.machine.compiled.readiness import Compiled


@dataclass
class Neighbourhood(Compiled):
    """Learns a network around each of some random releases, from their neighbours in effort.

    Cheap and dear releases then no longer share one set of probabilities.

    Attributes:
        size: The releases in a neighbourhood.
        centres: The neighbourhoods per iteration.
    """

    size: int = option(7, low=1, high=10_000)
    centres: int = option(16, low=1, high=1000)

    def learn(self, graph: Graph, population: Population, m: float, rng: Generator) -> Model:
        size = min(self.size, len(population))
        centres = rng.integers(len(population), size=self.centres)
        first = (centres - size // 2).clip(0, len(population) - size)
        by_effort = population.effort.argsort(kind="stable")
        groups = by_effort[first[:, None] + np.arange(size)]

        # The prior flips each node with a chance of about m / (2 × size). Scaled so, m is the expected number
        # of flips in a release, however large the graph.
        choices = max(1, int(np.count_nonzero(graph.satisfaction)))
        return estimate(graph, population, groups, m * 2 * size / choices)
