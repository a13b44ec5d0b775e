import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.algorithms.greedy import on_the_way

# After the first, each order sees the satisfactions off by about this share.
_NOISE = 0.15
# Another order is drawn only while over this share of the last one's releases were new.
_FRESH = 0.1


class Greedy:
    """Takes the nodes by satisfaction for effort, and keeps each release on the way. Further orders add noise.

    Making an order costs no evaluation, since it uses only each node's own figures. Each release returned costs one.
    """

    def initialise(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        found = dict[bytes, np.ndarray]()
        values = graph.satisfaction.astype(float)
        while len(found) < size:
            before = len(found)
            releases = on_the_way(graph, values, size - before)
            found |= {np.packbits(release).tobytes(): release for release in releases}
            if len(found) - before <= _FRESH * len(releases):
                break
            values = graph.satisfaction * rng.lognormal(0, _NOISE, len(graph))
        return graph.evaluate(list(found.values()))
