"""The order of work: the relaxation, a first roadmap, then annealing, exact neighbourhoods and the whole programme."""

import time
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit.toolkit import BoolTable, Floats, Ints
from nrpkit_plugins.algorithms.scheduling.highs import Run
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.machine.compiled.chance import new_stream
from nrpkit_plugins.machine.processes.background import in_background
from nrpkit_plugins.planners.hybrid import neighbourhoods
from nrpkit_plugins.planners.hybrid.annealing import Cooling, Market, anneal
from nrpkit_plugins.planners.hybrid.best import Race
from nrpkit_plugins.planners.hybrid.moves import Board, board_of, first_fit
from nrpkit_plugins.planners.hybrid.relaxation import guess_prices, relax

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


class Guide(NamedTuple):
    """What the bounding leaves: its prices as a market, each node's mean release, and the roadmap in that order."""

    board: Board
    programme: Programme
    market: Market
    expected: Floats
    start: Ints


def bound(race: Race) -> Guide:
    """Solve the relaxation, and pass on each round's bound, prices and roadmap."""
    horizon, best = race.horizon, race.best
    board, programme = board_of(horizon), Programme(horizon, horizon.allowed)
    typical = horizon.effort.sum(axis=0) / np.maximum(1, np.count_nonzero(horizon.effort, axis=0))
    best.offer(_round_off(board, programme, np.zeros(len(horizon.graph))))
    for relaxation in relax(programme, guess_prices(horizon), race.stop):
        best.limit(relaxation.bound)
        best.prices = prices = relaxation.prices.reshape(horizon.capacity.shape)
        expected = programme.expected(relaxation.x)
        start = _round_off(board, programme, expected)
        best.offer(start)
        if race.over() or race.left() < (1 - _BOUNDING) * race.seconds:
            break
    gain = np.outer(board.value, board.weight)
    gain[:, :-1] -= horizon.effort @ (prices[::-1].cumsum(axis=0)[::-1] if horizon.carry_over else prices).T
    market = Market(gain, relaxation.prices, np.tile(np.maximum(typical, 1), horizon.releases))
    return Guide(board, programme, market, expected, start)


def _round_off(board: Board, programme: Programme, expected: Floats) -> Ints:
    none = len(board.weight) - 1
    wanted = np.where(expected > none - 1e-6, none, 0)
    return first_fit(board, np.argsort(expected.round(6), kind="stable"), wanted, programme.last)


class Search:
    """Improves on the bounding's roadmap. All that changes meanwhile is the race's."""

    def __init__(self, race: Race, guide: Guide, seed: int) -> None:
        self._race, self._guide, self._seed = race, guide, seed
        self._active = np.flatnonzero(race.horizon.allowed.sum(axis=1) > 1)

    def run(self, threads: int, whole: int) -> None:
        race, rng = self._race, np.random.default_rng(self._seed)
        if not race.over():
            self._walk(rng, self._guide.start, 300 * len(self._active))
        if race.over():
            return
        # The whole programme starts from what no other thread has touched, so that a proven roadmap repeats.
        jobs = [partial(self._improve, one) for one in rng.spawn(threads)]
        if self._guide.programme.size <= whole or race.best.release is None:
            jobs[0] = partial(self._solve_whole, race.best.release, jobs[0], threads == 1)
        others = [in_background(job) for job in jobs[1:]]
        try:
            jobs[0]()
        finally:
            race.stop[0] = 1
        for other in others:
            other.result()

    def _solve_whole(self, start: Ints | None, afterwards: partial[None], alone: bool) -> None:
        race, offered = self._race, None
        run = Run(self._guide.programme, start, random_seed=self._seed % 2**31)

        def pass_on() -> bool:
            nonlocal offered
            if run.latest.release is not offered:
                offered = run.latest.release
                race.best.offer(offered)
            race.best.limit(run.latest.bound)
            return bool(race.stop[0])

        found = run.prove(race.left() / (1 + alone) + 1, pass_on)
        race.best.offer(found.release, wins_ties=True)
        race.best.limit(found.bound)
        if not found.finished:
            afterwards()

    def _improve(self, rng: Generator) -> None:
        """Take turns at annealing and at exact neighbourhoods, until the time is up."""
        race, guide, size = self._race, self._guide, _FIRST_SIZE
        while not race.over():
            best, started = race.best.release, time.perf_counter()
            moves = min(_MOVES_PER_NODE * len(self._active), int(_MOVES_PER_SECOND * min(race.left(), 10)))
            walked = self._walk(rng, guide.start if best is None or rng.random() < _FRESH else best, moves)
            until = 2 * time.perf_counter() - started
            if (best := race.best.release) is None:
                continue
            parents = [best, *([] if walked is None else [walked]), *(one for _, one in race.best.elite[1:])]
            self._solve_part(neighbourhoods.among(race.horizon, parents, _CROSSING_SIZE), best)
            while time.perf_counter() < until and not race.over():
                best = race.best.elite[0][1]
                allowed = neighbourhoods.around(race.horizon, best, guide.market.gain, guide.expected, size, rng)
                size = size + 1 + size // 10 if self._solve_part(allowed, best) else max(10, size * 3 // 4)

    def _walk(self, rng: Generator, start: Ints, moves: int) -> Ints | None:
        if not len(self._active):
            return None
        race, guide = self._race, self._guide
        step = max(np.abs(guide.board.value).mean() * guide.board.weight[0] / race.horizon.releases, 1e-9)
        # No one schedule suits every backlog, so each walk draws its own. A large backlog needs a cooler start.
        heat = step * 2 ** rng.uniform(-1, 1.5) * min(0.15, 15 / len(self._active))
        fine = step * 2 ** rng.uniform(-4, -1.5)
        cooling = Cooling(heat, heat / 8, fine, 5 * fine, max(moves, 1000), int(rng.choice([16, 16, 30])))
        release, fits = anneal(guide.board, guide.market, start, self._active, cooling, new_stream(rng), race.stop)
        race.done["walks"] += 1
        walked = release if fits else None
        race.best.offer(walked)
        return walked

    def _solve_part(self, allowed: BoolTable, start: Ints) -> bool:
        """Solve for the allowed places, which include those of `start`. Tell whether that was quick."""
        race = self._race
        programme, started = Programme(race.horizon, allowed), time.perf_counter()
        found = Run(programme, start, **_PART_OPTIONS).solve(_PART_SECONDS, race.over)
        race.best.offer(found.release, wins_ties=True)
        race.done["neighbourhoods"] += 1
        return time.perf_counter() - started < _PART_SECONDS / 3
