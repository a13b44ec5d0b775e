"""What a running solver is given besides its graph."""

import math
import time
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from nrpkit._model.population import Population

Progress: TypeAlias = Callable[[float, str], None]


class Context:
    """A solver's random numbers (`rng`), deadline and progress reports. The kernel makes it.

    A planner that `replans` stops once it has done `work` times its usual amount, which it counts without a clock.
    """

    def __init__(self, seed: int, progress: Progress, score: Callable[[Population], float]) -> None:
        self.rng = np.random.default_rng(seed)
        self.work = math.inf
        self._progress = progress
        self._score = score
        self._deadline = math.inf
        self._timed_out = False
        self._interrupted = False
        self._curve: list[tuple[int, float]] = []
        self._latest: Population | None = None

    def expired(self) -> bool:
        """Tell whether to stop and return the best so far. Ask a few times a second."""
        if not self.evaluations_left():
            return True
        self._timed_out = self.remaining() == 0
        return self._timed_out

    def evaluations(self) -> int:
        """Return the releases scored so far, through `Graph.evaluate` and `Graph.count`."""
        return 0

    def evaluations_left(self) -> float:
        """Return how many more may be scored: infinite unless the user set `evaluations`. Scoring more ends the run."""
        return math.inf

    def remaining(self) -> float:
        """Return the seconds left: infinite without a time limit, zero once the run is interrupted."""
        return 0.0 if self._interrupted else max(0.0, self._deadline - time.perf_counter())

    def progress(self, share: float, text: str = "") -> None:
        """Report the share of the work that is done, from 0 to 1."""
        self._progress(share, text)

    def record(self, population: Population) -> None:
        """Add an iteration to the hypervolume curve. The latest one is the result if the solver is cut short."""
        self._latest = population
        self._curve.append((self.evaluations(), self._score(population)))
