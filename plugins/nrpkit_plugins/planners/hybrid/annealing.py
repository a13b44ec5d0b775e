"""Simulated annealing with moves and swaps between releases.

At the relaxation's prices, a roadmap's objective is the sum of its nodes' net gains, less the price of the capacity
that it leaves idle. The walk charges less than that for idle capacity, and as much for overtime, so it can pass from
one tight packing to the next. The charge rises as it cools, until only roadmaps that fit are left.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Floats, FloatTable, Ints, IntTable
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix
from nrpkit_plugins.machine.compiled.kernels import helper, kernel
from nrpkit_plugins.planners.hybrid.moves import FlatGoal, book, drag, undo

_STAGES = 200


class CoolingSchedule(NamedTuple):
    """The temperature, and the charge for a typical node's worth of overtime, at the start and at the end.

    A capacity's charge is raised by the factor `impatience` for each stage that it stays overdrawn.
    """

    hot: float
    cold: float
    lenient: float
    strict: float
    moves: int
    longest: int
    impatience: float


class Lagrangian(NamedTuple):
    """`gain` is each node's net gain in each release. `price` and `typical` work go with the flat's `room`."""

    gain: FloatTable
    price: Floats
    typical: Floats


class _Penalties(NamedTuple):
    """Each capacity's spare room, with what a unit of it costs when idle and when overdrawn, and its surcharge."""

    spare: Ints
    idle: Floats
    overtime: Floats
    surcharge: Floats


