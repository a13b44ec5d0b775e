"""The best releases so far: the lower bound that every gap is measured from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Bools, Ints, WordTable
from nrpkit_plugins.machine.compiled.kernels import kernel


class Found(NamedTuple):
    effort: Ints
    value: Ints
    bits: WordTable


class Archive:
    """A staircase of non-dominated releases, the first at no effort.

    To count as better, a release must reach the next multiple of `step` above the staircase. The step is
    1 unless the front outgrows `capacity`; then it doubles, and one release per multiple is kept.
    From then on, the search also leaves alone whatever could gain less than `slack` more.
    """

    def __init__(self, words: int, limit: int, capacity: int) -> None:
        self.effort = np.zeros(1, np.int64)
        self.value = np.zeros(1, np.int64)
        self.limit = limit
        self.step = 1
        self._capacity = capacity
        self._rows = np.zeros((64, words), np.uint64)
        self._row_of = np.zeros(1, np.int64)
        self._used = 1

    @property
    def slack(self) -> int:
        return self.step - 1

    def targets(self, efforts: Ints) -> Ints:
        """Return the least value that would be an improvement at each effort."""
        return (self.value[self.effort.searchsorted(efforts, "right") - 1] // self.step + 1) * self.step

    def gap(self, slope: float, top: float, searched: float, low: int, high: int) -> tuple[float, int, int]:
        """Find the efforts in a window at which the line is more than `searched` above the target.

        Return the largest such distance, and the first and last such effort. The last is -1 if there is none.
        """
        return _gap(self.effort, self.value, self.step, slope, top - self.slack, searched, low, high)

    def thinned(self, values: Ints) -> Bools:
        """Mark which of some rising values to keep at the current step: the first of each multiple, and the last."""
        keep = np.ones(len(values), bool)
        if self.step > 1:
            keep[1:-1] = np.diff(values[:-1] // self.step) > 0
        return keep

    def add(self, batches: Sequence[Found]) -> int:
        """Take in releases, and return how many improved the staircase."""
        if not any(len(found.effort) for found in batches):
            return 0
        effort, value, bits = (np.concatenate(column) for column in zip(*batches, strict=True))
        order = effort.argsort(kind="stable")
        self.effort, self.value, source = _merge(self.effort, self.value, effort[order], value[order], self.limit)
        new = source < 0
        taken = bits[order[~source[new]]]
        self._row_of = self._row_of[np.maximum(source, 0)]
        if self._used + len(taken) > len(self._rows):
            live = self._row_of[~new]
            rows = np.empty((2 * len(source), self._rows.shape[1]), np.uint64)
            self._rows.take(live, axis=0, out=rows[: len(live)], mode="clip")
            self._rows = rows
            self._row_of[~new] = np.arange(len(live))
            self._used = len(live)
        self._row_of[new] = np.arange(self._used, self._used + len(taken))
        self._rows[self._used : self._used + len(taken)] = taken
        self._used += len(taken)
        while len(self.value) > self._capacity:
            if (keep := self.thinned(self.value)).sum() <= self._capacity:
                self.effort = self.effort[keep]
                self.value = self.value[keep]
                self._row_of = self._row_of[keep]
            else:
                self.step *= 2
        return len(taken)

    def best_within(self, efforts: Ints) -> WordTable:
        """Return the best release within each effort."""
        return self._rows[self._row_of[self.effort.searchsorted(efforts, "right") - 1]]

    def releases(self) -> WordTable:
        return self._rows[self._row_of]


@kernel
def _gap(
    effort: Ints, value: Ints, step: int, slope: float, top: float, searched: float, low: int, high: int
) -> tuple[float, int, int]:
    at = 0
    span = len(effort)
    while span > 1:
        at += (span >> 1) * (effort[at + (span >> 1)] <= low)
        span -= span >> 1
    largest = searched
    first = low
    last = -1
    while low <= high and at < len(effort) and effort[at] <= high:
        # The line never falls, so on each stair it is highest at the end.
        end = min(high, effort[at + 1] - 1) if at + 1 < len(effort) else high
        distance = top + slope * end - (value[at] // step + 1) * step
        if distance > searched:
            first = max(low, effort[at]) if last < 0 else first
            last = end
            largest = max(largest, distance)
        at += 1
    return largest, first, last


@kernel
def _merge(effort: Ints, value: Ints, new_effort: Ints, new_value: Ints, limit: int) -> tuple[Ints, Ints, Ints]:
    """Return the merged staircase, with each stair's old index or the complement of its new one."""
    room = len(effort) + len(new_effort)
    efforts = np.empty(room, np.int64)
    values = np.empty(room, np.int64)
    source = np.empty(room, np.int64)
    old = new = count = 0
    while old < len(effort) or new < len(new_effort):
        if new == len(new_effort) or (old < len(effort) and effort[old] <= new_effort[new]):
            spent = effort[old]
            gained = value[old]
            origin = old
            old = old + 1
        else:
            spent = new_effort[new]
            gained = new_value[new]
            origin = ~new
            new = new + 1
        if spent <= limit and (count == 0 or gained > values[count - 1]):
            count -= count > 0 and spent == efforts[count - 1]
            efforts[count] = spent
            values[count] = gained
            source[count] = origin
            count += 1
    return efforts[:count], values[:count], source[:count]
