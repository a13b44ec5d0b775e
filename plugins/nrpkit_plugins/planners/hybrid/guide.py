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
from nrpkit_plugins.planners.hybrid.relaxation import Relaxation, guess_prices, relax, relax_at_once

# The share of the time that the relaxation may take before the search begins.
_BOUNDING = 0.5
# The counted seconds of one round of it: for the round itself, and for each variable.
_ROUND_SECONDS = 4e-3
_VARIABLE_SECONDS = 3e-6
# Passing a limit by so many typical costs has the penalty of overloading a capacity by one typical node.
_LEEWAY = 5
# While a cost is made least, each move lowers the gain by this much, so that the fewest moves come with it.
_PER_MOVE = 0.02


class Guide(NamedTuple):
    """What the search takes from the relaxation of a goal.

    Attributes:
        expected: Each node's mean release in the relaxation.
        start: A roadmap to start walks from.
        step: The typical gain of one move, which scales temperatures and penalties.
    """

    goal: Goal
    lagrangian: Lagrangian
    expected: Floats
    start: Ints
    step: float


def guide_for(stage: Stage, *, compiled: bool) -> Guide:
    """Solve the relaxation, and pass on its bound, its prices and its roadmap."""
    goal = stage.goal
    horizon = stage.horizon
    programme = Programme(goal, relaxed=True)
    relaxation = _relax_in_time(stage, programme, compiled=compiled)

    stage.prices, lagrangian = _lagrangian(goal, programme, relaxation.prices)
    if not stage.for_value and horizon.moves is not None:
        lagrangian = lagrangian._replace(gain=lagrangian.gain - _PER_MOVE * horizon.moves)

    # Fill the releases in the relaxation's order, without the nodes that it leaves out altogether.
    expected = programme.expected(relaxation.x)
    order = np.where(expected > horizon.releases - 1e-6, np.inf, expected.round(6))
    start = filled(horizon, order)
    stage.best.offer(start)
    if stage.for_value and (best := stage.best.release) is not None:
        stage.best.offer(_with_spare_moves(goal, lagrangian, best))
    if stage.has_costs_or_limit:
        start = goal.adapted(start if stage.best.release is None else stage.best.release)

    if stage.for_value:
        step = np.abs(goal.gain[:, 0]).sum() / max(1, len(goal.gain)) / horizon.releases
    else:
        step = _typical(np.ptp(goal.gain, axis=1))
    return Guide(goal, lagrangian, expected, start, max(float(step), 1e-9))


def _relax_in_time(stage: Stage, programme: Programme, *, compiled: bool) -> Relaxation:
    """Improve the relaxation until it is solved or has had its share of the time. The stage gets each bound."""
    until = stage.clock.now() + _BOUNDING * stage.left()
    guess = guess_prices(stage.horizon, programme) if stage.for_value else np.zeros(len(programme.room))
    rounds = relax(programme, guess, stage.stop) if compiled else relax_at_once(programme)
    for relaxation in rounds:
        stage.limit(relaxation.bound)
        stage.clock.spend(_ROUND_SECONDS + _VARIABLE_SECONDS * programme.size)
        if stage.over() or stage.clock.now() > until:
            break
    return relaxation


def _with_spare_moves(goal: Goal, lagrangian: Lagrangian, release: Ints) -> Ints | None:
    """Spend the moves that are left on the nodes that lose most where they are, and fill the releases anew."""
    horizon = goal.horizon
    if horizon.moves is None or horizon.most_moves is None:
        return None

    nodes = np.arange(len(release))
    staying = horizon.moves.any(axis=1) & (horizon.moves[nodes, release] == 0)
    regret = np.where(goal.allowed, lagrangian.gain, -np.inf).max(axis=1) - lagrangian.gain[nodes, release]
    # A prerequisite of a node that stays is not free to move.
    dependent, needed = horizon.graph.requires.T
    regret[needed[staying[dependent]]] = 0

    worst = np.argsort(-np.where(staying, regret, -1), kind="stable")
    spare_moves = horizon.most_moves - total(horizon.moves, release)
    staying[worst[:spare_moves]] = False
    keeping = replace(horizon, costs=[*horizon.costs, horizon.moves * staying[:, None]], most_moves=None)
    return filled(keeping, by_merit(horizon))


def _lagrangian(goal: Goal, programme: Programme, by_row: Floats) -> tuple[FloatTable, Lagrangian]:
    """Return the price of each capacity, and the goal's Lagrangian, from the price of each row of the programme."""
    horizon = goal.horizon
    capacity_prices, limit_prices, window_prices = np.split(
        by_row, np.cumsum([horizon.capacity.size, len(goal.limits)])
    )
    prices = capacity_prices.reshape(horizon.capacity.shape).copy()
    for (first, last, team), price in zip(programme.windows.tolist(), window_prices.tolist(), strict=True):
        prices[first : last + 1, team] += price

    # With carry-over, work in a release also uses the cumulative capacity of each later one.
    effort_prices = prices[::-1].cumsum(axis=0)[::-1] if horizon.carry_over else prices
    gain = goal.gain - sum(price * limit.cost for price, limit in zip(limit_prices, goal.limits, strict=True))
    gain[:, :-1] -= horizon.effort @ effort_prices.T

    typical_efforts = np.tile(_typical(horizon.effort), horizon.releases)
    typical_costs = [_LEEWAY * _typical(limit.cost.ravel()) for limit in goal.limits]
    return prices, Lagrangian(gain, np.append(prices, limit_prices), np.append(typical_efforts, typical_costs))


def _typical(amounts: Ints | Floats) -> Floats:
    """Return each column's mean, among the amounts that are not 0."""
    return np.maximum(1, amounts.sum(axis=0) / np.maximum(1, np.count_nonzero(amounts, axis=0)))
