"""The search at one level of the goals: the best roadmaps so far, the lowest bound, and the clock.

A run is limited either by time or by *counted work*. With counted work, each operation adds an estimate of its seconds
to the clock and real time is ignored, so that the result is the same on every machine.
"""

import copy
import math
import threading
import time
from collections import Counter

import numpy as np

from nrpkit.toolkit import FloatTable, Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal, Goals
from nrpkit_plugins.algorithms.scheduling.highs import Found, Run
from nrpkit_plugins.algorithms.scheduling.programme import Programme

_ELITE_SIZE = 6
# HiGHS's limit on nodes does not cover the work at its root, so counted work also has this limit in real seconds.
_BACKSTOP = 20
# HiGHS's counted seconds, for each square root of the programme's entries: to start, for an iteration of the simplex
# method, and for a node of its tree.
_SETTING_OUT = 5e-4
_ITERATION = 6e-6
_NODE = 3e-4
# The counted seconds of building a programme: once, and for each node and place.
_CALL = 8e-3
_PLACE = 8e-7


class Best:
    """`elite` has the best few distinct roadmaps with their scores, best first. Threads may share it."""

    def __init__(self, goals: Goals) -> None:
        self.goals = goals
        self._lock = threading.Lock()
        self.elite: list[tuple[tuple[int, ...], Ints]] = []

    @property
    def release(self) -> Ints | None:
        return self.elite[0][1] if self.elite else None

    @property
    def score(self) -> tuple[int, ...] | None:
        return self.elite[0][0] if self.elite else None

    def offer(self, release: Ints | None, *, wins_ties: bool = False) -> None:
        """Take in a roadmap if there is one and it holds."""
        if release is None:
            return
        score = self.goals.score(release)
        if score is None:
            return

        with self._lock:
            others = [one for one in self.elite if not np.array_equal(one[1], release)]
            listed = [(score, release), *others] if wins_ties else [*others, (score, release)]
            self.elite = sorted(listed, key=lambda one: one[0], reverse=True)[:_ELITE_SIZE]


class Clock:
    """Tells the seconds since it was made or, if it is `counted`, the sum of those that were passed to `spend`."""

    def __init__(self, *, counted: bool) -> None:
        self.counted = counted
        self._started = time.perf_counter()
        self._spent = 0.0

    def now(self) -> float:
        return self._spent if self.counted else time.perf_counter() - self._started

    def spend(self, seconds: float) -> None:
        self._spent += seconds


class Stage:
    """The state of the search for one level. It is over at the `deadline`, or once the best roadmap meets the bound.

    Attributes:
        bound: The lowest proven upper bound on the gain at this level.
        stop: A flag that ends the search. It is an array, so that compiled code can read it.
        prices: The relaxation's price of each capacity, once it is known.
        done: How often each kind of step was taken.
        noise: A gap to the bound of less than this share is taken for rounding.
        overhead: The counted seconds of building a programme.
    """

    def __init__(self, best: Best, level: int, clock: Clock, deadline: float, stop: Ints) -> None:
        self.best = best
        self.level = level
        self.clock = clock
        self.deadline = deadline
        self.stop = stop
        self.horizon = best.goals.horizon

        self.done = Counter[str]()
        self.noise = 0.0
        self.prices: FloatTable | None = None
        self.overhead = _CALL + _PLACE * self.horizon.allowed.size
        self._goals: dict[tuple[int, ...], Goal] = {}

        self.bound = -(self.horizon.most_moves or 0) if level == 0 else math.inf
        # A float may have lost the last digits of a large sum.
        self.limit(self.goal.ceiling + 1e-12 * np.abs(self.goal.gain).sum())

    @property
    def goal(self) -> Goal:
        """The goal that keeps what the best roadmap gains at the levels before."""
        kept = (self.best.score or ())[: self.level]
        if kept not in self._goals:
            goal = self.best.goals.at(self.level, kept).tightened()
            self._goals[kept] = goal if self.for_value else goal.without_dominated()
        return self._goals[kept]

    @property
    def for_value(self) -> bool:
        """Whether this is the level of the horizon's objective."""
        return self.level == self.best.goals.objective

    @property
    def has_costs_or_limit(self) -> bool:
        """Whether a cost or a limit on moves restricts the roadmap, besides the capacities and links."""
        return not self.for_value or bool(self.horizon.costs) or self.horizon.most_moves is not None

    def start(self) -> Ints | None:
        """Return the best roadmap so far, in the places that the goal allows."""
        release = self.best.release
        return None if release is None else self.goal.adapted(release)

    def limit(self, bound: float) -> None:
        """Take in a proven bound."""
        score = self.best.score
        # A bound under a roadmap that holds can only be a solver's numerical error.
        if score is None or bound >= score[self.level]:
            self.bound = min(self.bound, bound)

    def settled(self) -> bool:
        """Tell whether the best roadmap is proven at this level, or it is proven that there is none."""
        score = self.best.score
        if score is None:
            return self.bound == -math.inf
        return self.bound - score[self.level] < max(1, self.noise * abs(score[self.level]))

    def left(self) -> float:
        return self.deadline - self.clock.now()

    def over(self) -> bool:
        return bool(self.stop[0]) or self.left() <= 0 or self.settled()

    def fork(self, deadline: float) -> "Stage":
        """Return a copy that nothing else changes, so that another thread can count its own work."""
        other = copy.copy(self)
        other.best = Best(self.best.goals)
        other.best.elite = self.best.elite
        other.clock = copy.copy(self.clock)
        other.deadline = deadline
        other.done = Counter()
        return other

    def merge(self, other: "Stage") -> None:
        """Take in what a fork has found. The forks ran side by side, so the clock goes on to the latest of theirs."""
        for _, release in other.best.elite:
            self.best.offer(release)
        self.limit(other.bound)
        self.done += other.done
        self.clock.spend(max(0, other.clock.now() - self.clock.now()))

    def solve(
        self, programme: Programme, start: Ints | None, seconds: float, *, whole: bool, **options: object
    ) -> Found:
        """Hand HiGHS a programme. If it is the `whole` of the goal, its bounds are the stage's."""
        size = math.sqrt(1 + programme.usage.nnz + 2 * len(programme.implies))
        if self.clock.counted:
            options["mip_max_nodes"] = int(np.clip(seconds / (_NODE * size), 1, 2**30))
            seconds = _BACKSTOP + 5 * seconds
        run = Run(programme, start, **options)
        offered = None

        def poll() -> bool:
            nonlocal offered
            if whole:
                if run.latest.release is not offered:
                    offered = run.latest.release
                    self.best.offer(offered)
                self.limit(run.latest.bound)
            return bool(self.stop[0]) or (self.level == 0 and self.settled())

        found = run.prove(seconds, poll) if whole else run.solve(seconds, poll)
        self.clock.spend(size * (_SETTING_OUT + _ITERATION * run.iterations) + self.overhead)
        self.best.offer(found.release, wins_ties=True)
        if whole:
            self.limit(found.bound)
        return found

    def describe(self) -> str:
        """Return the text beside the progress bar."""
        if not self.for_value:
            return "looking for the least change"
        score = self.best.score
        if score is None or not 0 < self.bound < math.inf:
            return "bounding"
        return f"within {1 - score[self.level] / self.bound:.2%} of the bound"
