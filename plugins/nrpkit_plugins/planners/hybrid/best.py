"""What the threads share: the best roadmaps so far, the lowest bound, and the clock."""

import math
import threading
import time

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import FloatTable, Ints

_KEPT = 6
# A gap below this share is rounding, which only the whole programme can close.
_NOISE = 2e-9


class Best:
    """`release` is the best roadmap, and `elite` the best few distinct ones with their objectives, best first."""

    def __init__(self, horizon: Horizon) -> None:
        self._horizon, self._lock = horizon, threading.Lock()
        self.elite: list[tuple[int, Ints]] = []
        self.bound = math.inf
        self.prices: FloatTable | None = None

    @property
    def release(self) -> Ints | None:
        return self.elite[0][1] if self.elite else None

    def settled(self, noise: float) -> bool:
        if not self.elite:
            return self.bound == -math.inf
        return self.bound - self.elite[0][0] < max(1, noise * abs(self.elite[0][0]))

    def offer(self, release: Ints | None, *, wins_ties: bool = False) -> None:
        """Take in a roadmap if there is one and it holds."""
        if release is None or not self._horizon.holds(release):
            return
        objective = self._horizon.objective(release)
        with self._lock:
            others = [one for one in self.elite if not np.array_equal(one[1], release)]
            listed = [(objective, release), *others] if wins_ties else [*others, (objective, release)]
            self.elite = sorted(listed, key=lambda one: -one[0])[:_KEPT]

    def limit(self, bound: float) -> None:
        with self._lock:
            # A bound under a roadmap that holds can only be a solver's numerical slip.
            if not self.elite or bound >= self.elite[0][0]:
                self.bound = min(self.bound, bound)

    def describe(self) -> str:
        if not self.elite or not 0 < self.bound < math.inf:
            return "bounding"
        return f"within {1 - self.elite[0][0] / self.bound:.2%} of the bound"


class Race:
    """One search for a horizon. `stop` is an array, so that compiled code can read it."""

    def __init__(self, horizon: Horizon, seconds: float, whole: int) -> None:
        self._noise = 0 if (horizon.allowed.sum(axis=1) - 1).sum() <= whole else _NOISE
        self.horizon, self.seconds, self._deadline = horizon, seconds, time.perf_counter() + seconds
        self.best, self.stop, self.done = Best(horizon), np.zeros(1, np.int64), {"walks": 0, "neighbourhoods": 0}

    def over(self) -> bool:
        return bool(self.stop[0]) or self.best.settled(self._noise)

    def left(self) -> float:
        return self._deadline - time.perf_counter()
