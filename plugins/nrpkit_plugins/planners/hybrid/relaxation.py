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
_CLOSE = 1e-6
_FIRST_TRIALS = (0.6, 0.8, 0.9, 1, 1.1, 1.3)
_STEPS = (0.1, 0.4, 1)
# Classes with one value are merged again once there are this many.
_CLASSES = 400
# The cut takes whole numbers, of about this size in all.
_WHOLE = 2.0**50


class Relaxation(NamedTuple):
    """`prices` has one per row of the programme's `usage`."""

    x: Floats
    prices: Floats
    bound: float


def guess_prices(horizon: Horizon, programme: Programme) -> Floats:
    """Return the prices that would hold without links: each team fills its releases by value for effort."""
    merit = horizon.graph.satisfaction / np.maximum(horizon.effort.sum(axis=1), 1)
    order = np.argsort(-merit)
    last_in = np.empty(horizon.capacity.shape)
    for team, capacity in enumerate(horizon.capacity.cumsum(axis=0).T):
        fitting = np.searchsorted(horizon.effort[order, team].cumsum(), capacity, "right")
        last_in[:, team] = np.append(merit[order], 0)[fitting]
    prices = -np.diff(horizon.weights, append=0)[:, None] * last_in.clip(0)
    by_row = np.zeros(len(programme.room))
    if len(windows := programme.windows):
        by_row[: prices.shape[1]] = prices[0]
        by_row[-len(windows) :] = prices[windows[:, 1], windows[:, 2]]
    else:
        by_row[: prices.size] = (prices if horizon.carry_over else prices[::-1].cumsum(axis=0)[::-1]).flatten()
    return by_row


def relax(programme: Programme, prices: Floats, stop: Ints) -> Iterator[Relaxation]:
    """Yield ever closer solutions, each with the lowest bound so far and the prices that gave it."""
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
            classes = np.unique(3 * classes + doubled_x, return_inverse=True)[1]
            latest = Relaxation(latest.x, trial, bound) if bound < latest.bound else latest
        yield latest
        closed = latest.bound - reached <= _CLOSE * abs(latest.bound)
        if closed or not programme.size or (solved := _over_classes(programme, classes)) is None:
            return
        x, prices, value = solved
        if classes.max() > _CLASSES and value > reached + _CLOSE * abs(value):
            classes = np.unique(x.round(9), return_inverse=True)[1]
        # The small programme's prices swing widely, so those near the best so far are tried too (Wentges 1997).
        trials = [latest.prices + share * (prices - latest.prices) for share in _STEPS]
        latest = latest._replace(x=x)
        reached = value


def relax_at_once(programme: Programme) -> Iterator[Relaxation]:
    """Yield HiGHS's own solution of a small relaxation, with ten times its tolerance for each variable on the bound."""
    solved = _over_classes(programme, np.arange(programme.size)) if programme.size else None
    x, prices, value = solved or (np.zeros(programme.size), np.zeros(len(programme.room)), math.inf)
    margin = 1e-6 * programme.size * np.abs(programme.gain).max(initial=0) + 1e-12 * programme.scale
    yield Relaxation(x, prices, value + margin)


def _cut(subproblem: Subproblem, programme: Programme, prices: Floats, stop: Ints) -> tuple[float, Ints]:
    """Return the bound at these prices, and twice the closure that gives it."""
    costs = programme.usage.T @ prices
    unit = max(np.abs(programme.gain - costs).sum(), 1e-9) / _WHOLE
    # Rounding up keeps it a bound.
    weights = np.ceil((programme.gain - costs) / unit).astype(np.int64)
    found = price(replace(subproblem, part=subproblem.part._replace(value=weights)), 0.0, stop)
    noise = 1e-12 * (programme.scale + (abs(programme.usage).T @ prices).sum() + prices @ np.abs(programme.room))
    return programme.offset + prices @ programme.room + (found.top + found.margin) * unit + noise, found.doubled_x


def _over_classes(programme: Programme, classes: Ints) -> tuple[Floats, Floats, float] | None:
    """Solve the relaxation with one value per class. Return the variables, the prices and the objective."""
    count = int(classes.max()) + 1
    rows = len(programme.room)
    members = csr_array((np.ones(len(classes)), (np.arange(len(classes)), classes)), (len(classes), count))
    gain = members.T @ programme.gain
    usage = programme.usage @ members
    gain_unit = max(np.abs(gain).max(), 1e-9)
    row_unit = np.maximum(abs(programme.usage).sum(axis=1), 1.0)
    implies, rivals = (between_variables(*classes[links].T) for links in (programme.implies, programme.rivals))
    # Overtime at a forbidding price keeps the programme solvable while the classes are coarse.
    capacities = hstack([usage.multiply(1 / row_unit[:, None]), -eye_array(rows)]), programme.room / row_unit
    highs = load(
        np.append(gain / gain_unit, np.full(rows, -1e4)),
        (np.zeros(count + rows), np.append(np.ones(count), np.full(rows, np.inf))),
        [capacities, link_rows(implies[implies[:, 0] != implies[:, 1]], rivals, count + rows)],
        whole=False,
    )
    highs.run()
    if not (solution := highs.getSolution()).dual_valid or highs.getModelStatus() != HighsModelStatus.kOptimal:
        return None
    prices = np.abs(solution.row_dual[:rows]) * gain_unit / row_unit
    objective = programme.offset + highs.getInfo().objective_function_value * gain_unit
    return np.array(solution.col_value)[classes], prices, objective
