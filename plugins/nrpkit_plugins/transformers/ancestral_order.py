import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Graph
from nrpkit_plugins.algorithms.links.structure import ancestral_order


class AncestralOrder:
    """Puts each node after the nodes that it requires, and otherwise keeps the input's order."""

    def transform(self, graph: Graph) -> Graph:
        order = ancestral_order(len(graph), graph.requires)
        if len(order) < len(graph):
            raise NrpkitError("The graph has a cycle: put combinations before ancestral_order in transformers.")
        return graph.contract(np.argsort(order))
