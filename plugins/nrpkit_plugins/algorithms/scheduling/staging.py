"""A planner's run from start to end: a first roadmap, a stage for each level of the goals, and then the ties."""

import math
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import wait
from typing import Protocol

import numpy as np

from nrpkit.plugin import Assignment, Context, Horizon
from nrpkit.toolkit import BoolTable, FloatTable, Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal, Goals, current_places
from nrpkit_plugins.algorithms.scheduling.packing import by_merit, filled
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.algorithms.scheduling.stage import Best, Clock, Stage
from nrpkit_plugins.algorithms.scheduling.ties import Polish, in_order
from nrpkit_plugins.machine.processes.background import in_background

# The counted seconds of `work=1`, at two numbers of nodes. Between them it is interpolated.
_USUAL_NODES = (400, 2000)
_USUAL_SECONDS = (2.2, 7)
# The most choices, and the seconds, for `_lower_cost_for_each_node`.
_TIDY_CHOICES = 1500
_TIDY_SECONDS = 0.5
# Up to this many choices, the ties of a proven roadmap are settled exactly, in at most so many seconds each.
_FEW_CHOICES = 150
_TIE_SECONDS = 0.2
# The seconds that are kept back for polishing, for each node.
_POLISHING = 1e-4


class Preferences(Protocol):
    """What the caller decides where the time does not suffice to prove a cost the least. Costs are numbered from 0."""

    prefers_no_moves: bool

    def time_share(self, cost: int) -> float:
        """Return the share of the time left that a cost may take."""

    def leaves_no_easy_gain(self, cost: int) -> bool:
        """Tell whether to go on lowering a cost as far as that raises it for no node."""

    def is_worth_moves(self, *, before: int, after: int, proven: bool, gain: FloatTable, allowed: BoolTable) -> bool:
        """Tell whether to give up an assignment without moves for one that lowers a cost so."""


