"""A graph in the form that compiled code takes."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nrpkit.plugin import Graph
from nrpkit.toolkit import Bools, Ints, Words, WordTable
from nrpkit_plugins.machine.compiled.bits import has
from nrpkit_plugins.machine.compiled.kernels import helper


class Network(NamedTuple):
    """Node n has `parents[parent_start[n] : parent_start[n + 1]]`, and its `rivals` likewise."""

    effort: Ints
    satisfaction: Ints
    limit: int
    automatic: Bools
    parent_start: Ints
    parents: Ints
    rival_start: Ints
    rivals: Ints


@lru_cache(maxsize=1)
def network(graph: Graph) -> Network:
    return Network(graph.effort, graph.satisfaction, graph.limit, graph.automatic, *graph.parents, *graph.rivals)


@helper
def allowed(net: Network, bits: WordTable, row: int, node: int) -> bool:
    """Tell whether a release holds all of a node's parents and none of its rivals."""
    for at in range(net.parent_start[node], net.parent_start[node + 1]):
        if not has(bits, row, net.parents[at]):
            return False
    for at in range(net.rival_start[node], net.rival_start[node + 1]):  # noqa: SIM110 (Numba has no generators)
        if has(bits, row, net.rivals[at]):
            return False
    return True


@helper
def allowed_among(net: Network, columns: Words, node: int, releases: np.uint64) -> np.uint64:
    """Answer `allowed` for 64 releases at once, given a word per node. Later nodes count as undecided."""
    for at in range(net.parent_start[node], net.parent_start[node + 1]):
        releases &= columns[net.parents[at]]
    for at in range(net.rival_start[node], net.rival_start[node + 1]):
        if net.rivals[at] < node:
            releases &= ~columns[net.rivals[at]]
    return releases


@helper
def transpose_block(block: Words) -> None:
    """Transpose 64 × 64 bits in place: a word per release becomes a word per node, and back."""
    # Swap the two off-diagonal quarters of each square, for squares of 64 bits a side down to 2.
    side = 32
    mask = np.uint64(0xFFFFFFFF)
    while side:
        for start in range(0, 64, 2 * side):
            for row in range(start, start + side):
                moved = ((block[row] >> np.uint64(side)) ^ block[row + side]) & mask
                block[row + side] ^= moved
                block[row] ^= moved << np.uint64(side)
        side >>= 1
        mask ^= mask << np.uint64(side)
