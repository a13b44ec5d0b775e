"""Large neighbourhood search: small parts of a roadmap to solve exactly, each as a table of allowed places."""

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
    places = np.arange(horizon.releases + 1)
    staying = _only(horizon, release)

    span = int(rng.integers(2, min(5, len(places)) + 1))
    first = int(rng.integers(len(places) - span + 1))
    window = (places >= first) & (places < first + span)

    all_teams = horizon.effort.shape[1]
    teams = rng.permutation(all_teams)[: rng.choice([1, 1, 2, 3, all_teams])]
    effort = horizon.effort[:, teams].sum(axis=1)
    of_these_teams = (effort > 0) | (horizon.effort.sum(axis=1) == 0)
    movable = goal.allowed & window & window[release][:, None] & ~staying & of_these_teams[:, None]

    # A move is promising if it changes the Lagrangian gain little, since the capacities are full as they are.
    regret = np.abs(gain - gain[nodes, release][:, None]) / np.sqrt(1 + effort)[:, None]
    # So is one towards where the relaxation has the node.
    closer = np.abs(places - expected[:, None]) < np.abs(release - expected)[:, None]
    regret[closer] *= 0.2
    shaken = (regret + regret.mean() / 50) * rng.lognormal(0, 0.7, (len(nodes), 1))
    regret = np.where(movable, shaken, np.inf)

    count = min(size, int(np.isfinite(regret).sum()))
    chosen = np.zeros(regret.size, bool)
    chosen[np.argsort(regret, axis=None)[:count]] = True
    moves = _with_links(horizon, release, chosen.reshape(regret.shape), size)
    return (moves & goal.allowed) | staying


def _with_links(horizon: Horizon, release: Ints, moves: BoolTable, most: int) -> BoolTable:
    """Add the moves that the links would force along, two steps deep."""
    node, needed = horizon.graph.requires.T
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
