"""The default planner. docs/roadmaps.md explains how its modules fit together."""

import math
from concurrent.futures import wait
from dataclasses import dataclass

from nrpkit.plugin import Assignment, Context, Horizon, option
from nrpkit_plugins.machine.compiled.readiness import Compiled
from nrpkit_plugins.machine.processes.aside import free_cores
from nrpkit_plugins.machine.processes.background import in_background
from nrpkit_plugins.planners.hybrid.best import Race
from nrpkit_plugins.planners.hybrid.search import Search, bound


@dataclass
class Hybrid(Compiled):
    """Bounds a roadmap by minimum cuts, anneals it, and solves parts of it, or all, exactly. It can stop at any time.

    Attributes:
        threads: By default the cores that are free to use, up to four.
        whole: The most variables with which the whole programme is handed to HiGHS.
    """

    threads: int | None = option(None, low=1, high=64)
    whole: int = option(1200, low=0)

    def plan(self, horizon: Horizon, context: Context) -> Assignment:
        seconds, seed = context.remaining(), int(context.rng.integers(2**62))
        race, threads = Race(horizon, seconds, self.whole), self.threads or min(4, free_cores())
        running = in_background(lambda: Search(race, bound(race), seed).run(threads, self.whole))
        try:
            while wait([running], timeout=0.02).not_done and not context.expired():
                context.progress(1 - context.remaining() / seconds if seconds < math.inf else 0, race.best.describe())
        finally:
            race.stop[0] = 1
        if wait([running], timeout=0.15).done:
            running.result()
        return Assignment(race.best.release, race.best.bound, race.best.prices, dict(race.done))
