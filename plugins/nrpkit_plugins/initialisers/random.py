import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.network.logic_sampling import draw
from nrpkit_plugins.machine.compiled.readiness import Compiled

# Chances held in memory at a time.
_CELLS = 20_000_000


class Random(Compiled):
    """Spreads releases over the range of effort: each draws its own chance of including a node, uniformly."""

    def initialise(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        chances = np.array_split(rng.random(size), min(size, 1 + size * len(graph) // _CELLS))
        drawn = [draw(graph, np.repeat(part[:, None], len(graph), 1), len(part), rng) for part in chances]
        return Population.join(drawn)
