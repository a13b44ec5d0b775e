"""The default planner. docs/roadmaps.md explains how its modules fit together."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nrpkit.plugin import Assignment, Context, Horizon, option
from nrpkit_plugins.algorithms.scheduling.stage import Stage
from nrpkit_plugins.algorithms.scheduling.staging import Staging
from nrpkit_plugins.machine.processes.helper_process import free_cores
from nrpkit_plugins.planners.hybrid.search import Kernels, Search, Settings
from nrpkit_plugins.planning.steadiness import Steadiness

# Up to this many nodes, HiGHS does all the work, and nothing waits for a compiler.
_SMALL = 60


@dataclass
class Hybrid:
    """Bounds a roadmap by minimum cuts, anneals it, and solves parts of it, or all, exactly. It can stop at any time.

    Attributes:
        threads: By default the cores that are free to use, up to four. Counted work is always done on two.
        whole: The most variables with which the whole programme is handed to HiGHS.
    """

    replans: ClassVar[bool] = True

    threads: int | None = option(None, low=1, high=64)
    whole: int = option(1200, low=0)

    def prepare(self, horizon: Horizon) -> None:
        if self._compiles(horizon):
            Kernels()

    def plan(self, horizon: Horizon, context: Context) -> Assignment:
        rng = np.random.default_rng(context.rng.integers(2**62))
        settings = Settings(
            threads=self.threads or min(4, free_cores()), whole=self.whole, compiled=self._compiles(horizon)
        )

        def search(stage: Stage) -> None:
            Search(stage, settings, rng.spawn(1)[0]).run()

        return Staging(horizon, context, search, Steadiness(horizon)).run()

    def _compiles(self, horizon: Horizon) -> bool:
        return len(horizon.graph) > _SMALL or not self.whole
