"""The m-estimate (Cestnik 1990) of a network's probabilities."""

from __future__ import annotations

import numpy as np

from nrpkit.plugin import Graph, Model, Population
from nrpkit.toolkit import FloatTable, IntTable, WordTable
from nrpkit_plugins.algorithms.network.structure import Network, allowed_among, network, transpose_block
from nrpkit_plugins.machine.compiled.bits import ZERO
from nrpkit_plugins.machine.compiled.counting import count_ones
from nrpkit_plugins.machine.compiled.kernels import kernel


def estimate(graph: Graph, population: Population, groups: IntTable, m: float) -> Model:
    """Learn one network from each row of `groups`, which lists members of the population.

    A chance is (releases with the node + m / 2) / (releases that allow the node + m).
    """
    return Model(*_estimate(network(graph), np.ascontiguousarray(population.bits), groups, m))


@kernel
def _estimate(net: Network, bits: WordTable, groups: IntTable, m: float) -> tuple[FloatTable, FloatTable]:
    nodes = len(net.effort)
    words = bits.shape[1]
    rows, members = groups.shape
    conditional = np.empty((rows, nodes))
    marginal = np.empty((rows, nodes))

    # How many of a group's releases have each node, and how many allow it.
    chosen = np.empty(nodes, np.int64)
    open_to = np.empty(nodes, np.int64)
    # A word per node, with a bit for each of 64 releases.
    columns = np.empty(64 * words, np.uint64)
    for row in range(rows):
        for node in range(nodes):
            chosen[node] = 0
            open_to[node] = 0
        for first in range(0, members, 64):
            count = min(64, members - first)
            for word in range(words):
                block = columns[64 * word : 64 * word + 64]
                for member in range(64):
                    block[member] = bits[groups[row, first + member], word] if member < count else ZERO
                transpose_block(block)

            all_members = ~ZERO >> np.uint64(64 - count)
            for node in range(nodes):
                chosen[node] += count_ones(columns[node])
                open_to[node] += count_ones(allowed_among(net, columns, node, all_members))

        for node in range(nodes):
            weight = open_to[node] + m
            conditional[row, node] = (chosen[node] + m / 2) / weight if weight > 0 else 0.5
            marginal[row, node] = (chosen[node] + m / 2) / (members + m)
    return conditional, marginal
