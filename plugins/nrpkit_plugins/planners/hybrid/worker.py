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

# What a move counts for, and what a turn counts for at least, in seconds.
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
    """How a kind of goal is best searched. No one schedule suits every backlog, so each walk draws its own.

    Attributes:
        per_node, per_second, most: A walk's moves for each free node; at most for each second left, and in all.
        fresh: The share of the walks that start from the guide's roadmap and not from the best one.
        heat, fine: The ranges of the first temperature and the first charge, as powers of two times the guide's step.
        cooling, hardening: By what factor the one falls and the other rises. `impatience` is the CoolingSchedule's.
        crossing: The choices in a neighbourhood that crosses roadmaps.
        parts, part_seconds: The time for neighbourhoods beside that of a walk, and the most for one.
    """

    per_node: int
    per_second: float
    most: int
    fresh: float
    heat: tuple[float, float]
    fine: tuple[float, float]
    cooling: float
    hardening: float
    impatience: float
    crossing: int
    parts: float
    part_seconds: float


_FOR_VALUE = Tuning(4000, 3e5, 3_000_000, 0.3, (-1, 1.5), (-4, -1.5), 8, 5, 1, 250, 1, 0.4)
_WITHIN_LIMITS = Tuning(1500, 1e6, 1_200_000, 0.3, (-1.8, -0.4), (0.5, 2.5), 4, 2, 1.2, 120, 1.4, 0.1)
_FOR_A_COST = Tuning(600, 1e6, 1_200_000, 0.6, (-2.3, -0.5), (-2, 0), 4, 2, 1.2, 200, 0.2, 0.1)


class Worker:
    """Without machine code it makes no walks."""

    def __init__(self, stage: Stage, guide: Guide, rng: Generator, *, compiled: bool) -> None:
        self.stage = stage
        self._guide = guide
        self._rng = rng
        self._compiled = compiled
        self._tuning = (_WITHIN_LIMITS if guide.goal.limits else _FOR_VALUE) if stage.for_value else _FOR_A_COST
        self._size = _FIRST_SIZE

    def improve(self) -> None:
        stage = self.stage
        tuning = self._tuning
        while not stage.over():
            best = stage.start()
            started = stage.clock.now()
            walked = []
            if self._compiled:
                fresh = best is None or self._rng.random() < tuning.fresh
                walked = [self.walk(self._guide.start if best is None or fresh else best, tuning.per_node)]
            stage.clock.spend(_TURN)
            until = stage.clock.now() + (tuning.parts * (stage.clock.now() - started) if walked else 1)
            if elite := [stage.goal.adapted(release) for _, release in stage.best.elite]:
                crossed = neighbourhoods.among(stage.horizon, [elite[0], *walked, *elite[1:]], tuning.crossing)
                self.solve_part(stage.goal.within(crossed), elite[0])
            while stage.clock.now() < until and not stage.over() and (best := stage.start()) is not None:
                self._look_around(best)

    def walk(self, start: Ints, per_node: int) -> Ints:
        """Return the best roadmap that the walk met or, if none fitted, its last."""
        stage = self.stage
        guide = self._guide
        rng = self._rng
        tuning = self._tuning
        flat = flatten(guide.goal, start)
        if not len(active := np.flatnonzero(flat.allowed.sum(axis=1) > 1)):
            return start
        moves = max(1000, min(per_node * len(active), int(min(tuning.per_second * stage.left(), tuning.most))))
        heat, fine = (guide.step * 2 ** rng.uniform(*powers) for powers in (tuning.heat, tuning.fine))
        # Where nothing holds the nodes in place, a large backlog needs a cooler start.
        heat *= min(0.15, 15 / len(active)) if tuning is _FOR_VALUE else 1
        longest = int(rng.choice([16, 16, 30]))
        cooling = CoolingSchedule(
            heat, heat / tuning.cooling, fine, fine * tuning.hardening, moves, longest, tuning.impatience
        )
        release, fits = anneal(flat, guide.lagrangian, start, active, cooling, new_stream(rng), stage.stop)
        stage.done["walks"] += 1
        stage.clock.spend(_MOVE * moves)
        stage.best.offer(release if fits else None)
        return release

    def _look_around(self, best: Ints) -> None:
        """A neighbourhood that was solved quickly is followed by a larger one."""
        goal = self.stage.goal
        guide = self._guide
        size = self._size
        started = self.stage.clock.now()
        allowed = neighbourhoods.around(goal, best, guide.lagrangian.gain, guide.expected, size, self._rng)
        self.solve_part(goal.within(allowed), best)
        quick = self.stage.clock.now() - started < self._tuning.part_seconds / 3 + self.stage.overhead
        self._size = min(size + 1 + size // 10, goal.allowed.size) if quick else max(10, size * 3 // 4)

    def solve_part(self, goal: Goal, start: Ints) -> None:
        """Solve for a goal's allowed places, which include those of `start`."""
        self.stage.solve(Programme(goal), start, self._tuning.part_seconds, whole=False, **PLAIN_SEARCH)
        self.stage.done["neighbourhoods"] += 1
