"""Handing a programme to HiGHS, stopping it, and saying only what its tolerances allow."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, vstack

from nrpkit.toolkit import Floats, Ints
from nrpkit_plugins.algorithms.scheduling.digits import Digits
from nrpkit_plugins.algorithms.scheduling.programme import Programme, link_rows

# HiGHS's tolerances are absolute, so larger gains are scaled down to this.
_LARGEST = 1e6
# HiGHS takes a variable that is a millionth off as whole, so its bound can be a few millionths of a gain too low.
# The bound is therefore raised by these shares of the largest gain, and of the sums involved.
_SLIP = 1e-5
_NOISE = 1e-12
# Up to this sum, floats hold whole numbers exactly.
_EXACT = 2.0**53


class Found(NamedTuple):
    """The best assignment found, an upper bound on the gain, and whether the search was complete."""

    release: Ints | None
    bound: float
    finished: bool


def load(gain: Floats, bounds: tuple[Floats, Floats], rows: list[tuple[Any, Floats]], *, whole: bool) -> Any:
    """Return HiGHS with a model that maximises `gain`, where each of `rows` is a matrix and its upper limits."""
    matrix = csr_array(vstack([one for one, _ in rows]))
    upper = np.concatenate([limits for _, limits in rows])

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # By default its answers depend on the machine's cores. Each of our threads has its own pool, which this sets up.
    highs.setOptionValue("threads", 1)

    shape = len(gain), len(upper), matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize)
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    lower = np.full(len(upper), -np.inf)
    integrality = np.full(len(gain), whole, np.int32)
    highs.passModel(*shape, 0.0, gain, *bounds, lower, upper, *entries, integrality)
    return highs


class Run:
    """One search by HiGHS, from the assignment `start`.

    Attributes:
        latest: What it has found so far, for a thread that cannot wait for the end.
        iterations: Those of the simplex method. They are the same on every run that no clock has ended.
    """

    def __init__(self, programme: Programme, start: Ints | None = None, **options: Any) -> None:
        self._programme = programme
        self._start = start
        self._options = options

        largest = float(np.abs(programme.gain).max(initial=0))
        self._shrink = max(1.0, largest / _LARGEST)
        self._margin = _SLIP * largest + _NOISE * programme.scale
        self.latest = Found(None, math.inf, finished=False)
        self.iterations = 0

    def prove(self, seconds: float, stopped: Callable[[], object]) -> Found:
        """Solve. If the margin then leaves room for a better roadmap, ask for one, until there is none.

        That question is a row in small whole numbers, whose answer does not rest on the objective's tolerance.
        """
        programme = self._programme
        end = time.perf_counter() + seconds
        found = self.solve(seconds, stopped)
        while found.finished and found.release is not None and programme.scale < _EXACT:
            worth = programme.worth(found.release)
            if found.bound < worth + 1:
                break

            self.latest = found._replace(finished=False)
            further = Run(programme.beating(worth), **self._options)
            rival = further.solve(end - time.perf_counter(), stopped)
            self.iterations += further.iterations
            if rival.bound == -math.inf:
                return found._replace(bound=worth)
            if rival.release is None or programme.worth(rival.release) <= worth:
                return self.latest
            found = rival._replace(bound=min(found.bound, rival.bound))
        return found

    def solve(self, seconds: float, stopped: Callable[[], object]) -> Found:
        """Run HiGHS once, until it is done, the seconds are over or `stopped` says so."""
        programme = self._programme
        if not programme.size:
            if (programme.room >= 0).all():
                return Found(programme.decode([]), self._safe(0), finished=True)
            return Found(None, -math.inf, finished=True)

        highs = self._load()
        options = {"mip_rel_gap": 0.0, "time_limit": float(max(seconds, 1e-3)), **self._options}
        for option, value in options.items():
            highs.setOptionValue(option, value)

        def poll(event: Any) -> None:
            bound = self._safe(event.data_out.mip_dual_bound)
            self.latest = self.latest._replace(bound=min(self.latest.bound, bound))
            event.interrupt(bool(stopped()))

        def keep(event: Any) -> None:
            self.latest = self.latest._replace(release=programme.decode(event.data_out.mip_solution))

        highs.cbMipInterrupt.subscribe(poll)
        highs.cbMipImprovingSolution.subscribe(keep)
        highs.run()
        self.iterations += max(0, highs.getInfo().simplex_iteration_count)
        return self._outcome(highs)

    def _load(self) -> Any:
        programme = self._programme
        digits = Digits(programme.usage, programme.room, programme.lower, programme.upper)
        size = len(digits.lower)
        gain = np.pad(programme.gain / self._shrink, (0, size - programme.size))
        rows = [(digits.usage, digits.room.astype(float)), link_rows(programme.implies, programme.rivals, size)]
        bounds = digits.lower.astype(float), digits.upper.astype(float)
        highs = load(gain, bounds, rows, whole=True)

        if self._start is not None:
            x = digits.with_carries(programme.encode(self._start))
            highs.setSolution(size, np.arange(size, dtype=np.int32), x.astype(float))
        return highs

    def _outcome(self, highs: Any) -> Found:
        status = highs.getModelStatus()
        info = highs.getInfo()
        known = highspy.HighsModelStatus
        if status == known.kInfeasible:
            # With a start that holds, this can only be a numerical error.
            return Found(None, -math.inf, finished=True) if self._start is None else self.latest

        feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        release = self._programme.decode(highs.getSolution().col_value) if feasible else self.latest.release
        if status == known.kOptimal:
            bound = self._safe(max(info.mip_dual_bound, info.objective_function_value))
            return Found(release, bound, finished=True)

        bound = self._safe(info.mip_dual_bound) if status == known.kSolutionLimit else self.latest.bound
        return Found(release, bound, finished=False)

    def _safe(self, bound: float) -> float:
        """Turn HiGHS's bound into one on the programme's own scale, with the margin for its tolerances."""
        if not math.isfinite(bound):
            return math.inf
        return self._programme.offset + bound * self._shrink + self._margin
