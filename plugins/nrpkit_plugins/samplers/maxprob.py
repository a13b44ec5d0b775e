from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.network.most_probable import most_probable
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Maxprob(Compiled):
    """Maximum probability search: returns the most probable releases, without chance."""

    def sample(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        return most_probable(graph, model.conditional, size)
