"""Cycles, independent parts and orders of a set of links."""

import heapq

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import Ints, IntTable, neighbours

# Up to this many nodes, a table of what reaches what takes less time than importing SciPy.
_FEW = 100


def components(size: int, links: IntTable) -> Ints:
    """Number the strongly connected components by their first members. Give links both ways for plain ones."""
    if not len(links):
        return np.arange(size)
    found = _few_components(size, links) if size <= _FEW else _many_components(size, links)
    _, first, label = np.unique(found, return_index=True, return_inverse=True)
    return first.argsort().argsort()[label]


def _few_components(size: int, links: IntTable) -> Ints:
    """Label each node with the first of its component, from the transitive closure (Warshall's algorithm)."""
    reaches = np.eye(size, dtype=bool)
    reaches[links[:, 0], links[:, 1]] = True
    for via in range(size):
        reaches[reaches[:, via]] |= reaches[via]
    return (reaches & reaches.T).argmax(axis=1)


def _many_components(size: int, links: IntTable) -> Ints:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((np.ones(len(links), bool), (links[:, 0], links[:, 1])), shape=(size, size))
    return np.asarray(connected_components(matrix, connection="strong")[1])


def ancestral_order(size: int, requires: IntTable) -> list[int]:
    """List nodes after all that they require, and otherwise by number. Nodes in or after a cycle are missing."""
    waiting = np.bincount(requires[:, 0], minlength=size).tolist()
    dependents = neighbours(requires[:, ::-1], size)
    ready = [node for node in range(size) if not waiting[node]]
    order = []
    while ready:
        node = heapq.heappop(ready)
        order.append(node)
        for dependent in dependents[node]:
            waiting[dependent] -= 1
            if not waiting[dependent]:
                heapq.heappush(ready, dependent)
    return order


def numbered(kept: np.ndarray, otherwise: int) -> Ints:
    """Return consecutive numbers where `kept` is true, and `otherwise` elsewhere."""
    return np.where(kept, np.cumsum(kept) - 1, otherwise)


def exclusions(graph: Graph) -> IntTable:
    """List each exclusion once, where `guards` has it from both ends."""
    return graph.guards[graph.guards[:, 0] < graph.guards[:, 1]]
