import math
from concurrent.futures import wait
from functools import partial

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from nrpkit.plugin import Context, Graph, Outcome, Population
from nrpkit.toolkit import pairs
from nrpkit_plugins.algorithms.links.structure import exclusions
from nrpkit_plugins.algorithms.scheduling.programme import link_rows
from nrpkit_plugins.machine.processes.background import in_background

# HiGHS takes a variable within a millionth of a whole number as whole. Under _LARGEST, that is a hundredth of a step.
_MILLION = 10**6
_LARGEST = 10**4


class Milp:
    """The ε-constraint method: one integer programme per point, solved by HiGHS at zero gap."""

    heuristic = False

    def solve(self, graph: Graph, context: Context) -> Outcome:
        found = [graph.evaluate([False] * len(graph))]
        if not len(graph):
            return Outcome(found[0], optimal=True)

        programme = Programme(graph)
        sound = max(graph.effort.max(), np.abs(graph.satisfaction).max()) < _LARGEST
        limit = graph.limit
        solved = 0
        while limit >= 0 and not context.expired():
            release, proven = programme.best_within(limit, context)
            if release is not None:
                found.append(release)
            if proven and release is not None:
                limit = int(release.effort[0]) - 1
                solved += 1
                context.progress(1 - (limit + 1) / (graph.limit + 1), "proven")
            elif not context.expired():
                # Its tolerances let HiGHS pass the limit, so the limit steps clear of them.
                sound = False
                limit -= 1 + int(graph.effort.sum()) // _MILLION

        releases = Population.join(found)
        counts = {"programmes": solved}
        if not sound:
            doubt = "The numbers have too many digits for HiGHS's tolerances to prove it: use solver=exact."
            return Outcome(releases, optimal=False, counts=counts, notes=[doubt])

        # What is left to find costs less than the last proven release, and satisfies no more.
        top = found[solved].satisfaction[0] if solved else graph.satisfaction.clip(0).sum()
        return Outcome(releases, optimal=limit < 0, counts=counts, ceiling=pairs([(0, top)]))


class Programme:
    """Maximise satisfaction within an effort limit."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        matrix, limits = link_rows(graph.requires, exclusions(graph), len(graph))
        self._links = [LinearConstraint(matrix, ub=limits)] if len(limits) else []

    def best_within(self, limit: int, context: Context) -> tuple[Population | None, bool]:
        """Return the best release found, if any, and whether it is proven."""
        graph = self._graph
        seconds = context.remaining()
        options = {"mip_rel_gap": 0.0}
        if math.isfinite(seconds):
            options["time_limit"] = seconds + 0.01
        rows = [*self._links, LinearConstraint(graph.effort[None], ub=limit)]
        run = partial(milp, -graph.satisfaction, integrality=1, bounds=Bounds(0, 1), constraints=rows, options=options)

        # SciPy's HiGHS cannot be told to stop, so Python must not wait for it at exit.
        future = in_background(run, daemon=True)
        while not context.expired() and wait([future], timeout=0.05).not_done:
            pass
        if wait([future], timeout=0.3).not_done:
            return None, False

        answer = future.result()
        if answer.x is None:
            return None, False
        release = graph.evaluate(answer.x > 0.5)
        if release.effort[0] > limit:
            return None, False
        return release, answer.status == 0
