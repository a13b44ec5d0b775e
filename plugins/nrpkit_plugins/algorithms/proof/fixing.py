"""Fixing the nodes that cannot flip without losing more than the gap: reduced-cost fixing, with probing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Floats, Ints
from nrpkit_plugins.algorithms.closure.cuts import Prices
from nrpkit_plugins.algorithms.closure.part import FREE, Part, Subproblem, decide
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

# The link entries that one probe may look at. Giving up only leaves a node free.
_REACH = 1500
# Once this many more probes have given up than succeeded, the rest look only nearby.
_PATIENCE = 10


def narrow(subproblem: Subproblem, prices: Prices, gap: float, stop: Ints) -> Subproblem | None:
    """Return a smaller subproblem with every release that lies within `gap` of the line, or None if there is none."""
    state, possible = _fix(
        subproblem.part, prices.cost.copy(), prices.multiplier.copy(), prices.doubled_x, gap + prices.margin, stop
    )
    return subproblem.given(state) if possible else None


class _Probe(NamedTuple):
    """The costs and multipliers that probes shift about, and the scratch space of their breadth-first searches.

    Attributes:
        seen: For each node, the number of the last search that reached it.
        before: For each literal, the one from which it was reached.
        via: The entry of the link between the two, or `~entry` if the path draws on that link's multiplier.
    """

    cost: Floats
    multiplier: Floats
    state: Ints
    queue: Ints
    seen: Ints
    before: Ints
    via: Ints


@kernel
def _fix(part: Part, cost: Floats, multiplier: Floats, doubled_x: Ints, gap: float, stop: Ints) -> tuple[Ints, bool]:
    """Rule out each literal that costs more than `gap`, counting what it implies.

    A *probe* moves cost onto a literal from those that it leads to, along paths of links whose multipliers make up the
    difference. Every release's total loss stays the same, and no term becomes negative.

    Return each node's state, and whether any release is left.
    """
    nodes = len(doubled_x)
    state = np.full(nodes, FREE, np.int64)
    queue = np.empty(nodes + 1, np.int64)
    for literal in range(2 * nodes):
        free = state[literal >> 1] == FREE
        if cost[literal] > gap and free and not decide(part, state, literal ^ 1, queue):
            return state, False

    before = np.empty(2 * nodes, np.int64)
    via = np.empty(2 * nodes, np.int64)
    probe = _Probe(cost, multiplier, state, queue, np.zeros(nodes, np.int64), before, via)
    cheap = np.zeros(2 * nodes, np.bool_)
    search = 0
    patience = _PATIENCE
    for literal in range(2 * nodes):
        # What the cut itself has chosen costs nothing, so it needs no probe.
        if state[literal >> 1] != FREE or cheap[literal] or doubled_x[literal >> 1] == 2 * (literal & 1) or stop[0]:
            continue

        reach = _REACH if patience > 0 else _REACH // 20
        moved = True
        reached = 0
        while moved and reach > 0 and cost[literal] <= gap:
            search += 1
            reach, moved, reached = _gather_cost(part, probe, literal, gap, search, reach)

        if cost[literal] > gap:
            patience += 1
            if not decide(part, state, literal ^ 1, queue):
                return state, False
            continue

        if reach <= 0:
            patience -= 1
        if not moved:
            # The literals reached can all flip together at this cost, so their own probes would fail too.
            for at in range(reached):
                cheap[queue[at]] = True
    return state, True


@helper
def _gather_cost(part: Part, probe: _Probe, root: int, gap: float, search: int, reach: int) -> tuple[int, bool, int]:
    """Search outwards from a literal, and move to it the cost of each one met.

    Return the reach that is left, whether any cost moved, and how many literals are in the queue.
    """
    cost, multiplier, state, queue, seen, before, via = probe
    seen[root >> 1] = search
    queue[0] = root
    head = 0
    tail = 1
    moved = False
    while head < tail and reach > 0 and cost[root] <= gap:
        literal = queue[head]
        head += 1
        for at in range(part.start[literal & ~1], part.start[(literal | 1) + 1]):
            reach -= 1
            implies = part.start[literal] <= at < part.start[literal + 1]
            target = part.other[at] ^ implies
            # No node twice, so that no path draws on one multiplier twice.
            if seen[target >> 1] == search or state[target >> 1] == target & 1 or not (implies or multiplier[at] > 0):
                continue

            before[target] = literal
            via[target] = at if implies else ~at
            ruled_out = state[target >> 1] != FREE
            if not ruled_out:
                seen[target >> 1] = search
                queue[tail] = target
                tail += 1

            # A literal that is ruled out has more cost to give than any probe needs.
            amount = _bottleneck(probe, root, target, 2 * gap + 1 if ruled_out else cost[target])
            if amount <= 0:
                continue
            reach -= _augment(part, probe, root, target, amount)
            moved = True
            cost[target] -= 0.0 if ruled_out else amount
            cost[root] += amount
            if cost[root] > gap:
                break
    return reach, moved, tail


@helper
def _bottleneck(probe: _Probe, root: int, literal: int, amount: float) -> float:
    """Return how much of `amount` the multipliers on the path from a literal back to the root can carry."""
    while literal != root and amount > 0:
        if probe.via[literal] < 0:
            amount = min(amount, probe.multiplier[~probe.via[literal]])
        literal = probe.before[literal]
    return amount


@helper
def _augment(part: Part, probe: _Probe, root: int, literal: int, amount: float) -> int:
    """Change the multipliers on that path by `amount`, and return its length."""
    length = 0
    while literal != root:
        via = probe.via[literal]
        link = max(via, ~via)
        probe.multiplier[link] += amount if via >= 0 else -amount
        probe.multiplier[part.twin[link]] = probe.multiplier[link]
        literal = probe.before[literal]
        length += 1
    return length
