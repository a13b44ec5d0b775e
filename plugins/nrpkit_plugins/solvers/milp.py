import math
import threading
from concurrent.futures import Future, wait
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from nrpkit.plugin import Context, Graph, Outcome, Population
from nrpkit.toolkit import pairs
from nrpkit_plugins.algorithms.links.structure import exclusions

# HiGHS accepts a variable within 1e-6 of a whole number, so on larger coefficients it can miss a unit.
_LARGEST = 10**6


class Milp:
    """The ε-constraint method: one integer programme per point, solved by HiGHS at zero gap."""

    heuristic = False

    def solve(self, graph: Graph, context: Context) -> Outcome:
        found, limit, solved = [graph.evaluate([False] * len(graph))], graph.limit, 0
        if not len(graph):
            return Outcome(found[0], optimal=True)
        programme = Programme(graph)
        sound = max(graph.effort.max(), np.abs(graph.satisfaction).max()) < _LARGEST
        while limit >= 0 and not context.expired():
            release, proven = programme.best_within(limit, context)
            if release is not None:
                found.append(release)
            if proven and release is not None:
                limit, solved = int(release.effort[0]) - 1, solved + 1
                context.progress(1 - (limit + 1) / (graph.limit + 1), "proven")
            elif not context.expired():
                # Its tolerances let HiGHS pass the limit, so the limit steps clear of them.
                sound, limit = False, limit - 1 - int(graph.effort.sum()) // _LARGEST
        notes = (
            [] if sound else ["The numbers have too many digits for HiGHS's tolerances to prove it: use solver=exact."]
        )
        # What is left to find costs less than the last proven release, and satisfies no more.
        top = found[solved].satisfaction[0] if solved else graph.satisfaction.clip(0).sum()
        ceiling = pairs([(0, top)]) if sound else None
        return Outcome(Population.join(found), sound and limit < 0, {"programmes": solved}, ceiling, notes)


class Programme:
    """Maximise satisfaction within an effort limit."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        links = np.concatenate((graph.requires, exclusions(graph)))
        excluding = np.arange(len(links)) >= len(graph.requires)
        signs = np.column_stack((np.ones(len(links)), np.where(excluding, 1.0, -1.0)))
        matrix = csr_array((signs.ravel(), links.ravel(), np.arange(0, links.size + 1, 2)), (len(links), len(graph)))
        self._links = [LinearConstraint(matrix, ub=excluding)] if len(links) else []

    def best_within(self, limit: int, context: Context) -> tuple[Population | None, bool]:
        """Return the best release found, if any, and whether it is proven."""
        graph, seconds = self._graph, context.remaining()
        options = {"mip_rel_gap": 0.0} | ({"time_limit": seconds + 0.01} if math.isfinite(seconds) else {})
        constraints = [*self._links, LinearConstraint(graph.effort[None], ub=limit)]
        future: Future[Any] = Future()

        def run() -> None:
            try:
                future.set_result(
                    milp(
                        -graph.satisfaction,
                        integrality=1,
                        bounds=Bounds(0, 1),
                        constraints=constraints,
                        options=options,
                    )
                )
            except Exception as error:
                future.set_exception(error)

        # HiGHS cannot be interrupted, so it runs in a thread that can be left behind.
        thread = threading.Thread(target=run, name="nrpkit-highs", daemon=True)
        thread.start()
        while not context.expired() and wait([future], timeout=0.05).not_done:
            pass
        thread.join(0.3)
        if not future.done() or (answer := future.result()).x is None:
            return None, False
        release = graph.evaluate(answer.x > 0.5)
        return (release, answer.status == 0) if release.effort[0] <= limit else (None, False)
