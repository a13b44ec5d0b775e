"""The order of work: the relaxation, a first roadmap, then annealing, exact neighbourhoods and the whole programme."""

import time
from collections import Counter
from functools import partial

import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, Floats, FloatTable, Ints
from nrpkit_plugins.algorithms.scheduling.highs import Run, in_background
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.machine.compiled.chance import new_stream
from nrpkit_plugins.planners.hybrid import neighbourhoods
from nrpkit_plugins.planners.hybrid.annealing import Cooling, Market, anneal
from nrpkit_plugins.planners.hybrid.best import Best
from nrpkit_plugins.planners.hybrid.moves import board_of, first_fit
from nrpkit_plugins.planners.hybrid.relaxation import Relaxation, guess_prices, relax

# The share of the time that the relaxation may take before the search begins.
_BOUNDING = 0.5
# A walk makes so many moves for each free node, and at most so many for each second left, up to ten seconds.
_MOVES_PER_NODE, _MOVES_PER_SECOND = 4000, 300_000
# The share of the walks that start from the relaxation's roadmap and not from the best one.
_FRESH = 0.3
# The choices in the first neighbourhood, and in one that crosses roadmaps.
_FIRST_SIZE, _CROSSING_SIZE = 60, 250
_PART_SECONDS = 0.4
# A neighbourhood is small and has a good start, so HiGHS's own heuristics and restarts only cost time.
_PART_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
}


class Search:
    def __init__(self, horizon: Horizon, seconds: float, seed: int) -> None:
        self.best, self.stop = Best(horizon), np.zeros(1, np.int64)
        self.prices: FloatTable | None = None
        self._taken: Floats | None = None
        self._horizon, self._seed, self._done = horizon, seed, Counter[str]()
        self._seconds, self._started = seconds, time.perf_counter()

    def counts(self) -> dict[str, float]:
        return {name: self._done[name] for name in ("walks", "neighbourhoods")}

    def run(self, threads: int, whole: int) -> None:
        horizon, rng = self._horizon, np.random.default_rng(self._seed)
        self._board, self._programme = board_of(horizon), Programme(horizon, horizon.allowed)
        self._active = np.flatnonzero(horizon.allowed.sum(axis=1) > 1)
        self._round_off(np.zeros(len(horizon.graph)))
        for relaxation in relax(self._programme, guess_prices(horizon), self.stop):
            self._adopt(relaxation)
            if self.best.settled or self._over() or time.perf_counter() - self._started > _BOUNDING * self._seconds:
                break
        if not self._over():
            self._walk(rng, self._start, 300 * len(self._active))
        if self._over():
            return
        # The whole programme starts from what no race has touched, so that a proven roadmap repeats.
        jobs = [partial(self._improve, one) for one in rng.spawn(threads)]
        if self._programme.size <= whole or self.best.release is None:
            jobs[0] = partial(self._solve_whole, self.best.release, jobs[0], threads == 1)
        others = [in_background(job) for job in jobs[1:]]
        try:
            jobs[0]()
        finally:
            self.stop[0] = 1
        for other in others:
            other.result()

    def _over(self) -> bool:
        return bool(self.stop[0]) or self.best.settled

    def _left(self) -> float:
        return self._seconds - (time.perf_counter() - self._started)

    def _adopt(self, relaxation: Relaxation) -> None:
        """Take the relaxation's bound, its prices, and the roadmap that follows its order of work."""
        horizon = self._horizon
        self.best.limit(relaxation.bound)
        self.prices = prices = relaxation.prices.reshape(horizon.capacity.shape)
        gain = np.outer(self._board.value, self._board.weight)
        gain[:, :-1] -= horizon.effort @ (prices[::-1].cumsum(axis=0)[::-1] if horizon.carry_over else prices).T
        typical = horizon.effort.sum(axis=0) / np.maximum(1, np.count_nonzero(horizon.effort, axis=0))
        self._market = Market(gain, relaxation.prices, np.tile(np.maximum(typical, 1), horizon.releases))
        self._expected = self._programme.expected(relaxation.x)
        self._round_off(self._expected)

    def _round_off(self, expected: np.ndarray) -> None:
        none = self._horizon.releases
        last = none - self._horizon.allowed[:, ::-1].argmax(axis=1)
        wanted = np.where(expected > none - 1e-6, none, 0)
        self._start = first_fit(self._board, np.argsort(expected.round(6), kind="stable"), wanted, last)
        self.best.offer(self._start)

    def _solve_whole(self, start: Ints | None, afterwards: partial[None], alone: bool) -> None:
        programme = self._programme
        run = Run(programme, None if start is None else programme.encode(start), random_seed=self._seed % 2**31)
        found = run.solve(self._left() / (1 + alone) + 1, lambda: self._take(run))
        if found.x is not None:
            self.best.offer(programme.decode(found.x), wins_ties=True)
        self.best.limit(found.bound)
        if not found.finished:
            afterwards()

    def _take(self, run: Run) -> bool:
        """Pass on what the whole programme has so far, and tell it whether to stop."""
        if (x := run.latest.x) is not None and x is not self._taken:
            self._taken = x
            self.best.offer(self._programme.decode(x))
        self.best.limit(run.latest.bound)
        return bool(self.stop[0])

    def _improve(self, rng: Generator) -> None:
        """Take turns at annealing and at exact neighbourhoods, until the time is up."""
        size = _FIRST_SIZE
        while not self._over():
            best, started = self.best.release, time.perf_counter()
            moves = min(_MOVES_PER_NODE * len(self._active), int(_MOVES_PER_SECOND * min(self._left(), 10)))
            walked = self._walk(rng, self._start if best is None or rng.random() < _FRESH else best, moves)
            until = 2 * time.perf_counter() - started
            if (best := self.best.release) is None:
                continue
            parents = [best, *([] if walked is None else [walked]), *(one for _, one in self.best.elite[1:])]
            self._solve_part(neighbourhoods.among(self._horizon, parents, _CROSSING_SIZE), best)
            while time.perf_counter() < until and not self._over():
                best = self.best.elite[0][1]
                allowed = neighbourhoods.around(self._horizon, best, self._market.gain, self._expected, size, rng)
                size = size + 1 + size // 10 if self._solve_part(allowed, best) else max(10, size * 3 // 4)

    def _walk(self, rng: Generator, start: Ints, moves: int) -> Ints | None:
        if not len(self._active):
            return None
        step = max(np.abs(self._board.value).mean() * self._board.weight[0] / self._horizon.releases, 1e-9)
        # No one schedule suits every backlog, so each walk draws its own. A large backlog needs a cooler start.
        heat = step * 2 ** rng.uniform(-1, 1.5) * min(0.15, 15 / len(self._active))
        fine = step * 2 ** rng.uniform(-4, -1.5)
        cooling = Cooling(heat, heat / 8, fine, 5 * fine, max(moves, 1000), int(rng.choice([16, 16, 30])))
        release, fits = anneal(self._board, self._market, start, self._active, cooling, new_stream(rng), self.stop)
        self._done["walks"] += 1
        if fits:
            self.best.offer(release)
        return release if fits else None

    def _solve_part(self, allowed: BoolTable, start: Ints) -> bool:
        """Solve for the allowed places, which include those of `start`. Tell whether that was quick."""
        programme, started = Programme(self._horizon, allowed), time.perf_counter()
        found = Run(programme, programme.encode(start), **_PART_OPTIONS).solve(_PART_SECONDS, self._over)
        if found.x is not None:
            self.best.offer(programme.decode(found.x), wins_ties=True)
        self._done["neighbourhoods"] += 1
        return time.perf_counter() - started < _PART_SECONDS / 3
