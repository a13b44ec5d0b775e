"""What the relaxation tells the search."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Floats, FloatTable, Ints
from nrpkit_plugins.algorithms.scheduling.goals import Goal, total
from nrpkit_plugins.algorithms.scheduling.packing import by_merit, filled
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.algorithms.scheduling.stage import Stage
from nrpkit_plugins.planners.hybrid.annealing import Lagrangian
from nrpkit_plugins.planners.hybrid.relaxation import guess_prices, relax, relax_at_once

# The share of the time that the relaxation may take before the search begins.
_BOUNDING = 0.5
# What a round of it counts for, in seconds: for itself, and for each variable.
_ROUND = 4e-3, 3e-6
# A walk may pass a limit by so many typical costs for the charge of one typical overload.
_LEEWAY = 5
# While a cost is made least, a move counts for this share of a step, so that the fewest moves come with it.
_PER_MOVE = 0.02


class Guide(NamedTuple):
    """The Lagrangian, each node's mean release, the roadmap in that order, and a typical gain of one move."""

    goal: Goal
    lagrangian: Lagrangian
    expected: Floats
    start: Ints
    step: float


def guide_for(stage: Stage, *, compiled: bool) -> Guide:
    """Solve the relaxation, and pass on its bound, its prices and its roadmap."""
    goal = stage.goal
    horizon = stage.horizon
    for_value = stage.for_value
    programme = Programme(goal, relaxed=True)
    until = stage.clock.now() + _BOUNDING * stage.left()
    guess = guess_prices(horizon, programme) if for_value else np.zeros(len(programme.room))
    for relaxation in relax(programme, guess, stage.stop) if compiled else relax_at_once(programme):
        stage.limit(relaxation.bound)
        stage.clock.spend(_ROUND[0] + _ROUND[1] * programme.size)
        if stage.over() or stage.clock.now() > until:
            break
    stage.prices, lagrangian = _lagrangian(goal, programme, relaxation.prices)
    if not for_value and horizon.moves is not None:
        lagrangian = lagrangian._replace(gain=lagrangian.gain - _PER_MOVE * horizon.moves)

    expected = programme.expected(relaxation.x)
    order = np.where(expected > horizon.releases - 1e-6, np.inf, expected.round(6))
    stage.best.offer(start := filled(horizon, order))
    if for_value and (best := stage.best.release) is not None:
        stage.best.offer(_with_spare_moves(goal, lagrangian, best))
    if stage.has_costs_or_limit:
        start = goal.adapted(start if stage.best.release is None else stage.best.release)
    per_release = np.abs(goal.gain[:, 0]).sum() / max(1, len(goal.gain)) / horizon.releases
    step = per_release if for_value else _typical(np.ptp(goal.gain, axis=1))
    return Guide(goal, lagrangian, expected, start, max(float(step), 1e-9))


def _with_spare_moves(goal: Goal, lagrangian: Lagrangian, release: Ints) -> Ints | None:
    """Spend the moves that are left on the nodes that lose most where they are, and fill the releases anew."""
    horizon = goal.horizon
    nodes = np.arange(len(release))
    if horizon.moves is None or horizon.most_moves is None:
        return None
    staying = horizon.moves.any(axis=1) & (horizon.moves[nodes, release] == 0)
    regret = np.where(goal.allowed, lagrangian.gain, -np.inf).max(axis=1) - lagrangian.gain[nodes, release]
    regret[horizon.graph.requires[staying[horizon.graph.requires[:, 0]], 1]] = 0
    worst = np.argsort(-np.where(staying, regret, -1), kind="stable")
    staying[worst[: horizon.most_moves - total(horizon.moves, release)]] = False
    keeping = replace(horizon, costs=[*horizon.costs, horizon.moves * staying[:, None]], most_moves=None)
    return filled(keeping, by_merit(horizon))


def _lagrangian(goal: Goal, programme: Programme, by_row: Floats) -> tuple[FloatTable, Lagrangian]:
    """Return the price of each capacity, and the lagrangian that all the prices make."""
    horizon = goal.horizon
    capacities, tolls, windows = np.split(by_row, np.cumsum([horizon.capacity.size, len(goal.limits)]))
    prices = capacities.reshape(horizon.capacity.shape).copy()
    for (first, last, team), price in zip(programme.windows.tolist(), windows.tolist(), strict=True):
        prices[first : last + 1, team] += price
    gain = goal.gain - sum(price * limit.cost for price, limit in zip(tolls, goal.limits, strict=True))
    gain[:, :-1] -= horizon.effort @ (prices[::-1].cumsum(axis=0)[::-1] if horizon.carry_over else prices).T
    typical_tolls = [_LEEWAY * _typical(limit.cost.ravel()) for limit in goal.limits]
    typical = np.append(np.tile(_typical(horizon.effort), horizon.releases), typical_tolls)
    return prices, Lagrangian(gain, np.append(prices, tolls), typical)


def _typical(amounts: Ints | Floats) -> Floats:
    """Return each column's mean, among the amounts that are not 0."""
    return np.maximum(1, amounts.sum(axis=0) / np.maximum(1, np.count_nonzero(amounts, axis=0)))
