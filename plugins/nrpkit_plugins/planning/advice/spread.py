"""How actual efforts scatter around their estimates: as a team's own history shows, or as public records do."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit.toolkit import Floats, FloatTable

FEWEST_RECORDS = 20

# From two public records of some 18,000 tasks; docs/odds.md names them.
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
            logs = self.logs.astype(np.float32)[
                first[:, None].astype(np.int32) + rng.integers(width, size=shape, dtype=np.int32)
            ]
        logs += np.float32(self.shared) * rng.standard_normal(draws, np.float32)
        return np.exp(logs, out=logs) * estimates[:, None].astype(np.float32)

    def _neighbours(self, estimates: Floats) -> tuple[np.ndarray, int]:
        """Find the past items of about each estimate's size, since small and large ones go wrong differently."""
        assert self.logs is not None
        count = len(self.logs)
        if self.estimates is None:
            return np.zeros(len(estimates), np.int64), count
        width = min(count, max(_FEWEST_NEIGHBOURS, count // 8))
        middle = (self.estimates.searchsorted(estimates) + self.estimates.searchsorted(estimates, "right")) // 2
        return (middle - width // 2).clip(0, count - width), width


def learn(history: FloatTable, *, sized: bool = True) -> Spread:
    """Learn from rows of (estimate, actual) in order of time. `sized` tells that they are in the backlog's unit."""
    logs = np.log(history[:, 1] / history[:, 0])
    runs = logs[: len(logs) // _RUN * _RUN].reshape(-1, _RUN)
    # The variance between runs, less what their items' own terms explain.
    common = (
        runs.mean(axis=1).var(ddof=1) - runs.var(axis=1, ddof=1).mean() / _RUN if len(runs) >= 5 else _USUAL_SHARED**2
    )
    common = float(np.clip(common, 0, logs.var() / 2))
    own = logs.mean() + (logs - logs.mean()) * np.sqrt(1 - common / logs.var() if logs.var() else 1)
    # Equal estimates are shuffled, or a window among them would hold one period only.
    order = np.lexsort((np.random.default_rng(0).random(len(logs)), history[:, 0]))
    # A short history also leaves its own mean in doubt.
    return Spread(float(np.sqrt(common + logs.var() / len(logs))), own[order], history[order, 0] if sized else None)
