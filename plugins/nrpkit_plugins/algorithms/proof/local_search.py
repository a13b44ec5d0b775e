"""Improving the releases in a window that is too wide to prove yet. Better releases narrow every gap."""

from dataclasses import replace

import numpy as np

from nrpkit.toolkit import WordTable, unpack
from nrpkit_plugins.algorithms.closure.cuts import price
from nrpkit_plugins.algorithms.closure.part import FREE, Subproblem
from nrpkit_plugins.algorithms.proof.annealing import anneal
from nrpkit_plugins.algorithms.proof.archive import Found
from nrpkit_plugins.algorithms.proof.interval import Caps, Worker

_PARENTS = 4
# Many quick recombinations do better than a few thorough ones.
_CAPS = Caps(states=1024, labels=30_000)


def improve(worker: Worker, root: Subproblem, low: int, high: int, slope: float, seed: int) -> list[Found]:
    """Anneal from a known release, then recombine where the walk ends with the releases around it."""
    rng = np.random.default_rng(seed)
    archive = worker.archive
    release = archive.best_within(rng.integers(low, high + 1, 1))
    found = [anneal(root.part, release, archive, low, high, slope, rng, worker.stop)]

    width = high - low
    low = max(0, low - width)
    high = min(archive.limit, high + width)
    parents = np.concatenate((release, archive.best_within(rng.integers(low, high + 1, _PARENTS))))
    quick = replace(worker, caps=_CAPS)
    # Fewer parents differ in fewer nodes, so they are halved until the diagram fits.
    while len(parents) > 1:
        children = _recombine(quick, root, parents, low, high, slope)
        if children is not None:
            return [*found, children]
        parents = parents[: (len(parents) + 1) // 2]
    return found


def _recombine(worker: Worker, root: Subproblem, parents: WordTable, low: int, high: int, slope: float) -> Found | None:
    """Solve exactly for the nodes on which the parents differ. What they all share is closed under the links."""
    chosen = unpack(parents, len(root))
    state = np.where(chosen.all(axis=0), 1, np.where(chosen.any(axis=0), FREE, 0))
    subproblem = root.given(state)
    prices = price(subproblem, slope, worker.stop)
    gap, *_ = worker.archive.gap(slope, prices.top, 0.0, low, high)
    return worker.solve(subproblem, prices, prices.top - gap, low, high)
