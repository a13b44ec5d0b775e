"""Fixing the nodes that cannot flip without losing more than the gap."""

from __future__ import annotations

import numpy as np

from nrpkit._support.arrays import Floats, Ints
from nrpkit_plugins.shared.compiled import kernel
from nrpkit_plugins.solvers.exact.cuts import Prices
from nrpkit_plugins.solvers.exact.part import FREE, Case, Part, decide

# The links that one probe may look at. Giving up only leaves a node free.
_REACH = 1500
# Once this many more probes have given up than succeeded, the rest look only nearby.
_PATIENCE = 10


def narrow(case: Case, prices: Prices, gap: float, stop: Ints) -> Case | None:
    """Return a smaller case with every release that lies within `gap` of the line, or None if there is none."""
    state, possible = _fix(case.part, prices.cost.copy(), prices.toll.copy(), prices.halves, gap + prices.margin, stop)
    return case.given(state) if possible else None


@kernel
def _fix(part: Part, cost: Floats, toll: Floats, halves: Ints, gap: float, stop: Ints) -> tuple[Ints, bool]:
    """Rule out each literal that costs more than `gap`, counting what it implies.

    A probe moves cost onto the literal from those that it leads to, along paths of links whose tolls
    make up the difference. Every release's total loss stays the same, and no term becomes negative.
    """
    nodes, start, other, twin = len(halves), part.start, part.other, part.twin
    state, queue = np.full(nodes, FREE, np.int64), np.empty(nodes + 1, np.int64)
    for literal in range(2 * nodes):
        free = state[literal >> 1] == FREE
        if cost[literal] > gap and free and not decide(part, state, literal ^ 1, queue):
            return state, False

    seen, cheap = np.zeros(nodes, np.int64), np.zeros(2 * nodes, np.bool_)
    before, via = np.empty(2 * nodes, np.int64), np.empty(2 * nodes, np.int64)
    search, patience = 0, _PATIENCE
    for probe in range(2 * nodes):
        if state[probe >> 1] != FREE or cheap[probe] or halves[probe >> 1] == 2 * (probe & 1) or stop[0]:
            continue
        reach, moved, tail = _REACH if patience > 0 else _REACH // 20, True, 0
        while moved and reach > 0 and cost[probe] <= gap:
            search += 1
            seen[probe >> 1], queue[0], head, tail, moved = search, probe, 0, 1, False
            while head < tail and reach > 0 and cost[probe] <= gap:
                literal = queue[head]
                head += 1
                for at in range(start[literal & ~1], start[(literal | 1) + 1]):
                    reach -= 1
                    implies = start[literal] <= at < start[literal + 1]
                    target = other[at] ^ implies
                    # No node twice, so that no path draws on one toll twice.
                    if seen[target >> 1] == search or state[target >> 1] == target & 1 or not (implies or toll[at] > 0):
                        continue
                    before[target], via[target] = literal, at if implies else ~at
                    ruled_out = state[target >> 1] != FREE
                    if not ruled_out:
                        seen[target >> 1], queue[tail] = search, target
                        tail += 1
                    amount = 2 * gap + 1 if ruled_out else cost[target]
                    step = target
                    while step != probe and amount > 0:
                        if via[step] < 0:
                            amount = min(amount, toll[~via[step]])
                        step = before[step]
                    if amount <= 0:
                        continue
                    step, moved = target, True
                    while step != probe:
                        link = max(via[step], ~via[step])
                        toll[twin[link]] = toll[link] = toll[link] + (amount if via[step] >= 0 else -amount)
                        step, reach = before[step], reach - 1
                    cost[target] -= 0.0 if ruled_out else amount
                    cost[probe] += amount
                    if cost[probe] > gap:
                        break
        patience += 1 if cost[probe] > gap else -(reach <= 0)
        if cost[probe] > gap:
            if not decide(part, state, probe ^ 1, queue):
                return state, False
        elif not moved:
            # The literals reached can all flip together at this cost, so their own probes would fail too.
            for at in range(tail):
                cheap[queue[at]] = True
    return state, True
