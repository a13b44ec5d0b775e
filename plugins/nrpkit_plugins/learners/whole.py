import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.network.estimation import estimate
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Whole(Compiled):
    """Learns one network from the whole population, as the paper does."""

    def learn(self, graph: Graph, population: Population, m: float, rng: Generator) -> Model:
        return estimate(graph, population, np.arange(len(population))[None], m)
