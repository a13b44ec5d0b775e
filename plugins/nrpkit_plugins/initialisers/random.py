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
        batches = min(size, 1 + size * len(graph) // _CELLS)
        drawn = []
        for chances in np.array_split(rng.random(size), batches):
            by_node = np.repeat(chances[:, None], len(graph), axis=1)
            drawn.append(draw(graph, by_node, len(chances), rng))
        return Population.join(drawn)
