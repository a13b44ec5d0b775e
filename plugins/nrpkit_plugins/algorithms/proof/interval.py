"""An interval of effort in which better releases may still hide, and one step of work on it.

In the two-phase method (Ulungu and Teghem 1995), an interval is the search region between two supported points.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.closure.cuts import Prices, Vertex, price
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.algorithms.proof.diagram import draw
from nrpkit_plugins.algorithms.proof.fixing import narrow
from nrpkit_plugins.algorithms.proof.labels import Region, best_releases

# Each search of an interval looks this many times as far below its line as the last.
_DEEPENING = 2
# The share by which a branch first changes its parent's slope.
_FIRST_STRIDE = 0.004


class Caps(NamedTuple):
    """The most states and labels in one layer."""

    states: int
    labels: int


class Gap(NamedTuple):
    """How far below its line an improvement may lie, and the efforts at which one may. `high` is -1 if none can."""

    size: float
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class Interval:
    """The releases of a subproblem whose effort is from `low` to `high`.

    Attributes:
        slope, top: No release lies above the line `top + slope × effort`.
        searched: The releases within this distance of the line are accounted for.
        corners: The corners of the hull on both sides, as far as they are known.
        stride: The share by which the slope is changed to find a corner that is not.
        prices: Set once the line is final. Until then, the hull between the corners is still to be traced.
        depth: 0 before it is cut into windows, then 1, and one more for each branching.
    """

    subproblem: Subproblem
    low: int
    high: int
    slope: float
    top: float
    searched: float
    corners: tuple[Vertex | None, Vertex | None] = (None, None)
    stride: float = 1.0
    prices: Prices | None = None
    depth: int = 0

    def gap(self, archive: Archive) -> Gap:
        return Gap(*archive.gap(self.slope, self.top, self.searched, self.low, self.high))

    def under(self, prices: Prices, /, **changes: object) -> Interval:
        """Return this interval with the line of `prices`."""
        return replace(self, slope=prices.slope, top=prices.top, searched=-prices.margin, **changes)  # type: ignore[arg-type]


@dataclass
class Step:
    """What a step found, and the intervals that it left. `wide` is one that was too much for a diagram."""

    found: list[Found] = field(default_factory=list)
    rest: list[Interval] = field(default_factory=list)
    wide: Interval | None = None
    branched: bool = False


@dataclass(frozen=True)
class Worker:
    """Works on intervals. It only reads the archive, so several threads may share it.

    `first_gap` is how far below its line an interval is searched at first.
    """

    archive: Archive
    caps: Caps
    first_gap: float
    stop: Ints

    def advance(self, whole: Interval) -> Step:
        """Trace or search an interval, as far as can be done before the archive must be updated."""
        step = Step()
        pending = [whole]
        while pending and not self.stop[0]:
            interval = pending.pop()
            gap, low, high = interval.gap(self.archive)
            if high < 0:
                continue

            interval = replace(interval, low=low, high=high)
            if interval.prices is not None:
                self._search(interval, interval.prices, gap, step)
            elif interval.depth:
                pending += self._trace(interval, step)
            else:
                # The whole hull is traced a level at a time, so that an early stop leaves a well-spread front.
                step.rest += self._trace(interval, step)

        # Work that was cut short proves nothing, though its releases are valid.
        return Step(step.found, [whole]) if self.stop[0] else step

    def solve(self, subproblem: Subproblem, prices: Prices, floor: float, low: int, high: int) -> Found | None:
        """Return what beats the archive in a window and has value − slope × effort ≥ floor, or None if too wide."""
        diagram = draw(subproblem.part, prices, prices.top - floor, self.caps.states, self.stop)
        if diagram is None:
            return None
        region = Region(prices.slope, floor, low, high)
        return best_releases(subproblem, diagram, region, self.caps.labels, self.archive, self.stop)

    def _trace(self, interval: Interval, step: Step) -> list[Interval]:
        """Cut an interval at a further corner of the hull, or settle its line."""
        subproblem = interval.subproblem
        left, right = interval.corners
        slope = _next_slope(interval)
        prices = price(subproblem, slope, self.stop)
        corner = prices.vertex
        if corner.effort <= 2 * self.archive.limit:
            chosen = subproblem.given(prices.doubled_x >> 1)
            step.found.append(Found(np.array([chosen.effort]), np.array([chosen.value]), chosen.base))

        # A cut costs as much as a small diagram, so a part of the hull that is nearly straight is left whole.
        if left and right:
            is_new = left < corner < right and left.effort != right.effort
            bulge = prices.top - (left.value - slope * left.effort)
            if not is_new or bulge <= 2 * prices.margin + self.first_gap:
                return [interval.under(prices, prices=prices)]

        stride = 4 * interval.stride
        if left is None and stride >= 1:
            left = Vertex(subproblem.effort, subproblem.value)
        cut = math.floor(corner.effort)
        below = interval.under(prices, high=min(interval.high, cut), corners=(left, corner), stride=stride)
        above = interval.under(prices, low=max(interval.low, cut + 1), corners=(corner, right), stride=stride)
        if right is None and slope == 0:
            # Past the corner that a level line touches, there is no hull left to trace.
            above = replace(above, prices=prices)
        return [below, above]

    def _search(self, interval: Interval, prices: Prices, gap: float, step: Step) -> None:
        """Find the best releases near the line, looking a little deeper each time; branch where that is too wide."""
        distance = gap if interval.depth else min(gap, max(self.first_gap, _DEEPENING * interval.searched))
        subproblem = narrow(interval.subproblem, prices, distance, self.stop)
        if subproblem is not None:
            floor = interval.top - distance - prices.margin
            prices = price(subproblem, interval.slope, self.stop)
            found = self.solve(subproblem, prices, floor, interval.low, interval.high)
            if found is None and not interval.depth:
                step.wide = interval
                return
            if found is None:
                step.rest += _branches(interval, subproblem, prices)
                step.branched = True
                return
            step.found.append(found)

        if distance < gap:
            step.rest.append(replace(interval, searched=distance))


def _next_slope(interval: Interval) -> float:
    """Return the chord's slope or, while a corner is unknown, a slope a stride towards it."""
    left, right = interval.corners
    if left and right and right.effort > left.effort:
        return max(0.0, (right.value - left.value) / (right.effort - left.effort))
    direction = bool(right) - bool(left)
    return interval.slope * max(0.0, 1 + interval.stride * direction)


def _branches(interval: Interval, subproblem: Subproblem, prices: Prices) -> list[Interval]:
    """Split on a node that is both central to the flow, which moves the hull, and a hub, which narrows the diagram."""
    part = subproblem.part

    def per_node(per_link: np.ndarray) -> np.ndarray:
        return np.diff(np.append(0, np.cumsum(per_link))[part.start[::2]])

    degree = np.diff(part.start[::2])
    # The further links of the node at each link's other end, counted up to three.
    onward = np.minimum(degree[part.other >> 1] - 1, 3)
    flow = per_node(prices.multiplier) + np.abs(part.value).mean() / 10
    score = flow * (per_node(onward) + 0.01)
    node = int(np.lexsort((part.effort, score))[-1])

    # A branch's hull is close to its parent's, so tracing starts from the same slope.
    branch = replace(interval, prices=None, corners=(None, None), stride=_FIRST_STRIDE, depth=interval.depth + 1)
    return [replace(branch, subproblem=subproblem.assuming(2 * node + side)) for side in (0, 1)]
