"""Only the best release within the limit, which takes a small part of the work of a whole front."""

import time
from collections.abc import Sequence

import numpy as np

from nrpkit.toolkit import Ints, WordTable
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.algorithms.proof.interval import Caps
from nrpkit_plugins.algorithms.proof.search import Search

_CAPS = Caps(states=512, labels=500_000)


class Incumbent(Archive):
    """An archive that is one flat stair at the best value so far, so that whatever cannot beat it is pruned."""

    def __init__(self, subproblem: Subproblem, limit: int, known: int) -> None:
        super().__init__(subproblem.base.shape[1], limit, capacity=1)
        self.value[0] = max(known, subproblem.value)
        self.found = subproblem.base if subproblem.value > known else None
        self._start = subproblem.base

    def add(self, batches: Sequence[Found]) -> int:
        before = self.value[0]
        for effort, value, bits in batches:
            within = np.flatnonzero(effort <= self.limit)
            if not len(within):
                continue
            best = within[value[within].argmax()]
            if value[best] > self.value[0]:
                self.value[0] = value[best]
                self.found = bits[best : best + 1].copy()
        return int(self.value[0] > before)

    def best_within(self, efforts: Ints) -> WordTable:
        return np.repeat(self._start if self.found is None else self.found, len(efforts), axis=0)


class _Clock:
    """What the search asks of a solver's context."""

    def __init__(self, seconds: float) -> None:
        self.rng = np.random.default_rng(0)
        self._end = time.perf_counter() + seconds

    def expired(self) -> bool:
        return time.perf_counter() > self._end

    def progress(self, share: float, text: str = "") -> None:
        pass


def best_release(subproblem: Subproblem, limit: int, known: int, seconds: float) -> tuple[WordTable | None, bool]:
    """Return the best release of a subproblem if it beats a `known` value, and whether nothing better can exist."""
    incumbent = Incumbent(subproblem, limit, known)
    search = Search(incumbent, _CAPS, _Clock(seconds), local_search=False)
    search.run(subproblem, direct=0, threads=0, branchings=None)
    return incumbent.found, not search.open
