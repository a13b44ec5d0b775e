import threading
from concurrent.futures import wait

from nrpkit.plugin import Assignment, Context, Horizon
from nrpkit_plugins.algorithms.scheduling.highs import Run
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.machine.processes.background import in_background


class Milp:
    """The plain integer programme, solved by HiGHS at zero gap: the baseline, and a cross-check."""

    def plan(self, horizon: Horizon, context: Context) -> Assignment:
        programme = Programme(horizon, horizon.allowed)
        stop, seconds = threading.Event(), context.remaining()
        run = Run(programme, random_seed=int(context.rng.integers(2**31)))
        # The context ends the search, so that the run knows it was cut short.
        search = in_background(lambda: run.prove(seconds + 1, stop.is_set))
        try:
            while not context.expired() and wait([search], timeout=0.05).not_done:
                context.progress(1 - context.remaining() / seconds if seconds < float("inf") else 0, "searching")
        finally:
            stop.set()
        release, bound, _ = run.latest if wait([search], timeout=0.3).not_done else search.result()
        return Assignment(release if release is not None and horizon.holds(release) else None, bound)
