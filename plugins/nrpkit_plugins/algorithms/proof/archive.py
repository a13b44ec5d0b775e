"""The best releases so far: the lower bound that every gap is measured from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Bools, Ints, WordTable
from nrpkit_plugins.machine.compiled.kernels import kernel


class Found(NamedTuple):
    """Some releases, with a packed row of `bits` for each."""

    effort: Ints
    value: Ints
    bits: WordTable


class Archive:
    """A staircase of non-dominated releases, the first at no effort.

    To count as better, a release must reach its *target*: the next multiple of `step` above the staircase. The step
    is 1 unless the front outgrows `capacity`; then it doubles, and one release per multiple is kept. From then on,
    the search also leaves alone whatever could gain less than `slack` more.
    """

    def __init__(self, words: int, limit: int, capacity: int) -> None:
        self.effort = np.zeros(1, np.int64)
        self.value = np.zeros(1, np.int64)
        self.limit = limit
        self.step = 1
        self._capacity = capacity

        # Releases stay where they were stored, so a merge copies no bits. `_row_of` has the row of each stair.
        self._rows = np.zeros((64, words), np.uint64)
        self._row_of = np.zeros(1, np.int64)
        self._used = 1

    @property
    def slack(self) -> int:
        return self.step - 1

    def targets(self, efforts: Ints) -> Ints:
        """Return the least value that would be an improvement at each effort."""
        best = self.value[self._stair_at(efforts)]
        return (best // self.step + 1) * self.step

    def gap(self, slope: float, top: float, searched: float, low: int, high: int) -> tuple[float, int, int]:
        """Find the efforts in a window at which the line `top + slope × effort` is over `searched` above the target.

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
        self._store(taken, new)
        self._thin_to_capacity()
        return len(taken)

    def best_within(self, efforts: Ints) -> WordTable:
        """Return the best release within each effort."""
        return self._rows[self._row_of[self._stair_at(efforts)]]

    def releases(self) -> WordTable:
        return self._rows[self._row_of]

    def _stair_at(self, efforts: Ints) -> Ints:
        return self.effort.searchsorted(efforts, "right") - 1

    def _store(self, releases: WordTable, new: Bools) -> None:
        """Give the `new` stairs their rows. If the table is full, the rows still in use first move to a fresh one."""
        if self._used + len(releases) > len(self._rows):
            live = self._row_of[~new]
            rows = np.empty((2 * len(new), self._rows.shape[1]), np.uint64)
            self._rows.take(live, axis=0, out=rows[: len(live)], mode="clip")
            self._rows = rows
            self._row_of[~new] = np.arange(len(live))
            self._used = len(live)

        end = self._used + len(releases)
        self._row_of[new] = np.arange(self._used, end)
        self._rows[self._used : end] = releases
        self._used = end

    def _thin_to_capacity(self) -> None:
        while len(self.value) > self._capacity:
            keep = self.thinned(self.value)
            if keep.sum() <= self._capacity:
                self.effort = self.effort[keep]
                self.value = self.value[keep]
                self._row_of = self._row_of[keep]
            else:
                self.step *= 2


@kernel
def _gap(
    effort: Ints, value: Ints, step: int, slope: float, top: float, searched: float, low: int, high: int
) -> tuple[float, int, int]:
    # A binary search, without branches, for the stair that holds `low`.
    at = 0
    span = len(effort)
    while span > 1:
        half = span >> 1
        at += half * (effort[at + half] <= low)
        span -= half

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

    old = 0
    new = 0
    count = 0
    while old < len(effort) or new < len(new_effort):
        if new == len(new_effort) or (old < len(effort) and effort[old] <= new_effort[new]):
            spent = effort[old]
            gained = value[old]
            origin = old
            old += 1
        else:
            spent = new_effort[new]
            gained = new_value[new]
            origin = ~new
            new += 1

        if spent <= limit and (count == 0 or gained > values[count - 1]):
            # A better release at the same effort replaces the last stair.
            count -= count > 0 and spent == efforts[count - 1]
            efforts[count] = spent
            values[count] = gained
            source[count] = origin
            count += 1
    return efforts[:count], values[:count], source[:count]
