"""A stretch of effort in which better releases may still hide, and one step of work on it.

In the two-phase method (Ulungu and Teghem 1995), a stretch is the search region between two supported points.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.closure.cuts import Prices, Vertex, price
from nrpkit_plugins.algorithms.closure.part import Case
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.algorithms.proof.diagram import draw
from nrpkit_plugins.algorithms.proof.fixing import narrow
from nrpkit_plugins.algorithms.proof.labels import Region, best_releases

_DEEPENING = 2
_FIRST_STRIDE = 0.004


class Caps(NamedTuple):
    """The most states and labels in one layer."""

    states: int
    labels: int


@dataclass(frozen=True, eq=False)
class Stretch:
    """The releases of a case whose effort is from `low` to `high`.

    None lies above `top + slope × effort`, and those within `searched` of that line are accounted for.
    With `prices`, the line is final. Until then, the hull between the `corners` is still to be traced.
    """

    case: Case
    low: int
    high: int
    slope: float
    top: float
    searched: float
    corners: tuple[Vertex | None, Vertex | None] = (None, None)
    stride: float = 1.0
    prices: Prices | None = None
    depth: int = 0

    def gap(self, archive: Archive) -> tuple[float, int, int]:
        return archive.gap(self.slope, self.top, self.searched, self.low, self.high)

    def under(self, prices: Prices, /, **changes: object) -> Stretch:
        """Return this stretch with the line of `prices`."""
        return replace(self, slope=prices.slope, top=prices.top, searched=-prices.margin, **changes)  # type: ignore[arg-type]


@dataclass
class Step:
    """What a step found, and the stretches that it left. `wide` is one that was too much for a diagram."""

    found: list[Found] = field(default_factory=list)
    rest: list[Stretch] = field(default_factory=list)
    wide: Stretch | None = None
    branched: bool = False


@dataclass(frozen=True)
class Worker:
    """Works on stretches. It only reads the archive, so several threads may share it."""

    archive: Archive
    caps: Caps
    first_gap: float
    stop: Ints

    def advance(self, whole: Stretch) -> Step:
        step = Step()
        pending = [whole]
        while pending and not self.stop[0]:
            stretch = pending.pop()
            gap, low, high = stretch.gap(self.archive)
            if high < 0:
                continue
            stretch = replace(stretch, low=low, high=high)
            if stretch.prices is not None:
                self._search(stretch, stretch.prices, gap, step)
            elif stretch.depth:
                pending += self._trace(stretch, step)
            else:
                # The whole hull is traced a level at a time, so that an early stop leaves a well-spread front.
                step.rest += self._trace(stretch, step)
        # Work that was cut short proves nothing, though its releases are valid.
        return Step(step.found, [whole]) if self.stop[0] else step

    def solve(self, case: Case, prices: Prices, floor: float, low: int, high: int) -> Found | None:
        """Return what beats the archive in a window and reaches `floor` on the line's scale, unless it is too wide."""
        diagram = draw(case.part, prices, prices.top - floor, self.caps.states, self.stop)
        region = Region(prices.slope, floor, low, high)
        return diagram and best_releases(case, diagram, region, self.caps.labels, self.archive, self.stop)

    def _trace(self, stretch: Stretch, step: Step) -> list[Stretch]:
        """Cut a stretch at a further corner of the hull, or settle its line."""
        case = stretch.case
        (left, right) = stretch.corners
        slope = _next_slope(stretch)
        prices = price(case, slope, self.stop)
        corner = prices.vertex
        cut = math.floor(prices.vertex.effort)
        if corner.effort <= 2 * self.archive.limit:
            chosen = case.given(prices.halves >> 1)
            step.found.append(Found(np.array([chosen.effort]), np.array([chosen.value]), chosen.base))
        # A cut costs as much as a small diagram, so a stretch of the hull that is nearly straight is left whole.
        if left and right:
            bulge = prices.top - (left.value - slope * left.effort)
            if not left < corner < right or left.effort == right.effort or bulge <= 2 * prices.margin + self.first_gap:
                return [stretch.under(prices, prices=prices)]
        stride = 4 * stretch.stride
        left = left or (Vertex(case.effort, case.value) if stride >= 1 else None)
        below = stretch.under(prices, high=min(stretch.high, cut), corners=(left, corner), stride=stride)
        above = stretch.under(prices, low=max(stretch.low, cut + 1), corners=(corner, right), stride=stride)
        # Past the corner that a level line touches, there is no hull left to trace.
        return [below, above if right or slope else replace(above, prices=prices)]

    def _search(self, stretch: Stretch, prices: Prices, gap: float, step: Step) -> None:
        """Find the best releases near the line, looking a little deeper each time; branch where that is too wide."""
        depth = gap if stretch.depth else min(gap, max(self.first_gap, _DEEPENING * stretch.searched))
        case = narrow(stretch.case, prices, depth, self.stop)
        if case is not None:
            floor = stretch.top - depth - prices.margin
            prices = price(case, stretch.slope, self.stop)
            found = self.solve(case, prices, floor, stretch.low, stretch.high)
            if found is None and not stretch.depth:
                step.wide = stretch
                return
            if found is None:
                step.rest += _branches(stretch, case, prices)
                step.branched = True
                return
            step.found.append(found)
        if depth < gap:
            step.rest.append(replace(stretch, searched=depth))


def _next_slope(stretch: Stretch) -> float:
    """Return the chord's slope or, while a corner is unknown, a slope a stride towards it."""
    left, right = stretch.corners
    if left and right and right.effort > left.effort:
        return max(0.0, (right.value - left.value) / (right.effort - left.effort))
    return stretch.slope * max(0.0, 1 + stretch.stride * (bool(right) - bool(left)))


def _branches(stretch: Stretch, case: Case, prices: Prices) -> list[Stretch]:
    """Split on a node that is both central to the flow, which moves the hull, and a hub, which narrows the diagram."""
    part = case.part

    def per_node(per_link: np.ndarray) -> np.ndarray:
        return np.diff(np.append(0, np.cumsum(per_link))[part.start[::2]])

    onward = np.minimum(np.diff(part.start[::2])[part.other >> 1] - 1, 3)
    score = (per_node(prices.toll) + np.abs(part.value).mean() / 10) * (per_node(onward) + 0.01)
    node = int(np.lexsort((part.effort, score))[-1])
    # A branch's hull is close to its parent's, so tracing starts from the same slope.
    branch = replace(stretch, prices=None, corners=(None, None), stride=_FIRST_STRIDE, depth=stretch.depth + 1)
    return [replace(branch, case=case.assuming(2 * node + side)) for side in (0, 1)]
