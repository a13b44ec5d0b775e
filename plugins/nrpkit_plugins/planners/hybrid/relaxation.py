"""The linear relaxation, by the method of Bienstock and Zuckerberg (2010).

With a price on each capacity, what is left is a maximum closure, and a minimum cut gives a bound for any prices.
The cuts so far divide the variables into a few classes, and a small linear programme over these gives the next prices.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array, eye_array, hstack

from nrpkit.plugin import Graph, Horizon
from nrpkit.toolkit import Floats, Ints, both_ways
from nrpkit_plugins.algorithms.closure.cuts import price
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.scheduling.highs import load
from nrpkit_plugins.algorithms.scheduling.programme import Programme, between_variables, link_rows

_ROUNDS = 200
# The relaxation counts as solved within this share of its bound.
_CLOSE = 1e-6
# The first round tries these multiples of the guessed prices. Later ones go these shares of the way to the new prices.
_FIRST_TRIALS = (0.6, 0.8, 0.9, 1, 1.1, 1.3)
_STEPS = (0.1, 0.4, 1)
# Once there are this many classes, those with the same value are merged again.
_CLASSES = 400
# The cut takes whole numbers, so its weights are scaled to add up to about this.
_WHOLE = 2.0**50


class Relaxation(NamedTuple):
    """A fractional solution, a price for each row of the programme's `usage`, and the bound that these prices give."""

    x: Floats
    prices: Floats
    bound: float


def guess_prices(horizon: Horizon, programme: Programme) -> Floats:
    """Return the prices that would hold without links: each team fills its releases by value for effort."""
    merit = horizon.graph.satisfaction / np.maximum(horizon.effort.sum(axis=1), 1)
    order = np.argsort(-merit)

    # The merit of the first node that no longer fits, by each release and for each team.
    marginal = np.empty(horizon.capacity.shape)
    for team, capacity in enumerate(horizon.capacity.cumsum(axis=0).T):
        fitting = np.searchsorted(horizon.effort[order, team].cumsum(), capacity, "right")
        marginal[:, team] = np.append(merit[order], 0)[fitting]
    # These are the prices of the cumulative capacities.
    prices = -np.diff(horizon.weights, append=0)[:, None] * marginal.clip(0)

    by_row = np.zeros(len(programme.room))
    windows = programme.windows
    if len(windows):
        _, last, teams = windows.T
        by_row[: prices.shape[1]] = prices[0]
        by_row[-len(windows) :] = prices[last, teams]
    elif horizon.carry_over:
        by_row[: prices.size] = prices.flatten()
    else:
        by_row[: prices.size] = prices[::-1].cumsum(axis=0)[::-1].flatten()
    return by_row


def relax(programme: Programme, prices: Floats, stop: Ints) -> Iterator[Relaxation]:
    """Yield ever closer solutions, each with the lowest bound so far and the prices that gave it."""
    # The closure problem has a node for each variable. Its weights are set for each cut.
    nothing = np.zeros(programme.size, np.int64)
    graph = Graph(nothing, nothing, 0, nothing, nothing > 0, programme.implies, guards=both_ways(programme.rivals))
    subproblem = Subproblem.of(graph)

    classes = programme.layers
    reached = -math.inf
    latest = Relaxation(np.zeros(programme.size), prices, math.inf)
    trials = [factor * prices for factor in _FIRST_TRIALS]
    for _ in range(_ROUNDS):
        for trial in trials:
            bound, doubled_x = _cut(subproblem, programme, trial, stop)
            # Two variables stay in one class only while every cut gives them the same value.
            classes = np.unique(3 * classes + doubled_x, return_inverse=True)[1]
            if bound < latest.bound:
                latest = Relaxation(latest.x, trial, bound)
        yield latest

        closed = latest.bound - reached <= _CLOSE * abs(latest.bound)
        if closed or not programme.size:
            return
        solved = _over_classes(programme, classes)
        if solved is None:
            return

        x, prices, value = solved
        if classes.max() > _CLASSES and value > reached + _CLOSE * abs(value):
            classes = np.unique(x.round(9), return_inverse=True)[1]

        # The small programme's prices swing widely, so those near the best so far are tried too (Wentges 1997).
        trials = [latest.prices + share * (prices - latest.prices) for share in _STEPS]
        latest = latest._replace(x=x)
        reached = value


def relax_at_once(programme: Programme) -> Iterator[Relaxation]:
    """Yield HiGHS's solution of a small relaxation. The bound is raised by ten times its tolerance per variable."""
    solved = _over_classes(programme, np.arange(programme.size)) if programme.size else None
    x, prices, value = solved or (np.zeros(programme.size), np.zeros(len(programme.room)), math.inf)
    margin = 1e-6 * programme.size * np.abs(programme.gain).max(initial=0) + 1e-12 * programme.scale
    yield Relaxation(x, prices, value + margin)


def _cut(subproblem: Subproblem, programme: Programme, prices: Floats, stop: Ints) -> tuple[float, Ints]:
    """Return the bound at these prices, and twice each variable's value in the closure that gives it."""
    net_gain = programme.gain - programme.usage.T @ prices
    unit = max(np.abs(net_gain).sum(), 1e-9) / _WHOLE
    # Rounding up keeps it a bound.
    weights = np.ceil(net_gain / unit).astype(np.int64)
    weighted = replace(subproblem, part=subproblem.part._replace(value=weights))
    found = price(weighted, 0.0, stop)

    noise = 1e-12 * (programme.scale + (abs(programme.usage).T @ prices).sum() + prices @ np.abs(programme.room))
    bound = programme.offset + prices @ programme.room + (found.top + found.margin) * unit + noise
    return bound, found.doubled_x


def _over_classes(programme: Programme, classes: Ints) -> tuple[Floats, Floats, float] | None:
    """Solve the relaxation with one value per class. Return the variables, the prices and the objective."""
    count = int(classes.max()) + 1
    rows = len(programme.room)
    members = csr_array((np.ones(len(classes)), (np.arange(len(classes)), classes)), (len(classes), count))
    gain = members.T @ programme.gain
    usage = programme.usage @ members

    # HiGHS's tolerances are absolute, so the gains and each row are scaled to about 1.
    gain_unit = max(np.abs(gain).max(), 1e-9)
    row_unit = np.maximum(abs(programme.usage).sum(axis=1), 1.0)
    # Each row has a variable for its overload, at a forbidding price. That keeps coarse classes solvable.
    capacities = hstack([usage.multiply(1 / row_unit[:, None]), -eye_array(rows)]), programme.room / row_unit
    implies = between_variables(*classes[programme.implies].T)
    rivals = between_variables(*classes[programme.rivals].T)

    highs = load(
        np.append(gain / gain_unit, np.full(rows, -1e4)),
        (np.zeros(count + rows), np.append(np.ones(count), np.full(rows, np.inf))),
        [capacities, link_rows(implies[implies[:, 0] != implies[:, 1]], rivals, count + rows)],
        whole=False,
    )
    highs.run()
    solution = highs.getSolution()
    if not solution.dual_valid or highs.getModelStatus() != HighsModelStatus.kOptimal:
        return None

    prices = np.abs(solution.row_dual[:rows]) * gain_unit / row_unit
    objective = programme.offset + highs.getInfo().objective_function_value * gain_unit
    return np.array(solution.col_value)[classes], prices, objective
