"""A stretch of effort in which better releases may still hide, and one step of work on it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from nrpkit._support.arrays import Ints
from nrpkit_plugins.solvers.exact.archive import Archive, Found
from nrpkit_plugins.solvers.exact.cuts import Prices, Vertex, price
from nrpkit_plugins.solvers.exact.diagram import draw
from nrpkit_plugins.solvers.exact.fixing import narrow
from nrpkit_plugins.solvers.exact.labels import best_releases
from nrpkit_plugins.solvers.exact.part import Case

_DEEPENING = 2
_BULGE = 1.0


class Caps(NamedTuple):
    """The most states and labels in one layer."""

    states: int
    labels: int


@dataclass(frozen=True, eq=False)
class Stretch:
    """The releases of a case whose effort is from `low` to `high`.

    None lies above `top + slope × effort`, and those within `searched` of that line are accounted for.
    With `corners`, the hull between two of its points is still to be traced. With `prices`, the line is final.
    """

    case: Case
    low: int
    high: int
    slope: float
    top: float
    searched: float
    corners: tuple[Vertex, Vertex] | None = None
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
        step, pending = Step(), [whole]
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
        return diagram and best_releases(
            case, diagram, prices.slope, floor, low, high, self.caps.labels, self.archive, self.stop
        )

    def _trace(self, stretch: Stretch, step: Step) -> list[Stretch]:
        """Cut a stretch at the hull's furthest corner above its chord, or settle its line."""
        case = stretch.case
        left, right = stretch.corners or (Vertex(case.effort, case.value), None)
        slope = 0.0
        if right is not None and right.effort > left.effort:
            slope = max(0.0, (right.value - left.value) / (right.effort - left.effort))
        prices = price(case, slope, self.stop)
        corner, cut = prices.vertex, math.floor(prices.vertex.effort)
        if corner.effort <= 2 * self.archive.limit:
            chosen = case.given(prices.halves >> 1)
            step.found.append(Found(np.array([chosen.effort]), np.array([chosen.value]), chosen.base))
        settled = stretch.under(prices, corners=None, prices=prices)
        below, above = min(stretch.high, cut), max(stretch.low, cut + 1)
        if right is None:
            return [stretch.under(prices, high=below, corners=(left, corner)), replace(settled, low=above)]
        # A cut costs as much as a small diagram, so a stretch of the hull that is nearly straight is left whole.
        bulge = prices.top - (left.value - slope * left.effort)
        if corner in (left, right) or bulge <= 2 * prices.margin + self.first_gap * _BULGE:
            return [settled]
        return [
            stretch.under(prices, high=below, corners=(left, corner)),
            stretch.under(prices, low=above, corners=(corner, right)),
        ]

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


def _branches(stretch: Stretch, case: Case, prices: Prices) -> list[Stretch]:
    """Split on the node that most flow passes through: deciding it moves the hull furthest."""
    part = case.part
    through = np.diff(np.append(0, np.cumsum(prices.toll + prices.margin))[part.start[::2]])
    score = through - 2 * prices.cost.reshape(-1, 2).max(axis=1)
    node = int(score.argmax())
    return [
        replace(stretch, case=case.assuming(2 * node + side), prices=None, depth=stretch.depth + 1) for side in (0, 1)
    ]