@kernel
def anneal(
    flat: FlatGoal, lagrangian: Lagrangian, start: Ints, active: Ints, cooling: CoolingSchedule, stream: int, stop: Ints
) -> tuple[Ints, bool]:
    """Walk from `start`, moving the `active` nodes. Return the best roadmap met that fits, and whether one was."""
    release = start.copy()
    best = start.copy()
    log = np.empty((cooling.longest, 3), np.int64)
    rows = len(flat.room)
    penalties = _Penalties(flat.room.copy(), np.empty(rows), np.empty(rows), np.ones(rows))
    for node in range(len(release)):
        book(flat, penalties.spare, node, release[node])
    overdrawn = 0
    for spare in penalties.spare:
        overdrawn += spare < 0
    counter = np.uint64(stream)
    objective = 0.0
    record = -np.inf
    for stage in range(_STAGES):
        if stop[0]:
            break
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (stage / _STAGES)
        _set_charges(
            penalties, lagrangian, cooling.lenient * (cooling.strict / cooling.lenient) ** (stage / _STAGES), stage
        )
        _adapt(penalties, cooling.impatience)
        for _ in range(cooling.moves // _STAGES):
            counter += GOLDEN
            random = mix(counter)
            count = _propose(flat, release, active, log, random)
            if count <= 0:
                undo(release, log, max(count, ~count))
                continue
            luck = temperature * np.log((np.int64(mix(random) >> np.uint64(40)) + 1) * 2.0**-24)
            charge, newly_overdrawn = _rebook(flat, penalties, log, count, 1)
            if _net_gain(lagrangian, log, count) - charge < luck:
                _rebook(flat, penalties, log, count, -1)
                undo(release, log, count)
                continue
            objective += _worth(flat, log, count)
            overdrawn += newly_overdrawn
            if overdrawn == 0 and objective > record:
                record = objective
                for node in range(len(release)):
                    best[node] = release[node]
    return (best, True) if record > -np.inf else (release, overdrawn == 0)


@helper
def _set_charges(penalties: _Penalties, lagrangian: Lagrangian, charge: float, stage: int) -> None:
    # The last stages insist on a roadmap that fits.
    insistence = 2.0 ** max(0, stage + 12 - _STAGES)
    for row in range(len(penalties.spare)):
        penalties.overtime[row] = insistence * charge / lagrangian.typical[row]
        penalties.idle[row] = min(lagrangian.price[row], penalties.overtime[row])


@helper
def _adapt(penalties: _Penalties, factor: float) -> None:
    for row in range(len(penalties.spare)):
        penalties.surcharge[row] = max(
            1.0, penalties.surcharge[row] * (factor if penalties.spare[row] < 0 else 1 / factor)
        )
        penalties.overtime[row] *= penalties.surcharge[row]


@helper
def _propose(flat: FlatGoal, release: Ints, active: Ints, log: IntTable, random: np.uint64) -> int:
    """Move a random node, and often one of its team out of the way.

    Without a plan to keep, the move is mostly to a neighbouring release. With one, a node that is away from home often
    goes back there.
    """
    none = flat.none
    dice = np.int64(random & np.uint64(0xFFFFFFFF))
    keeping = len(flat.home) > 0
    node = active[_below(random, len(active))]
    origin = release[node]
    target = (dice >> 8) % (none + 1)
    if not keeping and dice & 6:
        target = origin + 2 * (dice & 1) - 1
    elif keeping and dice & 2 and origin != flat.home[node] >= 0:
        target = flat.home[node]
    if target == origin or not 0 <= target <= none:
        return 0
    count = drag(flat, release, node, int(target), log, 0)
    teams = flat.work_start[node + 1] - flat.work_start[node]
    if count < 0 or teams == 0 or dice & 24 == 0:
        return count
    team = flat.work_team[flat.work_start[node] + (dice >> 12) % teams]
    first = flat.member_start[team]
    staff = flat.member_start[team + 1] - flat.member_start[team]
    aside = (dice >> 20) % (none + 1) if keeping and dice & 32 else origin
    for _ in range(0 if aside == target else 2 * none + 2):
        random = random * GOLDEN + GOLDEN
        other = flat.members[first + _below(random, staff)]
        if release[other] == target and other != node:
            return drag(flat, release, other, int(aside), log, count)
    return count


@helper
def _below(random: np.uint64, count: int) -> int:
    return int((np.int64(random >> np.uint64(32)) * count) >> 32)


@helper
def _rebook(flat: FlatGoal, penalties: _Penalties, log: IntTable, count: int, sign: int) -> tuple[float, int]:
    """Book the logged moves, or with a `sign` of -1 take them back. Return the change in charges and in overdrafts."""
    none = flat.none
    charge = 0.0
    overdrawn = 0
    for row in range(count):
        node = log[row, 0]
        origin = log[row, 1]
        target = log[row, 2]
        low = min(origin, target)
        high = max(origin, target)
        # With carry-over every release in between is touched, and otherwise just the two ends.
        end, step = (high, 1) if flat.carry_over else (min(none, high + 1), high - low)
        for place in range(low, end, step):
            freed = sign if (place == origin or (flat.carry_over and origin < target)) else -sign
            for at in range(flat.work_start[node], flat.work_start[node + 1]):
                more, newly = _credit(penalties, place * flat.teams + flat.work_team[at], freed * flat.work[at])
                charge = charge + more
                overdrawn = overdrawn + newly
        for limit in range(flat.limit_cost.shape[1]):
            saved = (
                flat.limit_cost[node * (none + 1) + origin, limit] - flat.limit_cost[node * (none + 1) + target, limit]
            )
            more, newly = _credit(penalties, none * flat.teams + limit, sign * saved)
            charge = charge + more
            overdrawn = overdrawn + newly
    return charge, overdrawn


@helper
def _credit(penalties: _Penalties, entry: int, amount: int) -> tuple[float, int]:
    before = penalties.spare[entry]
    after = penalties.spare[entry] = before + amount
    idle = max(after, 0) - max(before, 0)
    overtime = min(before, 0) - min(after, 0)
    return penalties.idle[entry] * idle + penalties.overtime[entry] * overtime, (after < 0) - (before < 0)


@helper
def _net_gain(lagrangian: Lagrangian, log: IntTable, count: int) -> float:
    gain = 0.0
    for row in range(count):
        gain += lagrangian.gain[log[row, 0], log[row, 2]] - lagrangian.gain[log[row, 0], log[row, 1]]
    return gain


@helper
def _worth(flat: FlatGoal, log: IntTable, count: int) -> float:
    worth = 0.0
    for row in range(count):
        worth += flat.worth[log[row, 0], log[row, 2]] - flat.worth[log[row, 0], log[row, 1]]
    return worth
