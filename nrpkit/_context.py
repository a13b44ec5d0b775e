"""What a running solver is given besides its graph, and how a run is stopped from outside."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import numpy as np

from nrpkit._population import Population
from nrpkit._support.signals import handling

Progress: TypeAlias = Callable[[float, str], None]

# How long a solver has to return by itself after a signal, in seconds.
_GRACE = 1.2


class Context:
    """A solver's random numbers (`rng`), deadline and progress reports. The kernel makes it."""

    def __init__(self, seed: int, progress: Progress, score: Callable[[Population], float]) -> None:
        self.rng = np.random.default_rng(seed)
        self._time_limit = self._deadline = math.inf
        self._progress, self._score = progress, score
        self._timed_out = self._interrupted = False
        self._curve: list[float] = []
        self._latest: Population | None = None

    def _start(self, time_limit: float) -> None:
        self._time_limit, self._deadline = time_limit, time.perf_counter() + time_limit

    def _interrupt(self) -> None:
        self._interrupted = True

    def expired(self) -> bool:
        """Tell whether to stop and return the best so far. Ask a few times a second."""
        self._timed_out = self.remaining() == 0
        return self._timed_out

    def remaining(self) -> float:
        """Return the seconds left: infinite without a time limit, zero once the run is interrupted."""
        return 0.0 if self._interrupted else max(0.0, self._deadline - time.perf_counter())

    def progress(self, share: float, text: str = "") -> None:
        """Report the share of the work that is done, from 0 to 1."""
        self._progress(share, text)

    def record(self, population: Population) -> None:
        """Add an iteration to the hypervolume curve. The latest one is the result if the solver is cut short."""
        self._latest = population
        self._curve.append(self._score(population))


@contextmanager
def interruptible(context: Context, signals: Sequence[int]) -> Iterator[None]:
    """Make a signal expire the context, and raise KeyboardInterrupt in a solver that does not notice."""
    insist = threading.Timer(_GRACE, _interrupt_main_thread)
    first = 0.0

    def on_signal() -> None:
        nonlocal first
        if not context._interrupted:
            context._interrupted, first = True, time.perf_counter()
            insist.start()
        # A sweep passes on the signal that its workers may just have had from the terminal.
        elif time.perf_counter() - first > _GRACE / 2:
            raise KeyboardInterrupt

    with handling(signals, on_signal):
        try:
            yield
        finally:
            insist.cancel()


def _interrupt_main_thread() -> None:
    # Only a signal sent to that very thread wakes it from a blocking call.
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
