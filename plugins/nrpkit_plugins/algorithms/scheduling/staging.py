"""A planner's run from start to end: a first roadmap, a stage for each level of the goals, and then the ties."""

import math
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import wait

import numpy as np

from nrpkit.plugin import Assignment, Context, Horizon
from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal, Goals, homes
from nrpkit_plugins.algorithms.scheduling.packing import by_merit, filled
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.algorithms.scheduling.stage import Best, Clock, Stage
from nrpkit_plugins.algorithms.scheduling.ties import Polish, in_order
from nrpkit_plugins.machine.processes.background import in_background

# The usual work, in counted seconds, by the number of nodes.
_USUAL = (400, 2000), (2.2, 7)
# The share of the time left that a cost may take. That which is followed by the moves is the hardest.
_PER_COST = 0.2
_FOR_THE_REPAIR = 0.7
# A cost falls clearly if it does so by this share.
_CLEAR_GAIN = 0.2
_FEW_NODES = 12
# The most choices, and the seconds, with which a cost is tidied.
_TIDY_CHOICES = 1500
_TIDY_SECONDS = 0.5
# Up to this many choices, the ties of a proven roadmap are settled exactly, in at most so many seconds each.
_FEW_CHOICES = 150
_TIE_SECONDS = 0.2
# The time that is kept back for polishing, for each node.
_POLISHING = 1e-4


class Staging:
    """`search` works on a stage until it is over."""

    def __init__(self, horizon: Horizon, context: Context, search: Callable[[Stage], object]) -> None:
        self._horizon = horizon
        self._context = context
        self._search = search
        self._goals = Goals(horizon)
        self._best = Best(self._goals)
        self._stages = list[Stage]()
        self._stop = np.zeros(1, np.int64)
        self._clock = Clock(counted=context.work < math.inf)
        seconds = context.remaining()
        self._kept_back = 0 if horizon.order is None else min(_POLISHING * len(horizon.graph), seconds / 5)
        counted = context.work * float(np.interp(len(horizon.graph), *_USUAL))
        self._seconds = counted if self._clock.counted else seconds - self._kept_back

    def run(self) -> Assignment:
        context = self._context
        running = in_background(self._pursue)
        try:
            while wait([running], timeout=0.02).not_done and context.remaining() > self._kept_back:
                context.progress(
                    self._clock.now() / max(self._seconds, 1e-9), "".join(one.describe() for one in self._stages[-1:])
                )
        finally:
            self._stop[0] = 1
        if wait([running], timeout=0.15).done:
            running.result()
        stages = list(self._stages)
        release = self._best.release
        order = self._horizon.order
        if release is None or not self._horizon.holds(release):
            context.expired()
            enough = -(self._horizon.most_moves or 0)
            return Assignment(None, -math.inf if stages and stages[0].bound < enough - 0.5 else math.inf)
        if order is not None:
            release = Polish(self._goals, release, order).run()
        last = stages[-1] if len(stages) > self._goals.objective else None
        if not self._clock.counted and not (last and last.settled()):
            # The search has had all its time, which the run's status is to say.
            while not context.expired() and context.remaining() <= self._kept_back + 0.1:
                time.sleep(0.005)
        done = dict(sum((stage.done for stage in stages), Counter()))
        floors = [-stage.bound for stage in stages[1 : self._goals.objective]]
        return Assignment(release, last.bound if last else math.inf, last.prices if last else None, done, floors)

    def _pursue(self) -> None:
        horizon = self._horizon
        best = self._best
        objective = self._goals.objective
        best.offer(horizon.start)
        best.offer(None if horizon.moves is None else homes(horizon))
        if not self._unmoved():
            for in_time in (False, True) if horizon.moves is not None else (False,):
                best.offer(filled(horizon, by_merit(horizon), in_time=in_time))
        for level in range(objective + 1):
            if level == objective and horizon.costs and horizon.start is None:
                best.offer(filled(horizon, by_merit(horizon), best.release))
            now = self._clock.now()
            deadline = now + self._share(level) * max(0, self._seconds - now)
            self._stages.append(stage := Stage(best, level, self._clock, deadline, self._stop))
            # The relaxation is wanted for its prices too.
            if level == objective:
                self._search(stage)
            elif horizon.start is None and not stage.settled():
                self._lower_cost(stage)
            if self._stop[0] or best.release is None or not horizon.holds(best.release):
                return
        few = horizon.allowed.sum() - len(horizon.graph) <= _FEW_CHOICES and np.abs(self._goals.gain).sum() < 2**53
        if (
            few
            and horizon.order is not None
            and best.release is not None
            and all(one.settled() for one in self._stages)
        ):
            best.offer(in_order(self._goals, best.release, horizon.order, self._among_equals), wins_ties=True)

    def _lower_cost(self, stage: Stage) -> None:
        """A plan that holds is given up only for a clear gain, or it would never come to rest.

        A proven gain is clear too, unless it merely brings a few of many nodes forward.
        """
        best = self._best
        level = stage.level
        goal = stage.goal
        before = best.elite if self._unmoved() else None
        if before:
            best.offer(filled(self._horizon, by_merit(self._horizon)))
        self._search(stage)
        if before:
            by_degrees = (np.count_nonzero(np.diff(goal.gain), axis=1) > 1).any()
            involved = goal.gain.any(axis=1) | (goal.allowed.sum(axis=1) > 1)
            petty = by_degrees and np.count_nonzero(involved) > _FEW_NODES
            clear = best.elite[0][0][level] >= (1 - _CLEAR_GAIN) * before[0][0][level]
            best.elite = best.elite if clear or (stage.settled() and not petty) else before
        elif not (stage.settled() or self._stop[0]) and level <= len(self._horizon.costs) - 2 * self._repairing:
            self._tidy(stage)

    def _tidy(self, stage: Stage) -> None:
        """Lower the cost without raising it for any node. That is the search which a replan of this plan would make."""
        if (start := stage.start()) is not None:
            goal = stage.goal.no_dearer(start)
            gain = stage.goal.gain
            goal = goal.within(goal.allowed & (gain >= gain[np.arange(len(start)), start, None])).bare()
            if goal.choices <= _TIDY_CHOICES:
                spare = stage.fork(math.inf)
                spare.solve(Programme(goal), goal.adapted(start), _TIDY_SECONDS, whole=False)
                stage.best.offer(spare.best.release)

    def _unmoved(self) -> bool:
        """Tell whether the best roadmap of a repair has no moves."""
        return self._repairing and (score := self._best.score) is not None and score[-1] == 0

    @property
    def _repairing(self) -> bool:
        costs = self._horizon.costs
        moves = self._horizon.moves
        return bool(costs) and moves is not None and np.array_equal(costs[-1], moves)

    def _share(self, level: int) -> float:
        costs = len(self._horizon.costs)
        if not 0 < level <= costs:
            return 1
        return _FOR_THE_REPAIR if self._repairing and level == costs - 1 else _PER_COST

    def _among_equals(self, goal: Goal, start: Ints) -> Ints:
        aside = self._stages[-1].fork(math.inf)
        aside.best.offer(start, wins_ties=True)
        aside.solve(Programme(goal), start, _TIE_SECONDS, whole=False)
        return start if aside.best.release is None else aside.best.release
