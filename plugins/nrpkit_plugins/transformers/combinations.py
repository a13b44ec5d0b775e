import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import both_ways
from nrpkit_plugins.algorithms.links.structure import components


class Combinations:
    """Merges requirements that go together, and those that require each other in a cycle."""

    def transform(self, graph: Graph) -> Graph:
        # Going together is requiring each other, so one search also finds the cycles that merging would close.
        return graph.contract(components(len(graph), np.concatenate((graph.requires, both_ways(graph.together)))))
