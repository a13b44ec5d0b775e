"""The default planner. docs/roadmaps.md explains how its modules fit together."""

import math
from concurrent.futures import wait
from dataclasses import dataclass

from nrpkit.plugin import Assignment, Context, Horizon, option
from nrpkit_plugins.algorithms.scheduling.highs import in_background
from nrpkit_plugins.machine.compiled.readiness import Compiled
from nrpkit_plugins.machine.processes.aside import free_cores
from nrpkit_plugins.planners.hybrid.search import Search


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
        seconds = context.remaining()
        search = Search(horizon, seconds, int(context.rng.integers(2**62)))
        running = in_background(lambda: search.run(self.threads or min(4, free_cores()), self.whole))
        try:
            while wait([running], timeout=0.02).not_done and not context.expired():
                context.progress(1 - context.remaining() / seconds if seconds < math.inf else 0, search.best.describe())
        finally:
            search.stop[0] = 1
        if wait([running], timeout=0.15).done:
            running.result()
        return Assignment(search.best.release, search.best.bound, search.prices, search.counts())
