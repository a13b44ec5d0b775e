"""Plain changes to a release, such as a planner would make by hand."""

from collections.abc import Sequence

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import Bools, neighbours


def of_requirements(graph: Graph) -> Bools:
    """Mark the nodes that hold a requirement. The others stand for what sets gain, lose or save."""
    return np.isin(np.arange(len(graph)), graph.node_of)


def completed(graph: Graph, chosen: Bools) -> Bools:
    """Return a release over the nodes with just the work that it shares, and the gains that it earns."""
    real = of_requirements(graph)
    (node, needed) = graph.requires.T
    chosen = np.where(real, chosen, graph.effort == 0)
    chosen[needed[chosen[node] & ~real[needed]]] = True
    chosen[node[~chosen[needed]]] = False
    # Of two rival gains, either will do.
    chosen[graph.guards[chosen[graph.guards].all(axis=1)].max(axis=1)] = False
    return chosen


def over_nodes(graph: Graph, requirements: Bools) -> Bools:
    """Turn a release over the requirements into one over the nodes."""
    chosen = np.zeros(len(graph) + 2, bool)
    chosen[graph.node_of] = requirements
    return completed(graph, chosen[:-2])


class Mender:
    """Forces one node the other way, and drops what brings least for its effort until the release fits again."""

    def __init__(self, graph: Graph, release: Bools) -> None:
        self._graph = graph
        self._release = release
        self._parents = neighbours(graph.requires, len(graph))
        self._children = neighbours(graph.requires[:, ::-1], len(graph))
        self._rivals = neighbours(graph.guards, len(graph))
        costly = np.flatnonzero(release & (graph.effort > 0))
        needed = np.isin(costly, graph.requires[release[graph.requires[:, 0]], 1])
        self._spare = costly[np.lexsort((graph.satisfaction[costly] / graph.effort[costly], needed))].tolist()

    def flipped(self, node: int) -> Bools | None:
        graph = self._graph
        release = self._release.copy()
        if release[node]:
            self._spread(release, node, self._children)
            return release
        added = self._spread(release, node, self._parents)
        for rival in (rival for one in added for rival in self._rivals[one]):
            if release[rival]:
                self._spread(release, rival, self._children)
        excess = int(graph.effort @ release) - graph.limit
        for spare in self._spare:
            if excess <= 0 or not release[node]:
                break
            if release[spare]:
                excess -= int(graph.effort[self._spread(release, spare, self._children)].sum())
        return release if excess <= 0 else None

    def _spread(self, release: Bools, first: int, links: Sequence[Sequence[int]]) -> list[int]:
        """Flip a node and all that the links take along, and list them."""
        release[first] = side = not release[first]
        reached = [first]
        for node in reached:
            for other in links[node]:
                if release[other] != side:
                    release[other] = side
                    reached.append(other)
        return reached
