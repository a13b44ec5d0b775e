"""One thread's work on a stage: annealing and exact neighbourhoods in turn."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.algorithms.scheduling.stage import Stage
from nrpkit_plugins.machine.compiled.chance import new_stream
from nrpkit_plugins.planners.hybrid import neighbourhoods
from nrpkit_plugins.planners.hybrid.annealing import CoolingSchedule, anneal
from nrpkit_plugins.planners.hybrid.guide import Guide
from nrpkit_plugins.planners.hybrid.moves import flatten

# The counted seconds of a move, and the least of one turn of annealing and neighbourhoods.
_MOVE = 3.3e-7
_TURN = 0.01
# The choices in the first neighbourhood.
_FIRST_SIZE = 60
# A neighbourhood is small and has a good start, so HiGHS's own heuristics and restarts only cost time.
PLAIN_SEARCH = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
}


class Tuning(NamedTuple):
    """The search's parameters for one kind of goal. No one cooling schedule suits all, so each walk draws its own.

    Attributes:
        moves_per_node: A walk's moves for each node that is free to move.
        moves_per_second, most_moves: The most moves of a walk: for each second left, and in all.
        restarts: The share of the walks that start from the guide's roadmap and not from the best one.
        temperature, penalty: The ranges of their first values, as powers of two times the guide's step.
        cooling, hardening: The factors by which the temperature falls and the penalty rises during a walk.
        surcharge: See `CoolingSchedule`.
        crossover_choices: The most choices in a neighbourhood that recombines several roadmaps.
        neighbourhood_time: The time for neighbourhoods after a walk, as a multiple of the walk's.
        neighbourhood_seconds: The most time for one neighbourhood.
    """

    moves_per_node: int
    moves_per_second: float
    most_moves: int
    restarts: float
    temperature: tuple[float, float]
    penalty: tuple[float, float]
    cooling: float
    hardening: float
    surcharge: float
    crossover_choices: int
    neighbourhood_time: float
    neighbourhood_seconds: float


_FOR_VALUE = Tuning(
    moves_per_node=4000,
    moves_per_second=3e5,
    most_moves=3_000_000,
    restarts=0.3,
    temperature=(-1, 1.5),
    penalty=(-4, -1.5),
    cooling=8,
    hardening=5,
    surcharge=1,
    crossover_choices=250,
    neighbourhood_time=1,
    neighbourhood_seconds=0.4,
)
_FOR_VALUE_WITHIN_LIMITS = Tuning(
    moves_per_node=1500,
    moves_per_second=1e6,
    most_moves=1_200_000,
    restarts=0.3,
    temperature=(-1.8, -0.4),
    penalty=(0.5, 2.5),
    cooling=4,
    hardening=2,
    surcharge=1.2,
    crossover_choices=120,
    neighbourhood_time=1.4,
    neighbourhood_seconds=0.1,
)
_FOR_A_COST = Tuning(
    moves_per_node=600,
    moves_per_second=1e6,
    most_moves=1_200_000,
    restarts=0.6,
    temperature=(-2.3, -0.5),
    penalty=(-2, 0),
    cooling=4,
    hardening=2,
    surcharge=1.2,
    crossover_choices=200,
    neighbourhood_time=0.2,
    neighbourhood_seconds=0.1,
)


class Worker:
    """Improves a stage's roadmaps on one thread. Unless it is `compiled`, it only solves neighbourhoods."""

    def __init__(self, stage: Stage, guide: Guide, rng: Generator, *, compiled: bool) -> None:
        self.stage = stage
        self._guide = guide
        self._rng = rng
        self._compiled = compiled
        self._size = _FIRST_SIZE
        if stage.for_value:
            self._tuning = _FOR_VALUE_WITHIN_LIMITS if guide.goal.limits else _FOR_VALUE
        else:
            self._tuning = _FOR_A_COST

    def improve(self) -> None:
        """Until the stage is over: anneal, recombine the result with the best roadmaps, and search around the best."""
        stage = self.stage
        clock = stage.clock
        while not stage.over():
            started = clock.now()
            walked = [self.walk(self._next_start(), self._tuning.moves_per_node)] if self._compiled else []
            clock.spend(_TURN)
            seconds = self._tuning.neighbourhood_time * (clock.now() - started) if walked else 1
            until = clock.now() + seconds

            self._recombine(walked)
            while clock.now() < until and not stage.over() and (best := stage.start()) is not None:
                self._look_around(best)

    def walk(self, start: Ints, moves_per_node: int) -> Ints:
        """Anneal once. Return the best roadmap that the walk met or, if none fitted, its last."""
        stage = self.stage
        flat = flatten(self._guide.goal, start)
        active = np.flatnonzero(flat.allowed.sum(axis=1) > 1)
        if not len(active):
            return start

        schedule = self._draw_schedule(len(active), moves_per_node)
        release, fits = anneal(flat, self._guide.lagrangian, start, active, schedule, new_stream(self._rng), stage.stop)

        stage.done["walks"] += 1
        stage.clock.spend(_MOVE * schedule.moves)
        if fits:
            stage.best.offer(release)
        return release

    def solve_part(self, goal: Goal, start: Ints) -> None:
        """Solve for a goal's allowed places, which include those of `start`."""
        self.stage.solve(Programme(goal), start, self._tuning.neighbourhood_seconds, whole=False, **PLAIN_SEARCH)
        self.stage.done["neighbourhoods"] += 1

    def _next_start(self) -> Ints:
        best = self.stage.start()
        if best is None or self._rng.random() < self._tuning.restarts:
            return self._guide.start
        return best

    def _draw_schedule(self, nodes: int, moves_per_node: int) -> CoolingSchedule:
        tuning = self._tuning
        most_moves = int(min(tuning.moves_per_second * self.stage.left(), tuning.most_moves))
        temperature = self._guide.step * 2 ** self._rng.uniform(*tuning.temperature)
        penalty = self._guide.step * 2 ** self._rng.uniform(*tuning.penalty)
        if tuning is _FOR_VALUE:
            # Where no limit holds the nodes in place, many nodes need a cooler start.
            temperature *= min(0.15, 15 / nodes)

        return CoolingSchedule(
            first_temperature=temperature,
            last_temperature=temperature / tuning.cooling,
            first_penalty=penalty,
            last_penalty=penalty * tuning.hardening,
            moves=max(1000, min(moves_per_node * nodes, most_moves)),
            longest=int(self._rng.choice([16, 16, 30])),
            surcharge=tuning.surcharge,
        )

    def _recombine(self, walked: list[Ints]) -> None:
        """Solve exactly for the places in which the best roadmaps and those just walked to differ."""
        stage = self.stage
        elite = [stage.goal.adapted(release) for _, release in stage.best.elite]
        if elite:
            parents = [elite[0], *walked, *elite[1:]]
            allowed = neighbourhoods.among(stage.horizon, parents, self._tuning.crossover_choices)
            self.solve_part(stage.goal.within(allowed), elite[0])

    def _look_around(self, best: Ints) -> None:
        """Solve a neighbourhood of a roadmap. The next one is larger if that was quick, and otherwise smaller."""
        goal = self.stage.goal
        guide = self._guide
        size = self._size
        started = self.stage.clock.now()
        allowed = neighbourhoods.around(goal, best, guide.lagrangian.gain, guide.expected, size, self._rng)
        self.solve_part(goal.within(allowed), best)

        seconds = self.stage.clock.now() - started
        if seconds < self._tuning.neighbourhood_seconds / 3 + self.stage.overhead:
            self._size = min(size + 1 + size // 10, goal.allowed.size)
        else:
            self._size = max(10, size * 3 // 4)