class Staging:
    """Runs a planner's `search` on one stage after another. It must work on a stage until that is over."""

    def __init__(
        self, horizon: Horizon, context: Context, search: Callable[[Stage], object], preferences: Preferences
    ) -> None:
        self._preferences = preferences
        self._horizon = horizon
        self._context = context
        self._search = search

        self._goals = Goals(horizon)
        self._best = Best(self._goals)
        self._stages = list[Stage]()
        self._stop = np.zeros(1, np.int64)

        nodes = len(horizon.graph)
        self._clock = Clock(counted=context.work < math.inf)
        seconds = context.remaining()
        self._kept_back = 0 if horizon.order is None else min(_POLISHING * nodes, seconds / 5)
        if self._clock.counted:
            self._seconds = context.work * float(np.interp(nodes, _USUAL_NODES, _USUAL_SECONDS))
        else:
            self._seconds = seconds - self._kept_back

    def run(self) -> Assignment:
        self._pursue_until_stopped()
        # The search's thread may still be running, so its state is read once.
        stages = list(self._stages)
        release = self._best.release

        if release is None or not self._horizon.holds(release):
            # The context notes an expiry only when it is asked, and the run's status rests on that.
            self._context.expired()
            enough = -(self._horizon.most_moves or 0)
            impossible = stages and stages[0].bound < enough - 0.5
            return Assignment(None, -math.inf if impossible else math.inf)

        if self._horizon.order is not None:
            release = Polish(self._goals, release, self._horizon.order).run()

        objective = self._goals.objective
        last = stages[-1] if len(stages) > objective else None
        if not self._clock.counted and not (last and last.settled()):
            self._wait_for_expiry()
        return Assignment(
            release,
            bound=last.bound if last else math.inf,
            prices=last.prices if last else None,
            counts=dict(sum((stage.done for stage in stages), Counter())),
            floors=[-stage.bound for stage in stages[1:objective]],
        )

    def _pursue_until_stopped(self) -> None:
        """Search on another thread, since HiGHS may not stop at once. This one shows progress and watches the time."""
        context = self._context
        running = in_background(self._pursue)
        try:
            while wait([running], timeout=0.02).not_done and context.remaining() > self._kept_back:
                share = self._clock.now() / max(self._seconds, 1e-9)
                context.progress(share, self._stages[-1].describe() if self._stages else "")
        finally:
            self._stop[0] = 1
        if wait([running], timeout=0.15).done:
            running.result()

    def _wait_for_expiry(self) -> None:
        """Let the time that was kept back run out, so that the run's status says that the limit ended the search."""
        while not self._context.expired() and self._context.remaining() <= self._kept_back + 0.1:
            time.sleep(0.005)

    def _pursue(self) -> None:
        horizon = self._horizon
        best = self._best
        objective = self._goals.objective
        self._offer_first_roadmaps()

        for level in range(objective + 1):
            if level == objective and horizon.costs and horizon.start is None:
                best.offer(filled(horizon, by_merit(horizon), best.release))

            stage = self._begin_stage(level)
            if level == objective:
                # Even a settled stage is searched, for the relaxation's prices.
                self._search(stage)
            elif horizon.start is None and not stage.settled():
                self._lower_cost(stage)

            if self._stop[0] or best.release is None or not horizon.holds(best.release):
                return

        self._settle_ties()

    def _offer_first_roadmaps(self) -> None:
        horizon = self._horizon
        self._best.offer(horizon.start)
        if horizon.moves is not None:
            self._best.offer(current_places(horizon))
        if self._best_has_no_moves():
            return

        self._best.offer(filled(horizon, by_merit(horizon)))
        if horizon.moves is not None:
            self._best.offer(filled(horizon, by_merit(horizon), in_time=True))

    def _begin_stage(self, level: int) -> Stage:
        now = self._clock.now()
        deadline = now + self._time_share(level) * max(0, self._seconds - now)
        stage = Stage(self._best, level, self._clock, deadline, self._stop)
        self._stages.append(stage)
        return stage

    def _time_share(self, level: int) -> float:
        is_a_cost = 0 < level < self._goals.objective
        return self._preferences.time_share(level - 1) if is_a_cost else 1

    def _lower_cost(self, stage: Stage) -> None:
        if self._best_has_no_moves():
            self._lower_cost_if_worth_moves(stage)
            return

        self._search(stage)
        if not (stage.settled() or self._stop[0]) and self._preferences.leaves_no_easy_gain(stage.level - 1):
            self._lower_cost_for_each_node(stage)

    def _lower_cost_if_worth_moves(self, stage: Stage) -> None:
        """Search, but go back to the assignment without moves unless the gain is worth them."""
        best = self._best
        goal = stage.goal
        elite_before = best.elite
        best.offer(filled(self._horizon, by_merit(self._horizon)))
        self._search(stage)

        # A score is the negative of a cost.
        worth_it = self._preferences.is_worth_moves(
            before=-elite_before[0][0][stage.level],
            after=-best.elite[0][0][stage.level],
            proven=stage.settled(),
            gain=goal.gain,
            allowed=goal.allowed,
        )
        if not worth_it:
            best.elite = elite_before

    def _lower_cost_for_each_node(self, stage: Stage) -> None:
        """Lower the cost as far as is possible without raising it for any node."""
        start = stage.start()
        if start is None:
            return

        gain = stage.goal.gain
        no_worse = gain >= gain[np.arange(len(start)), start, None]
        goal = stage.goal.no_dearer(start)
        goal = goal.within(goal.allowed & no_worse).without_dominated()
        if goal.choices <= _TIDY_CHOICES:
            fork = stage.fork(math.inf)
            fork.solve(Programme(goal), goal.adapted(start), _TIDY_SECONDS, whole=False)
            stage.best.offer(fork.best.release)

    def _best_has_no_moves(self) -> bool:
        """Tell whether a roadmap without moves is preferred, and the best is one."""
        score = self._best.score
        return self._preferences.prefers_no_moves and score is not None and score[-1] == 0

    def _settle_ties(self) -> None:
        """Pick the first of the equal roadmaps in the horizon's order, if the problem is small and proven."""
        horizon = self._horizon
        release = self._best.release
        if horizon.order is None or release is None:
            return

        small = horizon.allowed.sum() - len(horizon.graph) <= _FEW_CHOICES
        exact_as_floats = np.abs(self._goals.gain).sum() < 2**53
        if small and exact_as_floats and all(stage.settled() for stage in self._stages):
            self._best.offer(in_order(self._goals, release, horizon.order, self._among_equals), wins_ties=True)

    def _among_equals(self, goal: Goal, start: Ints) -> Ints:
        fork = self._stages[-1].fork(math.inf)
        fork.best.offer(start, wins_ties=True)
        fork.solve(Programme(goal), start, _TIE_SECONDS, whole=False)
        return start if fork.best.release is None else fork.best.release
