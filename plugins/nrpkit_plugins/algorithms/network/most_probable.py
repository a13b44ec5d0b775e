"""Maximum probability search (Poole 1993), bounded in time and memory.

Best-first search on the probability of a prefix is breadth-first on these networks. Here a prefix is
ranked by its probability times an optimistic bound on the rest, and only a beam of the best is extended.
The result is exactly the most probable releases if the beam holds every prefix, or if the bound is
exact: no node has two parents or a rival, and the limit does not bind.
"""

from __future__ import annotations

import numpy as np

from nrpkit.plugin import Graph, Population
from nrpkit.toolkit import Floats, FloatTable, Ints, WordTable, at_most
from nrpkit_plugins.algorithms.network.structure import Network, allowed, network
from nrpkit_plugins.machine.compiled.bits import put
from nrpkit_plugins.machine.compiled.chance import uniform
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

# The least width of the beam, over all rows; and the most releases × nodes.
_NARROWEST = 256
_MOST_CELLS = 20_000_000


def most_probable(graph: Graph, chances: FloatTable, size: int) -> Population:
    """Return up to `size` distinct releases within the limit, an equal share from each row, most probable first."""
    at_most(size * len(graph), _MOST_CELLS, "cells for maxprob (population × nodes)", "Lower eda.population.")
    # Each row's first release, rounded up.
    firsts = -(-np.arange(len(chances) + 1) * size // len(chances))
    shares = np.diff(firsts)

    found = []
    for row, share in zip(chances, shares.tolist(), strict=True):
        if share:
            width = max(2 * share, _NARROWEST // len(chances))
            bits, effort, satisfaction, cost = _search(network(graph), np.clip(row, 1e-12, 1 - 1e-12), width)
            best = np.argsort(cost, kind="stable")[: min(share, np.isfinite(cost).sum())]
            found.append(Population(bits, effort, satisfaction, len(graph))[best])
    return graph.count(Population.join(found))


@kernel
def _search(net: Network, chance: Floats, width: int) -> tuple[WordTable, Ints, Ints, Floats]:
    """Return a beam of `width` releases, with their costs. A row that holds none costs infinitely much."""
    nodes = len(net.effort)
    # Costs are negative logarithms, less the least that the node's subtree must cost in any case.
    cost_in = np.zeros(nodes)
    cost_out = np.zeros(nodes)
    least = np.zeros(nodes)
    for node in range(nodes - 1, -1, -1):
        if not net.automatic[node]:
            cost_in[node] -= np.log(chance[node])
            cost_out[node] = -np.log(1 - chance[node])
        if _counted_ahead(net, node):
            least[node] = min(cost_in[node], cost_out[node])
            if net.parent_start[node] < net.parent_start[node + 1]:
                cost_in[net.parents[net.parent_start[node]]] += least[node]

    # The beam has a row for each prefix.
    bits = np.zeros((width, max(1, (nodes + 63) // 64)), np.uint64)
    effort = np.zeros(width, np.int64)
    satisfaction = np.zeros(width, np.int64)
    cost = np.zeros(width)
    count = 1
    # Branch `2 * row` leaves the next node out, and `2 * row + 1` takes it.
    costs = np.empty(2 * width)
    ranks = np.empty(2 * width)
    scratch = np.empty(2 * width)
    free = np.empty(width, np.int64)
    for node in range(nodes):
        for row in range(count):
            costs[2 * row] = cost[row]
            costs[2 * row + 1] = np.inf
            if allowed(net, bits, row, node):
                costs[2 * row] = np.inf if net.automatic[node] else cost[row] + cost_out[node] - least[node]
                if effort[row] + net.effort[node] <= net.limit:
                    costs[2 * row + 1] = cost[row] + cost_in[node] - least[node]

        for branch in range(2 * count):
            # A fixed jitter breaks ties evenly; the prior has little else.
            jitter = uniform(np.uint64(node * 2 * width + branch + 1))
            ranks[branch] = costs[branch] + 1e-7 * jitter
            scratch[branch] = ranks[branch]
        worst = min(_smallest(scratch, 2 * count, width), 1e300)

        # A row is free if neither of its branches is among the best.
        vacant = 0
        for row in range(width - 1, -1, -1):
            if row >= count or min(ranks[2 * row], ranks[2 * row + 1]) > worst:
                free[vacant] = row
                cost[row] = np.inf
                vacant += 1

        # A prefix with one good branch stays in its row. With two, it is copied to a free row, which takes the node.
        extended = count
        for row in range(count):
            stays_out = ranks[2 * row] <= worst
            goes_in = ranks[2 * row + 1] <= worst
            target = row
            if stays_out:
                cost[row] = costs[2 * row]
                if not goes_in or not vacant:
                    continue
                vacant -= 1
                target = free[vacant]
                extended = max(extended, target + 1)
                for word in range((node >> 6) + 1):
                    bits[target, word] = bits[row, word]
            if goes_in:
                put(bits, target, node, True)
                effort[target] = effort[row] + net.effort[node]
                satisfaction[target] = satisfaction[row] + net.satisfaction[node]
                cost[target] = costs[2 * row + 1]
        count = extended
    return bits[:count], effort[:count], satisfaction[:count], cost[:count]


@helper
def _counted_ahead(net: Network, node: int) -> bool:
    """Tell whether a node is sure to be open for choice once its one parent, if it has any, is in."""
    parents = net.parent_start[node + 1] - net.parent_start[node]
    return parents <= 1 and net.rival_start[node] == net.rival_start[node + 1]


@helper
def _smallest(values: Floats, count: int, rank: int) -> float:
    """Return the `rank`-th smallest of the first `count` values, reordering them. Infinite if there are fewer."""
    if rank >= count:
        return np.inf

    # Quickselect. Each round moves the values below the pivot to the front, and then those that equal it.
    low = 0
    high = count
    while True:
        pivot = values[(low + high) // 2]
        below = low
        for at in range(low, high):
            value = values[at]
            values[at] = values[below]
            values[below] = value
            below += value < pivot
        if rank <= below:
            high = below
            continue

        low = below
        for at in range(below, high):
            value = values[at]
            values[at] = values[low]
            values[low] = value
            low += value == pivot
        if rank <= low:
            return pivot
