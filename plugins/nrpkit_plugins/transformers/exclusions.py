from dataclasses import replace

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import Bools, both_ways, neighbours, pairs
from nrpkit_plugins.algorithms.links.structure import ancestral_order, numbered


class Exclusions:
    """Turns each exclusion into two indicator parents, and removes the nodes that can never be chosen."""

    def transform(self, graph: Graph) -> Graph:
        guards = np.unique(np.vstack((graph.guards, both_ways(graph.excludes))), axis=0)
        graph = replace(graph, guards=guards, excludes=pairs())
        return graph.contract(numbered(~_impossible(graph), Graph.NEVER)) if len(graph.guards) else graph


def _impossible(graph: Graph) -> Bools:
    """Mark the nodes that need both ends of an exclusion, directly or not."""
    parents = neighbours(graph.requires, len(graph))
    rivals = neighbours(graph.guards, len(graph))

    # Python's integers serve as bit sets over the nodes that have a rival.
    bit = {node: place for place, node in enumerate(np.unique(graph.guards[:, 0]).tolist())}
    needs = [0] * len(graph)
    forbids = [0] * len(graph)
    for node in ancestral_order(len(graph), graph.requires):
        if rivals[node]:
            needs[node] = 1 << bit[node]
            forbids[node] = sum(1 << bit[rival] for rival in rivals[node])
        for parent in parents[node]:
            needs[node] |= needs[parent]
            forbids[node] |= forbids[parent]
    return np.array([bool(needed & forbidden) for needed, forbidden in zip(needs, forbids, strict=True)])
