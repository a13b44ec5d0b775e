"""Plain changes to a release, such as a planner would make by hand."""

from collections.abc import Sequence

import numpy as np

from nrpkit import Front
from nrpkit.plugin import Graph
from nrpkit.toolkit import Bools, neighbours


def held_by(front: Front, row: int) -> Bools:
    """Mark the requirements that one release of a front holds."""
    return np.unpackbits(front.packed[row], count=len(front.ids)).view(bool)


def of_requirements(graph: Graph) -> Bools:
    """Mark the nodes that hold a requirement. The others stand for what sets gain, lose or save."""
    return np.isin(np.arange(len(graph)), graph.node_of)


def completed(graph: Graph, chosen: Bools) -> Bools:
    """Given the nodes that hold requirements, set the others: just the shared work needed, and all gains earned."""
    is_requirement = of_requirements(graph)
    node, needed = graph.requires.T

    # Start with every gain, and no shared work.
    chosen = np.where(is_requirement, chosen, graph.effort == 0)
    # Add the shared work that a chosen node needs.
    chosen[needed[chosen[node] & ~is_requirement[needed]]] = True
    # Drop the gains whose requirements are not all in.
    chosen[node[~chosen[needed]]] = False
    # Of two gains that exclude each other, either will do.
    clashes = graph.guards[chosen[graph.guards].all(axis=1)]
    chosen[clashes.max(axis=1)] = False
    return chosen


def over_nodes(graph: Graph, requirements: Bools) -> Bools:
    """Turn a release over the requirements into one over the nodes."""
    # A pinned requirement has the node -1 or -2, so two spare places at the end take those.
    chosen = np.zeros(len(graph) + 2, bool)
    chosen[graph.node_of] = requirements
    return completed(graph, chosen[:-2])


class Mender:
    """Forces one node the other way, and drops what brings least for its effort until the release fits again."""

    def __init__(self, graph: Graph, release: Bools) -> None:
        self._graph = graph
        self._release = release
        self._needs = neighbours(graph.requires, len(graph))
        self._needed_by = neighbours(graph.requires[:, ::-1], len(graph))
        self._excludes = neighbours(graph.guards, len(graph))

        # What nothing in the release needs is dropped first, and of that what brings least for its effort.
        costly = np.flatnonzero(release & (graph.effort > 0))
        is_needed = np.isin(costly, graph.requires[release[graph.requires[:, 0]], 1])
        merit = graph.satisfaction[costly] / graph.effort[costly]
        self._drop_order = costly[np.lexsort((merit, is_needed))].tolist()

    def flipped(self, node: int) -> Bools | None:
        """Return the release with a node the other way, or None if it cannot be made to fit."""
        graph = self._graph
        release = self._release.copy()
        if release[node]:
            self._flip(release, node, self._needed_by)
            return release

        for added in self._flip(release, node, self._needs):
            for excluded in self._excludes[added]:
                if release[excluded]:
                    self._flip(release, excluded, self._needed_by)

        excess = int(graph.effort @ release) - graph.limit
        for candidate in self._drop_order:
            if excess <= 0 or not release[node]:
                break
            if release[candidate]:
                dropped = self._flip(release, candidate, self._needed_by)
                excess -= int(graph.effort[dropped].sum())
        return release if excess <= 0 else None

    def _flip(self, release: Bools, first: int, links: Sequence[Sequence[int]]) -> list[int]:
        """Flip a node and all that the links take along, and list them."""
        side = not release[first]
        release[first] = side
        reached = [first]
        for node in reached:
            for other in links[node]:
                if release[other] != side:
                    release[other] = side
                    reached.append(other)
        return reached
