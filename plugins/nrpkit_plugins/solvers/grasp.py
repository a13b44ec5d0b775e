from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Context, Graph, Model, Outcome, Population, option
from nrpkit.toolkit import Floats, Ints, WordTable
from nrpkit_plugins.algorithms.evolution.allowance import Allowance
from nrpkit_plugins.algorithms.evolution.sizes import even_odds
from nrpkit_plugins.algorithms.network.structure import Network, allowed, network
from nrpkit_plugins.machine.compiled.bits import has, put
from nrpkit_plugins.machine.compiled.chance import GOLDEN, new_stream, uniform
from nrpkit_plugins.machine.compiled.kernels import helper, kernel
from nrpkit_plugins.machine.compiled.readiness import Compiled

# Steps × nodes in one call, for the solver to stay responsive.
_MOST_WORK = 50_000_000


@dataclass
class Grasp(Compiled):
    """Greedy randomised adaptive search (Feo and Resende 1995), by satisfaction for effort.

    Each start builds a release node by node, then tries swaps from a random point on the way. Every step of
    either phase is one evaluation.

    Attributes:
        candidates: Each step adds one of this many best open nodes.
        swaps: The swaps tried after each start, per node of the release.
    """

    candidates: int = option(5, low=1, high=1000)
    swaps: float = option(1.0, low=0, high=1000)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        allowance = Allowance(graph, context)
        by_merit = np.argsort(-_merit(graph), kind="stable")
        most = min(2 + round(len(graph) * (1 + self.swaps)), 2 + _MOST_WORK // max(1, len(graph)))

        def one_start(graph: Graph, _: Model, size: int, rng: Generator) -> Population:
            steps = _start(network(graph), by_merit, self.candidates, self.swaps, size, new_stream(rng))
            return Population(*steps, len(graph))

        found: list[Population] = []
        # The first start counts as iteration 0, and is made whatever the limits.
        iteration = -1
        while iteration < 0 or allowance.lasts():
            found.append(allowance.draw(one_start, even_odds(graph), allowance.batch(most)))
            found = [Population.join(found).non_dominated()]
            iteration += 1
            context.record(found[0])
        return Outcome(found[0], counts={"evaluations": allowance.spent, "iterations": iteration})


def _merit(graph: Graph) -> Floats:
    """Return satisfaction for effort. A node without value takes over a share of the value of those that need it."""
    value = graph.satisfaction.astype(float)
    start, parents = graph.parents
    for node in reversed(range(len(graph))):
        needed = parents[start[node] : start[node + 1]]
        value[needed[graph.satisfaction[needed] <= 0]] += max(0, value[node]) / max(1, len(needed))
    return value / np.maximum(graph.effort, 1e-9)


@kernel
def _start(
    net: Network, by_merit: Ints, candidates: int, swaps: float, size: int, stream: int
) -> tuple[WordTable, Ints, Ints]:
    """Return up to `size` releases: those of the construction from the empty one on, then those of the swaps."""
    bits = np.zeros((size, max(1, (len(by_merit) + 63) // 64)), np.uint64)
    effort = np.zeros(size, np.int64)
    satisfaction = np.zeros(size, np.int64)
    listed = np.empty(len(by_merit), np.int64)
    counter = np.uint64(stream)

    # Construction: each release is the one before, with one of the best open nodes.
    row = 1
    while row < size:
        count = _open(net, bits, row - 1, effort[row - 1], by_merit, listed, candidates)
        if count == 0:
            break
        counter += GOLDEN
        _copy(bits, effort, satisfaction, row - 1, row)
        _flip(net, bits, effort, satisfaction, row, listed[int(uniform(counter) * count)])
        row += 1

    # Local search: drop a node that nothing needs, add any open one, and go on from there if that is no worse.
    counter += GOLDEN
    current = int(uniform(counter) * row)
    for _ in range(min(size - row, round(swaps * current))):
        _copy(bits, effort, satisfaction, current, row)
        counter += GOLDEN
        count = _leaves(net, bits, row, listed)
        _flip(net, bits, effort, satisfaction, row, listed[int(uniform(counter) * count)])

        counter += GOLDEN
        count = _open(net, bits, row, effort[row], by_merit, listed, len(by_merit))
        _flip(net, bits, effort, satisfaction, row, listed[int(uniform(counter) * count)])
        if effort[row] <= effort[current] and satisfaction[row] >= satisfaction[current]:
            current = row
        row += 1
    return bits[:row], effort[:row], satisfaction[:row]


@helper
def _open(net: Network, bits: WordTable, row: int, spent: int, order: Ints, listed: Ints, most: int) -> int:
    """List the first nodes in `order` that a release could add, and return their number."""
    count = 0
    for node in order:
        if not has(bits, row, node) and spent + net.effort[node] <= net.limit and allowed(net, bits, row, node):
            listed[count] = node
            count += 1
            if count == most:
                break
    return count


@helper
def _leaves(net: Network, bits: WordTable, row: int, listed: Ints) -> int:
    """List the nodes of a release that no other in it needs, and return their number."""
    # `listed` first marks the nodes. A dependent comes after its parents, and so unmarks them.
    for node in range(len(listed)):
        listed[node] = has(bits, row, node)
        for at in range(net.parent_start[node], net.parent_start[node + 1] if listed[node] else 0):
            listed[net.parents[at]] = 0

    count = 0
    for node in range(len(listed)):
        if listed[node]:
            listed[count] = node
            count += 1
    return count


@helper
def _copy(bits: WordTable, effort: Ints, satisfaction: Ints, source: int, row: int) -> None:
    effort[row] = effort[source]
    satisfaction[row] = satisfaction[source]
    for word in range(bits.shape[1]):
        bits[row, word] = bits[source, word]


@helper
def _flip(net: Network, bits: WordTable, effort: Ints, satisfaction: Ints, row: int, node: int) -> None:
    sign = -1 if has(bits, row, node) else 1
    put(bits, row, node, sign > 0)
    effort[row] += sign * net.effort[node]
    satisfaction[row] += sign * net.satisfaction[node]
