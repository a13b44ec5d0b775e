from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.network.most_probable import most_probable
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Maxprob(Compiled):
    """Starts from the releases that are most probable under the prior."""

    def initialise(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        return most_probable(graph, model.conditional, size)
