"""Filling a release by satisfaction for effort."""

import heapq
from collections.abc import Iterator

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import BoolTable, Floats, neighbours, spread


def on_the_way(graph: Graph, values: Floats, most: int) -> BoolTable:
    """Fill a release greedily, and return up to `most` of the releases on the way, from the empty one to the full one.

    It takes O(links × log n).
    """
    parents = neighbours(graph.requires, len(graph))
    rivals = neighbours(graph.guards, len(graph))
    taken = _taken(graph, _by_merit(graph, values, parents), parents, rivals)

    step = np.full(len(graph), len(taken))
    step[taken] = np.arange(len(taken))
    # A node without effort joins the release before it.
    lengths = np.append(np.flatnonzero(graph.effort[taken]), len(taken))
    return step < lengths[spread(len(lengths), most), None]


def _by_merit(graph: Graph, values: Floats, parents: list[list[int]]) -> Iterator[int]:
    """Yield the nodes in groups, by falling value for effort (Horn 1972).

    The best group comes next, unless it needs another that is still waiting: then the two become one.
    """
    value = values.tolist()
    effort = (graph.effort + 1e-9).tolist()
    members = [[node] for node in range(len(graph))]
    needs = [list(own) for own in parents]
    group = list(range(len(graph)))
    done = [False] * len(graph)

    # An entry is stale once its group's size has changed.
    heap = [(-value[node] / effort[node], node, 1) for node in group]
    heapq.heapify(heap)
    while heap and heap[0][0] < 0:
        _, best, size = heapq.heappop(heap)
        if len(members[best]) != size or done[best]:
            continue

        while needs[best]:
            other = group[needs[best][-1]]
            if not done[other] and other != best:
                break
            needs[best].pop()

        if not needs[best]:
            done[best] = True
            yield from sorted(members[best])
            continue

        small, large = sorted((best, other), key=lambda one: len(members[one]))
        for node in members[small]:
            group[node] = large
        for column in (value, effort, members, needs):
            column[large] += column[small]
        members[small] = []
        heapq.heappush(heap, (-value[large] / effort[large], large, len(members[large])))


def _taken(graph: Graph, order: Iterator[int], parents: list[list[int]], rivals: list[list[int]]) -> list[int]:
    """Skip the nodes that do not fit, lack a parent or meet a rival."""
    # A dict serves as a set that keeps its order.
    taken = dict[int, None]()
    room = graph.limit
    efforts = graph.effort.tolist()
    for node in order:
        if efforts[node] > room:
            continue
        if all(one in taken for one in parents[node]) and taken.keys().isdisjoint(rivals[node]):
            taken[node] = None
            room -= efforts[node]
    return list(taken)
