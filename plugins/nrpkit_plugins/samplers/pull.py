from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Graph, Model, Population, option
from nrpkit.toolkit import FloatTable, Ints, Words, WordTable
from nrpkit_plugins.algorithms.network.structure import Network, allowed, network
from nrpkit_plugins.machine.compiled.bits import ONE, ZERO, has, put
from nrpkit_plugins.machine.compiled.chance import GOLDEN, new_stream, row_hash, uniform
from nrpkit_plugins.machine.compiled.kernels import helper, kernel
from nrpkit_plugins.machine.compiled.readiness import Compiled

# The slots for the hashes of releases drawn before. A newer hash overwrites an older one.
_MEMORY = 2**20
# The nodes that a jump looks at, to find an unlikely one.
_JUMP_TRIES = 20


@dataclass
class Pull(Compiled):
    """Logic sampling in which a node can pull in what it requires.

    A node without value is never drawn for itself: a node that needs it is drawn with its marginal chance
    and brings it along. A bundle of ten is then one draw, where `pls` needs ten lucky ones. Without such
    nodes, and with both parameters at 0, the distribution is that of `pls`.

    Attributes:
        jumps: The share of releases that start by pulling in a node that the model makes unlikely. That reaches
            a good requirement behind poor prerequisites, or behind a rival.
        redraws: How often to draw again, before scoring, when a release has been drawn before in this run.
    """

    jumps: float = option(0.3, low=0, high=1)
    redraws: int = option(8, low=0, high=100)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._seen = np.zeros(_MEMORY, np.uint64)

    def sample(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        conditional = np.ascontiguousarray(model.conditional, float)
        marginal = np.ascontiguousarray(model.marginal, float)
        stream = new_stream(rng)
        drawn = _draw(network(graph), conditional, marginal, size, self.jumps, self.redraws, self._seen, stream)
        return graph.count(Population(*drawn, len(graph)))


@kernel
def _draw(
    net: Network,
    conditional: FloatTable,
    marginal: FloatTable,
    size: int,
    jumps: float,
    redraws: int,
    seen: Words,
    stream: int,
) -> tuple[WordTable, Ints, Ints]:
    nodes = len(net.effort)
    # The first `count` of `valued` are the nodes of value. One `pulls` if it has a parent without value.
    valued = np.empty(nodes, np.int64)
    pulls = np.zeros(nodes, np.bool_)
    count = 0
    for node in range(nodes):
        valued[count] = node
        count += net.satisfaction[node] > 0
        for at in range(net.parent_start[node], net.parent_start[node + 1]):
            pulls[node] |= net.satisfaction[net.parents[at]] <= 0

    bits = np.empty((size, max(1, (nodes + 63) // 64)), np.uint64)
    efforts = np.zeros(size, np.int64)
    satisfactions = np.zeros(size, np.int64)
    added = np.empty(nodes + 1, np.int64)
    counter = np.uint64(stream)
    for release in range(size):
        row = release * len(conditional) // size
        for _ in range(redraws + 1):
            for word in range(bits.shape[1]):
                bits[release, word] = ZERO
            effort = 0
            counter += GOLDEN

            # A jump starts from a node that the model makes unlikely.
            jumping = count > 0 and uniform(counter) < jumps
            for _ in range(_JUMP_TRIES if jumping else 0):
                counter += GOLDEN
                node = valued[int(uniform(counter) * count)]
                if marginal[row, node] < 0.5:
                    effort += _add(net, bits, release, node, net.limit, added)
                    break

            for node in valued[:count]:
                counter += GOLDEN
                if pulls[node]:
                    wanted = uniform(counter) < marginal[row, node]
                else:
                    wanted = net.automatic[node] or uniform(counter) < conditional[row, node]
                    wanted = wanted and allowed(net, bits, release, node)
                if wanted and not has(bits, release, node):
                    effort += _add(net, bits, release, node, net.limit - effort, added)

            # What was pulled in late may complete a bundle that was passed over.
            for node in valued[:count]:
                if net.automatic[node] and not has(bits, release, node):
                    put(bits, release, node, allowed(net, bits, release, node))

            code = row_hash(bits, release)
            slot = np.int64(code >> ONE) & (len(seen) - 1)
            if seen[slot] != code:
                seen[slot] = code
                break

        efforts[release] = effort
        for node in range(nodes):
            satisfactions[release] += net.satisfaction[node] * has(bits, release, node)
    return bits, efforts, satisfactions


@helper
def _add(net: Network, bits: WordTable, release: int, node: int, room: int, added: Ints) -> int:
    """Add a node with all that it still needs, unless that meets a rival or exceeds `room`. Return the effort."""
    put(bits, release, node, True)
    added[0] = node
    done = 0
    count = 1
    effort = 0
    possible = True
    while done < count and possible:
        current = added[done]
        done += 1
        effort += net.effort[current]
        possible = effort <= room
        for at in range(net.rival_start[current], net.rival_start[current + 1]):
            possible &= not has(bits, release, net.rivals[at])
        for at in range(net.parent_start[current], net.parent_start[current + 1]):
            added[count] = net.parents[at]
            count += not has(bits, release, net.parents[at])
            put(bits, release, net.parents[at], True)

    if possible:
        return effort
    for at in range(count):
        put(bits, release, added[at], False)
    return 0
