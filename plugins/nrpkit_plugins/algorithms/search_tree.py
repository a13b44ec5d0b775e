"""Walking the binary tree of releases in ancestral order, with or without pruning."""

from __future__ import annotations

import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Context, Graph, Outcome, Population
from nrpkit.toolkit import Ints, WordTable
from nrpkit_plugins.algorithms.network.structure import Network, allowed, network
from nrpkit_plugins.machine.compiled.bits import has, put
from nrpkit_plugins.machine.compiled.kernels import kernel

# About a minute's work.
MOST_NODES = 10**10

# The steps between two looks at the clock, on a graph without links.
_STEPS = 2_000_000
# The entries of a walk's state. `_BROKEN_AT` is the first node that makes the branch invalid, or `_INTACT`.
_DEPTH, _EFFORT, _SATISFACTION, _BROKEN_AT, _NODES, _VALID = range(6)
_INTACT = 2**62


def refuse_if_large(solver: str, log2_nodes: float, context: Context) -> None:
    """Stop at once if a tree is out of reach. With a time limit, the user has asked for its first part only."""
    if log2_nodes > np.log2(MOST_NODES) and np.isinf(context.remaining()):
        raise NrpkitError(
            f"This instance is too large for {solver}: it would visit about 1e{log2_nodes * np.log10(2):.0f} nodes.\n"
            "Use solver=exact, which proves the same front, or set time_limit to get the best found by then."
        )


def enumerate_front(graph: Graph, context: Context, *, prune: bool) -> Outcome:
    """Visit the tree depth first, so memory holds one branch and the front."""
    front = graph.evaluate([False] * len(graph))
    branch = front.bits.copy()
    state = np.zeros(6, np.int64)
    state[_BROKEN_AT] = _INTACT
    state[_NODES] = 1
    steps = max(1, _STEPS * len(graph) // (1 + len(graph) + len(graph.requires) + len(graph.guards)))

    while state[_DEPTH] >= 0 and not context.expired():
        found = _walk(network(graph), branch, state, front.effort, front.satisfaction, prune, steps)
        if len(found[0]):
            front = (front + Population(*found, len(graph))).non_dominated()
        # The branch, read as a binary fraction, is the share of the tree that lies behind.
        share = sum(0.5 ** (node + 1) for node in range(30) if int(branch[0, 0]) >> node & 1)
        context.progress(share, "enumerating")

    counts = {"nodes": int(state[_NODES]), "valid_releases": int(state[_VALID])}
    return Outcome(front, optimal=bool(state[_DEPTH] < 0), counts=counts)


@kernel
def _walk(
    net: Network, branch: WordTable, state: Ints, efforts: Ints, satisfactions: Ints, prune: bool, steps: int
) -> tuple[WordTable, Ints, Ints]:
    """Take about `steps` steps on from `state`, and return the releases that beat the given front."""
    nodes = len(net.effort)
    room = 256 + len(efforts) // 4
    bits = np.empty((room, branch.shape[1]), np.uint64)
    found_effort = np.empty(room, np.int64)
    found_satisfaction = np.empty(room, np.int64)
    found = 0

    depth, effort, satisfaction, broken_at, visited, valid = state
    stop = visited + steps
    while depth >= 0 and visited < stop and found < room:
        # Leaving the remaining nodes out leads to a leaf.
        visited += nodes - depth
        if broken_at == _INTACT:
            valid += 1
            # A binary search, without branches, for the front's best release within this effort.
            low = 0
            span = len(efforts)
            while span > 1:
                half = span >> 1
                low += half * (efforts[low + half] <= effort)
                span -= half
            if satisfaction > satisfactions[low]:
                for word in range(branch.shape[1]):
                    bits[found, word] = branch[0, word]
                found_effort[found] = effort
                found_satisfaction[found] = satisfaction
                found += 1

        # Back up to the last node that is out, and put it in.
        depth = -1
        for node in range(nodes - 1, -1, -1):
            if has(branch, 0, node):
                put(branch, 0, node, False)
                effort -= net.effort[node]
                satisfaction -= net.satisfaction[node]
                broken_at = _INTACT if broken_at == node else broken_at
                continue
            visited += 1
            fits = effort + net.effort[node] <= net.limit and allowed(net, branch, 0, node)
            if fits or not prune:
                put(branch, 0, node, True)
                effort += net.effort[node]
                satisfaction += net.satisfaction[node]
                broken_at = broken_at if fits else min(broken_at, node)
                depth = node + 1
                break

    state[_DEPTH] = depth
    state[_EFFORT] = effort
    state[_SATISFACTION] = satisfaction
    state[_BROKEN_AT] = broken_at
    state[_NODES] = visited
    state[_VALID] = valid
    return bits[:found], found_effort[:found], found_satisfaction[:found]
