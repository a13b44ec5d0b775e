"""Shrinking the graph first: a node without value is only ever worth having for the nodes that need it."""

from dataclasses import replace

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import Ints


def fold(graph: Graph) -> tuple[Graph, Ints]:
    """Return a graph with the same front, and where each node went.

    A node without value is dropped if nothing needs it, joins its dependent if it has just one,
    and joins any other such node with the same dependents.
    """
    valueless = np.flatnonzero(graph.satisfaction <= 0)
    if not len(valueless):
        return graph, np.arange(len(graph))

    start, dependents = replace(graph, requires=graph.requires[:, ::-1]).parents
    # A node's host is the node that it is merged into. Going backwards, its dependents have theirs already.
    host = list(range(len(graph)))
    host_for: dict[frozenset[int], int] = {frozenset(): Graph.NEVER}
    for node in valueless[::-1].tolist():
        own = dependents[start[node] : start[node + 1]].tolist()
        needed_by = frozenset([host[other] for other in own if host[other] != Graph.NEVER])
        host[node] = min(needed_by) if len(needed_by) == 1 else host_for.setdefault(needed_by, node)

    target = np.array(host)
    target[target >= 0] = np.unique(target[target >= 0], return_inverse=True)[1]
    return graph.contract(target), target
