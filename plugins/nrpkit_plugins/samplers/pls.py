from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.network.logic_sampling import draw
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Pls(Compiled):
    """Probabilistic logic sampling: draws each node after its parents."""

    def sample(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        return draw(graph, model.conditional, size, rng)
