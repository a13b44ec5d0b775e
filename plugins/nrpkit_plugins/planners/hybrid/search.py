"""The order of work at one level: the relaxation, then annealing, exact neighbourhoods and the whole programme."""

from typing import NamedTuple

from numpy.random import Generator

from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.algorithms.scheduling.stage import Stage
from nrpkit_plugins.machine.compiled.readiness import Compiled
from nrpkit_plugins.machine.processes.background import in_background
from nrpkit_plugins.planners.hybrid.guide import Guide, guide_for
from nrpkit_plugins.planners.hybrid.worker import PLAIN_SEARCH, Worker

# A gap below this share is rounding, which only the whole programme can close.
_NOISE = 2e-9
# HiGHS cannot be stopped at once, so where time is short it gets the whole programme only with so many choices for
# each second that is left.
_CHOICES_PER_SECOND = 200
# Up to this many choices, HiGHS first tries the whole programme alone, for so many seconds.
_FEW_CHOICES = 150
_TRY_SECONDS = 0.3
# The most choices among the planned nodes for `_fill_gaps`.
_FILLING = 600
# The first walk is short, to give an early roadmap.
_FIRST_MOVES_PER_NODE = 300
# How often the workers of counted work pool what they have found.
_ROUNDS = 3


class Kernels(Compiled):
    """Building one compiles all that the search may call."""


class Settings(NamedTuple):
    """The planner's `threads` and `whole`, and whether it may use machine code."""

    threads: int
    whole: int
    compiled: bool


class Search:
    """Runs a worker on each thread. Under a time limit they share the stage, and with counted work each has a fork."""

    def __init__(self, stage: Stage, settings: Settings, rng: Generator) -> None:
        self._stage = stage
        self._settings = settings
        self._rng = rng

    def run(self) -> None:
        stage = self._stage
        settings = self._settings
        choices = stage.goal.choices
        stage.noise = 0 if choices <= settings.whole else _NOISE
        guide = guide_for(stage, compiled=settings.compiled)

        first = Worker(stage, guide, self._rng, compiled=settings.compiled)
        if choices <= min(settings.whole, _FEW_CHOICES) and not stage.over():
            self._solve_whole(stage, stage.start(), min(_TRY_SECONDS, stage.left()))
        if settings.compiled and not stage.over():
            first.walk(guide.start, _FIRST_MOVES_PER_NODE)
        if stage.for_value and stage.horizon.costs and not stage.over() and (best := stage.start()) is not None:
            self._fill_gaps(first, best)

        whole = self._can_solve_whole(choices)
        rounds = _ROUNDS if stage.clock.counted and not whole else 1
        for rounds_left in range(rounds, 0, -1):
            if not stage.over():
                self._round(guide, stage.clock.now() + stage.left() / rounds_left, whole=whole)

    def _can_solve_whole(self, choices: int) -> bool:
        """Tell whether one thread should give HiGHS the whole programme. It must while no roadmap is known."""
        stage = self._stage
        most: float = self._settings.whole
        if self._settings.compiled and (stage.clock.counted or stage.has_costs_or_limit):
            most = min(most, _CHOICES_PER_SECOND * stage.left())
        return choices <= most or stage.best.release is None

    def _fill_gaps(self, worker: Worker, best: Ints) -> None:
        """Let no node cost more than it does now. If that leaves few choices, HiGHS soon finds the best of them."""
        goal = self._stage.goal.no_dearer(best)
        planned = goal.allowed[best < goal.horizon.releases]
        if planned.sum() - len(planned) <= _FILLING:
            worker.solve_part(goal, best)

    def _round(self, guide: Guide, deadline: float, *, whole: bool) -> None:
        stage = self._stage
        settings = self._settings
        counted = stage.clock.counted
        stages = [stage.fork(deadline), stage.fork(deadline)] if counted else [stage] * settings.threads
        rngs = self._rng.spawn(len(stages))
        first, *others = (
            Worker(one, guide, rng, compiled=settings.compiled) for one, rng in zip(stages, rngs, strict=True)
        )

        # The whole programme starts from what no other thread has touched, so that a proven roadmap repeats.
        start = stage.start()
        running = [in_background(worker.improve) for worker in others]
        if whole:
            self._solve_whole(first.stage, start, first.stage.left() / (1 if others else 2))
        first.improve()

        if counted and first.stage.settled():
            # How far the other worker has come by now is chance, so it is ended, and what it has found is dropped.
            stages.pop().deadline = 0
        for future in running:
            future.result()
        if counted:
            for fork in stages:
                stage.merge(fork)

    def _solve_whole(self, stage: Stage, start: Ints | None, seconds: float) -> None:
        options = PLAIN_SEARCH if stage.clock.counted else {}
        seed = int(self._rng.integers(2**31))
        stage.solve(Programme(stage.goal), start, seconds, whole=True, random_seed=seed, **options)
