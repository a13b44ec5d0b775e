from __future__ import annotations

import numpy as np
from numpy.random import Generator

from nrpkit._support.arrays import FloatTable, Ints, WordTable
from nrpkit.plugin import Graph, Model, Population
from nrpkit_plugins.shared.compiled import Compiled, has, helper, kernel, mix, put
from nrpkit_plugins.shared.logic_sampling import GOLDEN, new_stream
from nrpkit_plugins.shared.network import Network, allowed, network


class Pull(Compiled):
    """Logic sampling in which a node without value is not drawn, but pulled in by a node that needs it.

    A bundle of ten requirements is then one draw, where `pls` needs ten lucky ones. A node that has such
    a parent is drawn with its marginal chance. Without such nodes, the distribution is that of `pls`.
    """

    def sample(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        tables = (np.ascontiguousarray(table, dtype=float) for table in (model.conditional, model.marginal))
        return Population(*_draw(network(graph), *tables, size, new_stream(rng)), len(graph))


@kernel
def _draw(
    net: Network, conditional: FloatTable, marginal: FloatTable, size: int, stream: int
) -> tuple[WordTable, Ints, Ints]:
    nodes = len(net.effort)
    valued, pulls, count = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_), 0
    for node in range(nodes):
        valued[count] = node
        count += net.satisfaction[node] > 0
        for at in range(net.parent_start[node], net.parent_start[node + 1]):
            pulls[node] |= net.satisfaction[net.parents[at]] <= 0
    bits = np.zeros((size, max(1, (nodes + 63) // 64)), np.uint64)
    efforts, satisfactions = np.zeros(size, np.int64), np.zeros(size, np.int64)
    added, counter = np.empty(nodes + 1, np.int64), np.uint64(stream)
    for release in range(size):
        row = release * len(conditional) // size
        for node in valued[:count]:
            counter += GOLDEN
            luck = np.int64(mix(counter) >> np.uint64(11)) * 2.0**-53
            if pulls[node]:
                wanted = luck < marginal[row, node]
            else:
                wanted = (net.automatic[node] or luck < conditional[row, node]) and allowed(net, bits, release, node)
            if wanted:
                effort, satisfaction = _add(net, bits, release, node, net.limit - efforts[release], added)
                efforts[release] += effort
                satisfactions[release] += satisfaction
        for node in valued[:count]:
            if net.automatic[node] and not has(bits, release, node) and allowed(net, bits, release, node):
                put(bits, release, node, True)
                satisfactions[release] += net.satisfaction[node]
    return bits, efforts, satisfactions


@helper
def _add(net: Network, bits: WordTable, release: int, node: int, room: int, added: Ints) -> tuple[int, int]:
    """Add a node with all that it still needs, unless that meets a rival or exceeds `room`. Return what it brings."""
    put(bits, release, node, True)
    added[0], done, count, effort, satisfaction, possible = node, 0, 1, 0, 0, True
    while done < count and possible:
        current = added[done]
        done, effort, satisfaction = done + 1, effort + net.effort[current], satisfaction + net.satisfaction[current]
        possible = effort <= room
        for at in range(net.rival_start[current], net.rival_start[current + 1]):
            possible &= not has(bits, release, net.rivals[at])
        for at in range(net.parent_start[current], net.parent_start[current + 1]):
            added[count] = net.parents[at]
            count += not has(bits, release, net.parents[at])
            put(bits, release, net.parents[at], True)
    if possible:
        return effort, satisfaction
    for at in range(count):
        put(bits, release, added[at], False)
    return 0, 0
