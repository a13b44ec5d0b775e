"""Running a solver: its clock, and how it is stopped from outside."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from nrpkit._base.signals import handling, interrupt_main_thread
from nrpkit._components.config import Config
from nrpkit._components.context import Context, Progress
from nrpkit._components.interfaces import Outcome, Solver, is_heuristic
from nrpkit._components.registry import name_of
from nrpkit._model.population import Population
from nrpkit._model.result import Status
from nrpkit._run.meter import EvaluationsSpent, Meter
from nrpkit._run.problem import Problem

# How long a solver has to return by itself after a signal, in seconds.
_GRACE = 1.2


class Control(NamedTuple):
    """How a run is followed and stopped from outside: by one of `signals`, or from another thread by `stop`."""

    progress: Progress = lambda share, text: None
    signals: Sequence[int] = ()
    stop: threading.Event | None = None


class Watch(Context):
    """A context as the kernel sees it: it starts the clock, stops the solver and reads what was recorded."""

    def __init__(self, seed: int, control: Control, score: Callable[[Population], float]) -> None:
        super().__init__(seed, control.progress, score)
        self._control = control
        self._time_limit = math.inf
        self._started: float | None = None
        self.meter: Meter | None = None

    def remaining(self) -> float:
        if self._control.stop and self._control.stop.is_set():
            self._interrupted = True
        return super().remaining()

    def start(self, solver: object, time_limit: float | None) -> None:
        """Start the clock, with the solver's own time limit unless the user gave one."""
        self._time_limit = getattr(solver, "default_time_limit", math.inf) if time_limit is None else time_limit
        self._started = time.perf_counter()
        self._deadline = self._started + self._time_limit

    def allot(self, share: float) -> None:
        """Bring the deadline forward to a share of the time that is left, for one of several searches."""
        left = self._time_limit - self.seconds()
        self._deadline = time.perf_counter() + share * left
        self._timed_out = False

    def seconds(self) -> float:
        return 0.0 if self._started is None else time.perf_counter() - self._started

    def evaluations(self) -> int:
        return self.meter.count if self.meter else 0

    def evaluations_left(self) -> float:
        return self.meter.limit - self.meter.count if self.meter else math.inf

    def interrupt(self) -> None:
        self._interrupted = True

    @property
    def interrupted(self) -> bool:
        return self._interrupted

    @property
    def curve(self) -> list[tuple[int, float]]:
        """The evaluations and the hypervolume at each recorded iteration."""
        return self._curve

    @property
    def latest(self) -> Population | None:
        return self._latest

    def status(self, *, optimal: bool) -> Status:
        if self._interrupted:
            return "interrupted"
        if optimal:
            return "optimal"
        return "time_limit" if self._timed_out else "approximate"

    def advice_on_time(self) -> str:
        return (
            f"The time limit of {self._time_limit:g} s came before the solver had finished. "
            f"Raise it, as in time_limit={max(600, 10 * round(self._time_limit))}, or lift it with time_limit=inf."
        )

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Make a signal expire the context, and raise KeyboardInterrupt in a solver that does not notice."""
        insist = threading.Timer(_GRACE, interrupt_main_thread)
        first_signal_at = 0.0

        def on_signal() -> None:
            nonlocal first_signal_at
            if not self._interrupted:
                self._interrupted = True
                first_signal_at = time.perf_counter()
                insist.start()
            # A second signal that follows at once is no second Ctrl-C: a sweep forwards the first to its workers.
            elif time.perf_counter() - first_signal_at > _GRACE / 2:
                raise KeyboardInterrupt

        with handling(self._control.signals, on_signal):
            try:
                yield
            finally:
                insist.cancel()


class Search(NamedTuple):
    """A solver's finished run. Its outcome has not been checked yet."""

    solver: str
    outcome: Outcome
    watch: Watch
    seconds: float


def search(problem: Problem, config: Config, control: Control) -> Search:
    """Build and run the solver. The clock starts after building, which is when kernels compile."""
    name = config.use("solver")
    time_limit = config.use("time_limit")
    watch = Watch(config.use("seed"), control, problem.hypervolume)
    try:
        with watch.interruptible():
            watch.progress(0, "preparing (the first run compiles)")
            solver: Solver = config.create("solver", name)
            watch.progress(0, "solving")
            if is_heuristic(solver):
                watch.meter = Meter(problem.graph, config.use("evaluations", unless_null=True))
            watch.start(solver, time_limit)
            outcome = _run(solver, problem, watch)
    except KeyboardInterrupt:
        watch.interrupt()
        empty_release = [False] * len(problem.graph)
        outcome = Outcome(watch.latest or problem.graph.evaluate(empty_release))
    return Search(name_of(name), outcome, watch, watch.seconds())


def _run(solver: Solver, problem: Problem, watch: Watch) -> Outcome:
    if watch.meter is None:
        return solver.solve(problem.graph, watch)
    try:
        return solver.solve(watch.meter.graph, watch)
    except EvaluationsSpent:
        best = watch.meter.best()
        watch.record(best)
        note = "The solver was stopped in the middle of a batch, so its front is the best of all that it scored."
        return Outcome(best, counts={"evaluations": watch.meter.count}, notes=[note])
