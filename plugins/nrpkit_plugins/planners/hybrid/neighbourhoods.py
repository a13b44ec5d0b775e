"""Small parts of a roadmap to solve exactly, each as the places that its nodes are allowed."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, Floats, FloatTable, Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal


def among(horizon: Horizon, parents: Sequence[Ints], size: int) -> BoolTable:
    """Let each node go where any of some roadmaps has it, taking in roadmaps while there are at most `size` choices."""
    allowed = _only(horizon, parents[0])
    for other in parents[1:]:
        wider = allowed | _only(horizon, other)
        if wider.sum() - len(other) <= size:
            allowed = wider
    return allowed


def around(goal: Goal, release: Ints, gain: FloatTable, expected: Floats, size: int, rng: Generator) -> BoolTable:
    """Free the `size` most promising moves of a few teams within a few releases, with those of their linked nodes."""
    horizon = goal.horizon
    nodes = np.arange(len(release))
    places = np.arange(goal.horizon.releases + 1)
    span = int(rng.integers(2, min(5, len(places)) + 1))
    first = int(rng.integers(len(places) - span + 1))
    window = (places >= first) & (places < first + span)
    teams = rng.permutation(horizon.effort.shape[1])[: rng.choice([1, 1, 2, 3, horizon.effort.shape[1]])]
    own = (horizon.effort[:, teams].sum(axis=1) > 0) | (horizon.effort.sum(axis=1) == 0)
    movable = goal.allowed & window & window[release][:, None] & ~_only(horizon, release)
    # A move is promising if it changes the net gain little, since the capacities are full as they are.
    regret = np.abs(gain - gain[nodes, release][:, None]) / np.sqrt(1 + horizon.effort[:, teams].sum(axis=1))[:, None]
    # So is one towards where the relaxation has the node.
    regret[np.abs(places - expected[:, None]) < np.abs(release - expected)[:, None]] *= 0.2
    shaken = (regret + regret.mean() / 50) * rng.lognormal(0, 0.7, (len(nodes), 1))
    regret = np.where(movable & own[:, None], shaken, np.inf)
    chosen = np.zeros(regret.size, bool)
    chosen[np.argsort(regret, axis=None)[: min(size, int(np.isfinite(regret).sum()))]] = True
    return _with_links(horizon, release, chosen.reshape(regret.shape), size) & goal.allowed | _only(horizon, release)


def _with_links(horizon: Horizon, release: Ints, moves: BoolTable, most: int) -> BoolTable:
    """Add the moves that the links would force along, two steps deep."""
    (node, needed) = horizon.graph.requires.T
    places = np.arange(horizon.releases + 1)
    for _ in range(2):
        wider = moves.copy()
        np.logical_or.at(wider, needed, moves[node] & (places < release[needed][:, None]))
        np.logical_or.at(wider, node, moves[needed] & (places > release[node][:, None]))
        if wider.sum() > 2 * most:
            break
        moves = wider
    return moves


def _only(horizon: Horizon, release: Ints) -> BoolTable:
    return release[:, None] == np.arange(horizon.releases + 1)
