"""Minimum cuts: for a slope, a line that no release lies above, and what each choice loses against it.

Give every link a Lagrange multiplier of zero or more (Geoffrion 1974). A link is *slack* in a release if neither of its
two conflicting literals holds there. For any release of the part,

    value − slope × effort = top − (costs of its literals) − (multipliers of its slack links)

where no cost is negative. That holds for any multipliers, so no proof rests on the flow being maximal.
A maximum flow only makes `top` as low as it can be.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Floats, Ints
from nrpkit_plugins.algorithms.closure.part import Part, Subproblem
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

# Rounding errors are a hundred times smaller than this share of the sums involved, or more.
_MARGIN = 1e-10


class Vertex(NamedTuple):
    """A corner of the convex hull."""

    effort: float
    value: float


class Prices(NamedTuple):
    """The result of a cut: no release lies above the line `top + slope × effort`.

    Attributes:
        margin: An allowance for rounding errors in `top` and in the costs.
        cost: Each literal's reduced cost.
        multiplier: The multiplier of each entry's link.
        doubled_x: Twice each node's value in the relaxation: 0 for out, 2 for in, and 1 for undecided. Its solution
            is always half-integral (Hammer, Hansen and Simeone 1984).
        vertex: The effort and value of that solution.
    """

    slope: float
    top: float
    margin: float
    cost: Floats
    multiplier: Floats
    doubled_x: Ints
    vertex: Vertex


def price(subproblem: Subproblem, slope: float, stop: Ints) -> Prices:
    """Maximise value − slope × effort over a subproblem. Two nodes that exclude each other may both be half in."""
    multiplier, doubled_x = _flow(subproblem.part, slope, stop)
    cost, top, scale, effort, value = _costs(subproblem.part, slope, multiplier, doubled_x)
    return Prices(
        slope=slope,
        top=top + subproblem.value - slope * subproblem.effort,
        margin=_MARGIN * (scale + abs(subproblem.value) + slope * subproblem.effort),
        cost=cost,
        multiplier=multiplier,
        doubled_x=doubled_x,
        vertex=Vertex(subproblem.effort + effort, subproblem.value + value),
    )


@kernel
def _costs(part: Part, slope: float, multiplier: Floats, doubled_x: Ints) -> tuple[Floats, float, float, float, float]:
    """Return the literals' costs, `top`, the sum of all that was added up, and the solution's effort and value."""
    cost = np.empty(2 * len(part.effort))
    top = 0.0
    scale = 0.0
    effort = 0.0
    value = 0.0
    for node in range(len(part.effort)):
        gain_out = 0.0
        gain_in = part.value[node] - slope * part.effort[node]
        scale += abs(part.value[node]) + slope * part.effort[node]
        for at in range(part.start[2 * node], part.start[2 * node + 2]):
            if at < part.start[2 * node + 1]:
                gain_out -= multiplier[at]
            else:
                gain_in -= multiplier[at]
            # Each link is met at both of its ends.
            top += multiplier[at] / 2
            scale += multiplier[at]

        best = max(gain_out, gain_in)
        top += best
        cost[2 * node] = best - gain_out
        cost[2 * node + 1] = best - gain_in
        effort += part.effort[node] * (doubled_x[node] / 2)
        value += part.value[node] * (doubled_x[node] / 2)
    return cost, top, scale, effort, value


@kernel
def _flow(part: Part, slope: float, stop: Ints) -> tuple[Floats, Ints]:
    """Find a maximum closure (Picard 1976) by push-relabel (Goldberg and Tarjan 1988).

    Each literal has an unlimited arc to those that it implies. Without exclusions the "in" literals suffice.
    With them, each side takes half the weight (roof duality).
    """
    nodes = len(part.effort)
    mirrored = _has_exclusions(part)
    size = 2 * nodes

    flow = np.zeros(len(part.other))
    excess = np.zeros(size)
    for node in range(nodes):
        weight = part.value[node] - slope * part.effort[node]
        excess[2 * node + 1] = weight / 2 if mirrored else weight
        excess[2 * node] = -weight / 2 if mirrored else 0.0

    height = np.empty(size, np.int64)
    queue = np.empty(size + 1, np.int64)
    while True:
        _measure_heights(part, excess, flow, height, queue)
        active = _queue_active(excess, height, queue)
        if active == 0 or stop[0]:
            break
        _discharge_queue(part, excess, flow, height, queue, active)

    multiplier = np.empty(len(flow))
    for at in range(len(flow)):
        multiplier[at] = flow[at] + flow[part.twin[at]]

    doubled_x = np.empty(nodes, np.int64)
    for node in range(nodes):
        inside = int(height[2 * node + 1] >= size)
        doubled_x[node] = inside + (height[2 * node] < size) if mirrored else 2 * inside
    return multiplier, doubled_x


@helper
def _has_exclusions(part: Part) -> bool:
    found = False
    for node in range(len(part.effort)):
        for at in range(part.start[2 * node + 1], part.start[2 * node + 2]):
            found |= part.other[at] & 1 == 1
    return found


@helper
def _queue_active(excess: Floats, height: Ints, queue: Ints) -> int:
    """List the literals whose excess can still go somewhere, and return their number."""
    count = 0
    for literal in range(len(excess)):
        if excess[literal] > 0 and height[literal] < len(excess):
            queue[count] = literal
            count += 1
    return count


@helper
def _discharge_queue(part: Part, excess: Floats, flow: Floats, height: Ints, queue: Ints, tail: int) -> None:
    """Push and relabel, first in first out, until the heights are worth measuring afresh."""
    size = len(excess)
    head = 0
    relabels = 16 + len(part.effort) // 2
    while head != tail and relabels > 0:
        literal = queue[head]
        head = head + 1 if head < size else 0
        while excess[literal] > 0 and height[literal] < size:
            lowest, tail = _push(part, excess, flow, height, queue, tail, literal)
            if excess[literal] > 0:
                height[literal] = lowest + 1
                relabels -= 1


@helper
def _push(
    part: Part, excess: Floats, flow: Floats, height: Ints, queue: Ints, tail: int, literal: int
) -> tuple[int, int]:
    """Send a literal's excess downhill. Return the lowest neighbour that is not downhill, and the queue's new end."""
    start = part.start
    size = len(excess)
    forward = start[literal + 1] - start[literal]
    backward = start[literal ^ 1]
    lowest = size
    for arc in range(forward + start[(literal ^ 1) + 1] - backward):
        # First come the unlimited arcs to the literals that this one implies, and then the arcs that undo flow.
        if arc < forward:
            at = start[literal] + arc
            target = part.other[at] ^ 1
            amount = excess[literal]
        else:
            at = part.twin[backward + arc - forward]
            target = part.other[backward + arc - forward]
            amount = min(excess[literal], flow[at])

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
    return lowest, tail


@helper
def _measure_heights(part: Part, excess: Floats, flow: Floats, height: Ints, queue: Ints) -> None:
    """Set each literal's distance to one that can take more flow. Those that reach none are the closure."""
    size = len(excess)
    tail = 0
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
                height[source] = height[literal] + 1
                queue[tail] = source
                tail += 1
