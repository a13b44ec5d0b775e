"""The order of work: trace the hull, solve the narrow intervals, then search locally and branch on the wide ones.

An interval is *wide* if its decision diagram would pass the caps. It is cut into *windows* of one width of effort.
"""

from __future__ import annotations

import heapq
import itertools
import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from nrpkit.toolkit import IntTable, pairs
from nrpkit_plugins.algorithms.closure.cuts import price
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.proof.archive import Archive
from nrpkit_plugins.algorithms.proof.diagram import draw
from nrpkit_plugins.algorithms.proof.hypergraph import hypergraph_of
from nrpkit_plugins.algorithms.proof.interval import Caps, Interval, Worker
from nrpkit_plugins.algorithms.proof.labels import Region, best_releases
from nrpkit_plugins.algorithms.proof.local_search import improve
from nrpkit_plugins.algorithms.proof.oscillation import Oscillator
from nrpkit_plugins.algorithms.proof.tabu import climb, packs_of
from nrpkit_plugins.machine.compiled.chance import new_stream

Answer = TypeVar("Answer")

# Intervals per round. Results are merged between rounds, in a fixed order, so threads cannot change them.
_ROUND = 16
# The range of effort has about so many windows.
_WINDOWS = 40
# The widest diagram with which a whole instance is solved at once.
_DIRECT_STATES = 256
# Sweeps of local search before the first branching. A user who allows few branchings gets fewer.
_HEAD_START = 20
_BRANCHINGS_PER_SWEEP = 20
# The most rounds of branching between two sweeps.
_MOST_ROUNDS = 16
# The tabu search at the limit: its work per node, which doubles up to the most, and the failures in a row that end it.
_FIRST_CLIMB = 2000
_MOST_CLIMB = 200_000
_VAIN_CLIMBS = 14
# Strategic oscillation: a walk's steps per item, in the first rounds and later, and the number of its aims.
_FIRST_WALKS = (2, 10, 40)
_LATER_WALK = 200
_AIMS = 64


class Clock(Protocol):
    """The part of a solver's context that the search uses."""

    rng: np.random.Generator

    def expired(self) -> bool: ...
    def progress(self, share: float, text: str = "") -> None: ...


class _Queued(NamedTuple):
    """An open interval in the heap. The lowest `order` is next, and what is left of it keeps its `rank`."""

    order: tuple[float, ...]
    rank: float
    interval: Interval


