"""Minimum cuts: for a slope, a line that no release lies above, and what each choice loses against it.

Give every link a toll of zero or more. For any release of the part,

    value − slope × effort = top − (costs of its literals) − (tolls of the links with neither literal)

where no cost is negative. That holds for any tolls, so no proof rests on the flow being maximal.
A maximum flow only makes `top` as low as it can be.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit._support.arrays import Floats, Ints
from nrpkit_plugins.shared.compiled import helper, kernel
from nrpkit_plugins.solvers.exact.part import Case, Part

# Rounding errors are a hundred times smaller than this share of the sums involved, or more.
_MARGIN = 1e-10


class Vertex(NamedTuple):
    """A corner of the convex hull."""

    effort: float
    value: float


class Prices(NamedTuple):
    """`cost` is per literal and `toll` per entry. `halves` is twice the best choice: 1 marks an undecided node."""

    slope: float
    top: float
    margin: float
    cost: Floats
    toll: Floats
    halves: Ints
    vertex: Vertex


def price(case: Case, slope: float, stop: Ints) -> Prices:
    """Maximise value − slope × effort over a case, with exclusions relaxed to halves."""
    toll, halves = _flow(case.part, slope, stop)
    cost, top, scale, effort, value = _costs(case.part, slope, toll, halves)
    margin = _MARGIN * (scale + abs(case.value) + slope * case.effort)
    vertex = Vertex(case.effort + effort, case.value + value)
    return Prices(slope, top + case.value - slope * case.effort, margin, cost, toll, halves, vertex)


@kernel
def _costs(part: Part, slope: float, toll: Floats, halves: Ints) -> tuple[Floats, float, float, float, float]:
    cost = np.empty(2 * len(part.effort))
    top = scale = effort = value = 0.0
    for node in range(len(part.effort)):
        gain_out, gain_in = 0.0, part.value[node] - slope * part.effort[node]
        scale += abs(part.value[node]) + slope * part.effort[node]
        for at in range(part.start[2 * node], part.start[2 * node + 2]):
            if at < part.start[2 * node + 1]:
                gain_out -= toll[at]
            else:
                gain_in -= toll[at]
            top += toll[at] / 2
            scale += toll[at]
        best = max(gain_out, gain_in)
        top += best
        cost[2 * node], cost[2 * node + 1] = best - gain_out, best - gain_in
        effort += part.effort[node] * (halves[node] / 2)
        value += part.value[node] * (halves[node] / 2)
    return cost, top, scale, effort, value


@kernel
def _flow(part: Part, slope: float, stop: Ints) -> tuple[Floats, Ints]:
    """Find a maximum closure by push-relabel, where each literal has an unlimited arc to those that it implies.

    Without exclusions the "in" literals suffice. With them, each side takes half the weight (roof duality).
    """
    nodes, start, other, twin = len(part.effort), part.start, part.other, part.twin
    size, mirrored = 2 * nodes, False
    for node in range(nodes):
        for at in range(start[2 * node + 1], start[2 * node + 2]):
            mirrored |= other[at] & 1 == 1
    excess, flow = np.zeros(size), np.zeros(len(other))
    for node in range(nodes):
        weight = part.value[node] - slope * part.effort[node]
        excess[2 * node + 1] = weight / 2 if mirrored else weight
        excess[2 * node] = -weight / 2 if mirrored else 0.0
    height, queue = np.empty(size, np.int64), np.empty(size + 1, np.int64)

    while True:
        _measure_heights(part, excess, flow, height, queue)
        head = tail = 0
        for literal in range(size):
            if excess[literal] > 0 and height[literal] < size:
                queue[tail] = literal
                tail += 1
        if tail == 0 or stop[0]:
            break
        relabels = 16 + nodes // 2
        while head != tail and relabels > 0:
            literal = queue[head]
            head = head + 1 if head < size else 0
            forward, backward = start[literal + 1] - start[literal], start[literal ^ 1]
            arcs = forward + start[(literal ^ 1) + 1] - backward
            while excess[literal] > 0 and height[literal] < size:
                lowest = size
                for arc in range(arcs):
                    if arc < forward:
                        at = start[literal] + arc
                        target, amount = other[at] ^ 1, excess[literal]
                    else:
                        at = twin[backward + arc - forward]
                        target, amount = other[backward + arc - forward], min(excess[literal], flow[at])
                    if amount <= 0:
                        continue
                    if height[target] >= height[literal]:
                        lowest = min(lowest, height[target])
                        continue
                    flow[at] += amount if arc < forward else -amount
                    if excess[target] <= 0 < excess[target] + amount:
                        queue[tail] = target
                        tail = tail + 1 if tail < size else 0
                    excess[target] += amount
                    excess[literal] -= amount
                    if excess[literal] <= 0:
                        break
                if excess[literal] > 0:
                    height[literal] = lowest + 1
                    relabels -= 1

    toll, halves = np.empty(len(other)), np.empty(nodes, np.int64)
    for at in range(len(other)):
        toll[at] = flow[at] + flow[twin[at]]
    for node in range(nodes):
        inside = height[2 * node + 1] >= size
        halves[node] = inside + (height[2 * node] < size) if mirrored else 2 * inside
    return toll, halves


@helper
def _measure_heights(part: Part, excess: Floats, flow: Floats, height: Ints, queue: Ints) -> None:
    """Set each literal's distance to one that can take more flow. Those that reach none are the closure."""
    size, tail = len(excess), 0
    for literal in range(size):
        height[literal] = 0 if excess[literal] < 0 else size
        queue[tail] = literal
        tail += excess[literal] < 0
    head = 0
    while head < tail:
        literal = queue[head]
        head += 1
        for at in range(part.start[literal & ~1], part.start[(literal | 1) + 1]):
            own = part.start[literal] <= at < part.start[literal + 1]
            source = part.other[at] ^ own
            if height[source] == size and (not own or flow[at] > 0):
                height[source], queue[tail] = height[literal] + 1, source
                tail += 1
