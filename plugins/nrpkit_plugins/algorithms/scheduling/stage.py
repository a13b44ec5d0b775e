"""The search at one level of the goals: the best roadmaps so far, the lowest bound, and the clock."""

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

_KEPT = 6
# No count limits the work at the root of HiGHS's tree, so after these seconds the clock ends counted work too.
_BACKSTOP = 20
# What HiGHS's work counts for, in seconds for each square root of the programme's entries: setting out, an iteration of
# the simplex method, and a node of its tree.
_SETTING_OUT = 5e-4
_ITERATION = 6e-6
_NODE = 3e-4
# And what making a programme counts for: once, and for each node and place.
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
        if release is None or (score := self.goals.score(release)) is None:
            return
        with self._lock:
            others = [one for one in self.elite if not np.array_equal(one[1], release)]
            listed = [(score, release), *others] if wins_ties else [*others, (score, release)]
            self.elite = sorted(listed, key=lambda one: one[0], reverse=True)[:_KEPT]


class Clock:
    """Tells the seconds since it was made. If it is `counted`, they are what the work done is reckoned to take."""

    def __init__(self, *, counted: bool) -> None:
        self.counted = counted
        self._started = time.perf_counter()
        self._spent = 0.0

    def now(self) -> float:
        return self._spent if self.counted else time.perf_counter() - self._started

    def spend(self, seconds: float) -> None:
        self._spent += seconds


class Stage:
    """It is over by the `deadline`, or once `bound` is met. `stop` is an array, so that compiled code can read it.

    `prices` are the relaxation's, `done` counts the work, and a gap below the share `noise` is taken for rounding.
    `overhead` is what making a programme counts for.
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
        if (kept := (self.best.score or ())[: self.level]) not in self._goals:
            goal = self.best.goals.at(self.level, kept).tightened()
            self._goals[kept] = goal if self.for_value else goal.bare()
        return self._goals[kept]

    @property
    def for_value(self) -> bool:
        return self.level == self.best.goals.objective

    @property
    def has_costs_or_limit(self) -> bool:
        """Whether more than the objective and the capacities is at stake."""
        return not self.for_value or bool(self.horizon.costs) or self.horizon.most_moves is not None

    def start(self) -> Ints | None:
        return None if (release := self.best.release) is None else self.goal.adapted(release)

    def limit(self, bound: float) -> None:
        # A bound under a roadmap that holds can only be a solver's numerical slip.
        if (score := self.best.score) is None or bound >= score[self.level]:
            self.bound = min(self.bound, bound)

    def settled(self) -> bool:
        if (score := self.best.score) is None:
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
        other.clock = copy.copy(self.clock)
        other.done = Counter()
        other.best.elite = self.best.elite
        other.deadline = deadline
        return other

    def merge(self, other: "Stage") -> None:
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
        offered = None
        if self.clock.counted:
            options["mip_max_nodes"] = int(np.clip(seconds / (_NODE * size), 1, 2**30))
            seconds = _BACKSTOP + 5 * seconds
        run = Run(programme, start, **options)

        def look_in() -> bool:
            nonlocal offered
            if whole:
                if run.latest.release is not offered:
                    self.best.offer(offered := run.latest.release)
                self.limit(run.latest.bound)
            return bool(self.stop[0]) or (self.level == 0 and self.settled())

        found = (run.prove if whole else run.solve)(seconds, look_in)
        self.clock.spend(size * (_SETTING_OUT + _ITERATION * run.iterations) + self.overhead)
        self.best.offer(found.release, wins_ties=True)
        if whole:
            self.limit(found.bound)
        return found

    def describe(self) -> str:
        if not self.for_value:
            return "looking for the least change"
        if (score := self.best.score) is None or not 0 < self.bound < math.inf:
            return "bounding"
        return f"within {1 - score[self.level] / self.bound:.2%} of the bound"
