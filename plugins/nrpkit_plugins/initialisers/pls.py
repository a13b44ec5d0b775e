from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.network.logic_sampling import draw
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Pls(Compiled):
    """Draws from the prior by probabilistic logic sampling."""

    def initialise(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        return draw(graph, model.conditional, size, rng)
