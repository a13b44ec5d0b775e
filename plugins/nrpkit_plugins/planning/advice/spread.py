"""How actual efforts scatter around their estimates: as a team's own history shows, or as public records do."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit.toolkit import Floats, FloatTable

FEWEST_RECORDS = 20

# From two public records of some 18,000 tasks; docs/odds.md names them.
# The mean of actual / estimate, and the standard deviations of the two terms of its logarithm.
_USUAL_MEAN = 1.1
_USUAL_OWN = 0.8
_USUAL_SHARED = 0.15
# What items done one after another have in common is measured over runs of this length.
_RUN = 20
_FEWEST_NEIGHBOURS = 50


class Spread(NamedTuple):
    """ln(actual / estimate) is a term of the item's own, plus a normal one that a whole release shares.

    With a history, `logs` has the own terms of its items by rising estimate, and `estimates` those estimates.
    """

    shared: float = _USUAL_SHARED
    logs: Floats | None = None
    estimates: Floats | None = None

    def draw(self, estimates: Floats, draws: int, rng: Generator) -> FloatTable:
        """Return a row of possible actual efforts for each estimate."""
        shape = len(estimates), draws
        if self.logs is None:
            centre = np.log(_USUAL_MEAN) - (_USUAL_OWN**2 + self.shared**2) / 2
            logs = _USUAL_OWN * rng.standard_normal(shape, np.float32) + np.float32(centre)
        else:
            first, width = self._neighbours(estimates)
            picked = first[:, None].astype(np.int32) + rng.integers(width, size=shape, dtype=np.int32)
            logs = self.logs.astype(np.float32)[picked]
            del picked  # It is as large as the result.
        logs += np.float32(self.shared) * rng.standard_normal(draws, np.float32)
        return np.exp(logs, out=logs) * estimates[:, None].astype(np.float32)

    def _neighbours(self, estimates: Floats) -> tuple[np.ndarray, int]:
        """Find the past items of about each estimate's size, since small and large ones go wrong differently.

        Return where each estimate's window begins in `logs`, and the windows' width.
        """
        assert self.logs is not None
        count = len(self.logs)
        if self.estimates is None:
            return np.zeros(len(estimates), np.int64), count
        width = min(count, max(_FEWEST_NEIGHBOURS, count // 8))
        middle = (self.estimates.searchsorted(estimates) + self.estimates.searchsorted(estimates, "right")) // 2
        return (middle - width // 2).clip(0, count - width), width


def learn(history: FloatTable, *, sized: bool = True) -> Spread:
    """Learn from rows of (estimate, actual) in order of time. `sized` tells that they are in the backlog's unit."""
    estimates = history[:, 0]
    logs = np.log(history[:, 1] / estimates)
    variance = logs.var()
    shared_variance = float(np.clip(_variance_between_runs(logs), 0, variance / 2))

    # The items' own terms are drawn in by the variance that is shared, so that the two add up to the history's.
    shrinkage = np.sqrt(1 - shared_variance / variance) if variance else 1.0
    own = logs.mean() + (logs - logs.mean()) * shrinkage
    # A short history also leaves its own mean in doubt.
    shared = float(np.sqrt(shared_variance + variance / len(logs)))

    # Equal estimates are shuffled, or a window among them would hold one period only.
    tie_breaks = np.random.default_rng(0).random(len(logs))
    order = np.lexsort((tie_breaks, estimates))
    return Spread(shared, own[order], estimates[order] if sized else None)


def _variance_between_runs(logs: Floats) -> float:
    """Return the variance of the runs' means, less what their items' own terms explain. It takes five runs."""
    runs = logs[: len(logs) // _RUN * _RUN].reshape(-1, _RUN)
    if len(runs) < 5:
        return _USUAL_SHARED**2
    return runs.mean(axis=1).var(ddof=1) - runs.var(axis=1, ddof=1).mean() / _RUN