class Search:
    """Holds the open intervals. Every point of the front that the archive lacks lies in one of them.

    If it is stopped before it has `covered` the range of effort, large parts of the front may have no release at all.
    """

    def __init__(self, archive: Archive, caps: Caps, context: Clock, *, local_search: bool = True) -> None:
        self.open: list[_Queued] = []
        self.branchings = 0
        self.covered = True

        self._archive = archive
        self._caps = caps
        self._context = context
        self._local_search = local_search

        self._stop = np.zeros(1, np.int64)
        self._width = max(archive.limit // _WINDOWS + 1, 32)
        self._arrival = itertools.count()
        self._reported = time.perf_counter()

        self._climb_work = _FIRST_CLIMB
        self._vain_climbs = 0
        self._oscillator: Oscillator | None = None

    def run(self, root: Subproblem, direct: int, threads: int, branchings: int | None) -> None:
        """Search a subproblem. With 0 `threads`, all is done on the caller, which looks at the clock less often."""
        if self._solve_directly(root, direct):
            return

        # At first all is open, under a level line at the sum of all gains.
        values = root.part.value[root.part.value > 0]
        top = float(root.value + values.sum())
        top += 1e-12 * abs(top)
        self._push(Interval(root, low=root.effort, high=self._archive.limit, slope=0.0, top=top, searched=-0.5), rank=0)

        first_gap = float(values.mean()) * min(1 / 8, 1.2 / math.sqrt(len(values))) if len(values) else 1.0
        worker = Worker(self._archive, self._caps, first_gap, self._stop)
        with ThreadPoolExecutor(threads, "exact") if threads else nullcontext() as self._pool:
            if self._local_search:
                self._start_oscillating(root)
            wide = self._work(worker, rounds=math.inf)
            self.covered = self._oscillator is not None or not self.open

            windows = [window for interval in wide for window in self._windows(interval)]
            if windows:
                self._branch(worker, root, windows, math.inf if branchings is None else branchings)

        self.open = [entry for entry in self.open if entry.interval.gap(self._archive).high >= 0]

    def ceiling(self) -> IntTable:
        """Return rows of (effort, value) that cover every point of the front that the archive may lack."""
        archive = self._archive
        rows = [pairs()]
        if archive.step > 1:
            rows.append(np.column_stack((archive.effort, archive.targets(archive.effort) + archive.slack - 1)))

        for *_, interval in self.open:
            low = interval.low
            high = interval.high
            # The interval's line becomes steps. Each has the value that the line reaches at its end.
            known = archive.effort[archive.effort.searchsorted(low) : archive.effort.searchsorted(high)]
            evenly = np.arange(low, high + 1, (high - low) // 256 + 1)
            starts = np.unique(np.concatenate((known, known + 1, evenly)))
            ends = np.append(starts[1:] - 1, high)
            tops = interval.top - interval.searched + interval.slope * ends
            values = np.floor(np.clip(tops + 1e-12 * np.abs(tops), -(2**61), 2**61)).astype(np.int64)
            rows.append(np.column_stack((starts, values))[values >= archive.targets(starts)])
        return np.concatenate(rows)

    def _solve_directly(self, root: Subproblem, work: int) -> bool:
        """Solve a small, narrow instance with one dynamic programme, and tell whether that was within `work`."""
        points = 1 + min(self._archive.limit, int(np.abs(root.part.value).sum()), 4 * len(root) ** 2)
        if (len(root) + 1) * points > work:
            return False

        prices = price(root, 0.0, self._stop)
        diagram = draw(root.part, prices, math.inf, min(self._caps.states, _DIRECT_STATES), self._stop)
        if diagram is None or diagram.first[-1] * points > work:
            return False

        labels = min(self._caps.labels, 1 + work // 50)
        everything = Region(slope=0.0, floor=-math.inf, low=0, high=self._archive.limit)
        found = best_releases(root, diagram, everything, labels, self._archive, self._stop)
        if found is not None:
            self._archive.add([found])
        return found is not None

    def _start_oscillating(self, root: Subproblem) -> None:
        """Where interactions are many, find good releases along the whole front before the first cut."""
        hypergraph = hypergraph_of(root.part)
        if hypergraph is None:
            return
        self._oscillator = Oscillator(hypergraph, self._archive, self._stop)
        self._oscillator.start()
        for steps in _FIRST_WALKS:
            self._oscillate(self._oscillator, steps)

    def _branch(self, worker: Worker, root: Subproblem, windows: list[Interval], branchings: float) -> None:
        """Alternate local search and branching on the wide windows."""
        for window in windows:
            self._push(window, rank=0)

        # Branching is wasted while the releases still improve by leaps.
        for _ in range(int(min(_HEAD_START, branchings / _BRANCHINGS_PER_SWEEP))):
            if self._context.expired() or self._improve(worker, root) < 2:
                break

        # Windows with a small gap are the likeliest to be proven, so they go first.
        waiting = self.open
        self.open = []
        for *_, window in sorted(waiting):
            self._push(window, rank=window.gap(self._archive).size)

        rounds = 1
        while self.open and not self._context.expired() and self.branchings < branchings:
            self._work(worker, rounds)
            if self.open:
                fruitful = self._improve(worker, root) >= 0.2
                rounds = 1 + rounds // 2 if fruitful else min(_MOST_ROUNDS, 2 * rounds + 1)

    def _push(self, interval: Interval, rank: float) -> None:
        # Within a rank it goes depth first, and traces the hull before it searches below it.
        order = (rank, -interval.depth, interval.prices is not None, next(self._arrival))
        heapq.heappush(self.open, _Queued(order, rank, interval))

    def _work(self, worker: Worker, rounds: float) -> list[Interval]:
        """Advance the open intervals for some rounds, and return those that need branching for the first time."""
        wide = []
        while self.open and rounds > 0 and not self._context.expired():
            batch = [heapq.heappop(self.open) for _ in range(min(_ROUND, len(self.open)))]
            steps = self._together([partial(worker.advance, entry.interval) for entry in batch])
            self._archive.add([found for step in steps for found in step.found])

            for entry, step in zip(batch, steps, strict=True):
                for interval in step.rest:
                    self._push(interval, entry.rank)
                if step.wide:
                    wide.append(step.wide)
                self.branchings += step.branched
            rounds -= 1
            self._report(wide)
        return wide

    def _windows(self, interval: Interval) -> list[Interval]:
        """Cut a wide interval up, so that one hard effort does not hold up the proof of all the others."""
        return [
            replace(interval, low=low, high=min(interval.high, low + self._width - 1), depth=1)
            for low in range(interval.low, interval.high + 1, self._width)
        ]

    def _improve(self, worker: Worker, root: Subproblem) -> float:
        """Search locally in each window that is still open, and return the points improved per window."""
        if not self._local_search:
            return 0
        if self._oscillator:
            return self._oscillate(self._oscillator, _LATER_WALK) / _WINDOWS

        windows: dict[float, list[Interval]] = {}
        for *_, interval in sorted(self.open):
            windows.setdefault(interval.high // self._width, []).append(interval)

        improved = 0
        # Neighbouring windows take turns, so that each starts from what the other found.
        for first in (0, 1):
            jobs = []
            for _, group in sorted(windows.items())[first::2]:
                low = min(one.low for one in group)
                high = max(one.high for one in group)
                stream = new_stream(self._context.rng)
                jobs.append(partial(improve, worker, root, low, high, group[-1].slope, stream))
            improved += self._archive.add([found for batch in self._together(jobs) for found in batch])
            self._report([])
        self._climb(root)
        return improved / len(windows)

    def _oscillate(self, oscillator: Oscillator, per_item: int) -> int:
        """Walk at the limit, and then along the whole front in both directions. Return the points improved."""
        limit = self._archive.limit
        rng = self._context.rng
        along = (limit * np.sort(rng.random(_AIMS))).astype(np.int64)
        # Each walk is its aims, and its steps for each of them.
        at_the_limit = [(np.array([limit]), per_item * len(oscillator) // 4)] * 8
        across = [(aims, 1 + int(per_item * len(oscillator) / _AIMS)) for aims in (along, along[::-1])]

        improved = 0
        for walks in (at_the_limit, across):
            if not self._context.expired():
                jobs = [partial(oscillator.oscillate, aims, steps, new_stream(rng)) for aims, steps in walks]
                improved += self._archive.add(self._together(jobs))
        return improved

    def _climb(self, root: Subproblem) -> None:
        """Run a tabu search for the best release within the limit, while that is unproven. It is the most used."""
        archive = self._archive
        unproven = any(entry.interval.gap(archive).high >= archive.effort[-1] for entry in self.open)
        if not unproven or self._vain_climbs >= _VAIN_CLIMBS:
            return
        packs = packs_of(root.part)
        if packs is None:
            return

        best = archive.value[-1]
        # One walk starts from the best release so far, and one from the cheapest.
        starts = archive.best_within(np.array([[archive.limit], [0]]))
        work = self._climb_work * min(len(root), 1000)
        walk = partial(climb, root.part, packs, archive.limit, work, self._stop)
        archive.add(self._together([partial(walk, start, new_stream(self._context.rng)) for start in starts]))

        self._climb_work = min(_MOST_CLIMB, 2 * self._climb_work)
        self._vain_climbs = 0 if archive.value[-1] > best else self._vain_climbs + 1

    def _together(self, jobs: Sequence[Callable[[], Answer]]) -> list[Answer]:
        """Run jobs on the threads while this one watches the clock. Told to stop, kernels give up within a layer."""
        if self._pool is None:
            return [job() for job in jobs]
        futures = [self._pool.submit(job) for job in jobs]
        try:
            while wait(futures, timeout=0.02).not_done:
                self._stop[0] = self._context.expired()
        except KeyboardInterrupt:
            self._stop[0] = 1
            raise
        return [future.result() for future in futures]

    def _report(self, wide: list[Interval]) -> None:
        """Show the share of the range of effort that no open or wide interval covers."""
        if time.perf_counter() - self._reported < 0.2:
            return
        self._reported = time.perf_counter()

        intervals = [*wide, *(entry.interval for entry in self.open)]
        unproven = 0
        reached = -1
        for low, high in sorted((one.low, one.high) for one in intervals):
            unproven += max(0, high - max(reached, low - 1))
            reached = max(reached, high)
        self._context.progress(1 - unproven / (self._archive.limit + 1), "proven")
