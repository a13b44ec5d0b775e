"""Probabilistic logic sampling (Henrion 1988): each node is drawn after its parents."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Graph, Population
from nrpkit.toolkit import FloatTable, Ints, WordTable
from nrpkit_plugins.algorithms.network.structure import Network, allowed_among, network, transpose_block
from nrpkit_plugins.machine.compiled.bits import ONE, ZERO
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix, new_stream
from nrpkit_plugins.machine.compiled.kernels import kernel


def draw(graph: Graph, chances: FloatTable, size: int, rng: Generator) -> Population:
    """Draw `size` releases, an equal share from each row of conditional `chances`. O(size × nodes + links).

    A node is skipped once the effort left cannot pay for it, so every release is valid.
    """
    chances = np.ascontiguousarray(chances, dtype=float)
    drawn = _draw(network(graph), chances, size, new_stream(rng))
    return graph.count(Population(*drawn, len(graph)))


@kernel
def _draw(net: Network, chances: FloatTable, size: int, stream: int) -> tuple[WordTable, Ints, Ints]:
    nodes = len(net.effort)
    rows = len(chances)
    words = max(1, (nodes + 63) // 64)
    bits = np.empty((size, words), np.uint64)
    efforts = np.empty(size, np.int64)
    satisfactions = np.empty(size, np.int64)

    # Up to 64 releases of one row are drawn together. `columns` has a word per node, with a bit for each release.
    columns = np.zeros(64 * words, np.uint64)
    spent = np.empty(64, np.int64)
    gained = np.empty(64, np.int64)
    counter = np.uint64(stream)
    first = 0
    while first < size:
        row = first * rows // size
        end_of_row = ((row + 1) * size + rows - 1) // rows
        count = min(64, end_of_row - first)
        all_members = ~ZERO >> np.uint64(64 - count)
        for member in range(count):
            spent[member] = 0
            gained[member] = 0

        for node in range(nodes):
            wanted = allowed_among(net, columns, node, all_members)
            chance = 1.0 if net.automatic[node] else chances[row, node]
            if chance < 1:
                # Compare a random binary fraction per release with `chance`, digit by digit, until all differ.
                undecided = wanted
                wanted = ZERO
                digits = np.uint64(max(chance, 0.0) * 2.0**64)
                while undecided and digits:
                    counter += GOLDEN
                    lower = undecided & mix(counter)
                    undecided ^= lower
                    wanted |= lower & (ZERO - (digits >> np.uint64(63)))
                    digits <<= ONE

            taken = ZERO
            if wanted:
                effort = net.effort[node]
                satisfaction = net.satisfaction[node]
                room = net.limit - effort
                for member in range(count):
                    # `take` is 0 or 1, so its negative masks an amount without a branch.
                    take = (wanted >> np.uint64(member)) & np.uint64(spent[member] <= room)
                    spent[member] += effort & -np.int64(take)
                    gained[member] += satisfaction & -np.int64(take)
                    taken |= take << np.uint64(member)
            columns[node] = taken

        # Turn the word per node into a row per release.
        for node in range(nodes, 64 * words):
            columns[node] = ZERO
        for word in range(words):
            block = columns[64 * word : 64 * word + 64]
            transpose_block(block)
            for member in range(count):
                bits[first + member, word] = block[member]
        for member in range(count):
            efforts[first + member] = spent[member]
            satisfactions[first + member] = gained[member]
        first += count
    return bits, efforts, satisfactions
