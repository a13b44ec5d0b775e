"""Simulated annealing with moves and swaps between releases.

The capacities and limits are soft: a roadmap may overload them, at a penalty. The walk maximises the Lagrangian gain,
which is a node's gain less the price of the capacity that it uses. A roadmap's objective is the sum of these gains,
less the price of the capacity that it leaves idle, plus a constant. The walk charges at most that price for idle
capacity, and the penalty for an overload, so it can pass from one tight packing to the next. The penalty rises as the
walk cools, until only roadmaps that fit are left.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Floats, FloatTable, Ints, IntTable
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix
from nrpkit_plugins.machine.compiled.kernels import helper, kernel
from nrpkit_plugins.planners.hybrid.moves import NODE, ORIGIN, TARGET, FlatGoal, book, drag, undo

# A walk has so many steps of temperature. In each of the last few, the penalty doubles, to force a roadmap that fits.
_STEPS = 200
_FORCING_STEPS = 12


class CoolingSchedule(NamedTuple):
    """How a walk's temperature falls and its penalty rises, both geometrically.

    Attributes:
        first_penalty, last_penalty: The penalty for an overload of one typical node.
        moves: The moves that the walk tries.
        longest: The most nodes that one move may shift.
        surcharge: The factor by which a capacity's penalty is raised for each step that it stays overloaded.
    """

    first_temperature: float
    last_temperature: float
    first_penalty: float
    last_penalty: float
    moves: int
    longest: int
    surcharge: float


class Lagrangian(NamedTuple):
    """A goal whose capacities and limits are replaced by prices, its Lagrange multipliers.

    Attributes:
        gain: Each node's gain in each place, less the price of what it uses there.
        price, typical: For each entry of `FlatGoal.room`, its multiplier and what a typical node takes from it.
    """

    gain: FloatTable
    price: Floats
    typical: Floats


class _Penalties(NamedTuple):
    """For each entry of `FlatGoal.room`: what is spare, the cost of a unit idle and overloaded, and its surcharge."""

    spare: Ints
    idle: Floats
    overload: Floats
    surcharge: Floats


@kernel
def anneal(
    flat: FlatGoal,
    lagrangian: Lagrangian,
    start: Ints,
    active: Ints,
    schedule: CoolingSchedule,
    stream: int,
    stop: Ints,
) -> tuple[Ints, bool]:
    """Walk from `start`, moving the `active` nodes. Return the best roadmap met that fits, and whether one was."""
    release = start.copy()
    rows = len(flat.room)
    penalties = _Penalties(flat.room.copy(), np.empty(rows), np.empty(rows), np.ones(rows))
    for node in range(len(release)):
        book(flat, penalties.spare, node, release[node])
    overloaded = 0
    for spare in penalties.spare:
        overloaded += spare < 0

    log = np.empty((schedule.longest, 3), np.int64)
    counter = np.uint64(stream)
    best = start.copy()
    # Both count from the objective of the start.
    objective = 0.0
    record = -np.inf
    for step in range(_STEPS):
        if stop[0]:
            break
        temperature = _between(schedule.first_temperature, schedule.last_temperature, step)
        _set_penalties(penalties, lagrangian, _between(schedule.first_penalty, schedule.last_penalty, step), step)
        _add_surcharges(penalties, schedule.surcharge)

        for _ in range(schedule.moves // _STEPS):
            counter += GOLDEN
            random = mix(counter)
            count = _propose(flat, release, active, log, random)
            if count <= 0:
                undo(release, log, max(count, ~count))
                continue

            # The Metropolis rule: a loss is accepted with the chance exp(−loss / temperature).
            chance = (np.int64(mix(random) >> np.uint64(40)) + 1) * 2.0**-24
            threshold = temperature * np.log(chance)
            charge, newly_overloaded = _rebook(flat, penalties, log, count, 1)
            if _change(lagrangian.gain, log, count) - charge < threshold:
                _rebook(flat, penalties, log, count, -1)
                undo(release, log, count)
                continue

            objective += _change(flat.gain, log, count)
            overloaded += newly_overloaded
            if overloaded == 0 and objective > record:
                record = objective
                for node in range(len(release)):
                    best[node] = release[node]
    return (best, True) if record > -np.inf else (release, overloaded == 0)


@helper
def _between(first: float, last: float, step: int) -> float:
    return first * (last / first) ** (step / _STEPS)


@helper
def _set_penalties(penalties: _Penalties, lagrangian: Lagrangian, penalty: float, step: int) -> None:
    forcing = 2.0 ** max(0, step + _FORCING_STEPS - _STEPS)
    for row in range(len(penalties.spare)):
        penalties.overload[row] = forcing * penalty / lagrangian.typical[row]
        penalties.idle[row] = min(lagrangian.price[row], penalties.overload[row])


@helper
def _add_surcharges(penalties: _Penalties, factor: float) -> None:
    """Raise the surcharge of each overloaded capacity, and let the others fall back towards 1."""
    for row in range(len(penalties.spare)):
        change = factor if penalties.spare[row] < 0 else 1 / factor
        penalties.surcharge[row] = max(1.0, penalties.surcharge[row] * change)
        penalties.overload[row] *= penalties.surcharge[row]


@helper
def _propose(flat: FlatGoal, release: Ints, active: Ints, log: IntTable, random: np.uint64) -> int:
    """Move a random node, and often another of its team out of the way. Return what `drag` does, or 0 for no move.

    Where moves cost nothing, the target is mostly a neighbouring release. Otherwise a node that has left its current
    place often goes back there.
    """
    none = flat.none
    moves_count = len(flat.current) > 0
    # The high half of the random word picks the node. Different bits of the low half make the other choices.
    node = active[_below(random, len(active))]
    dice = np.int64(random & np.uint64(0xFFFFFFFF))

    origin = release[node]
    target = (dice >> 8) % (none + 1)
    if not moves_count and dice & 0b110:
        target = origin + 2 * (dice & 1) - 1
    elif moves_count and dice & 0b10 and origin != flat.current[node] >= 0:
        target = flat.current[node]
    if target == origin or not 0 <= target <= none:
        return 0

    count = drag(flat, release, node, int(target), log, 0)
    teams = flat.work_start[node + 1] - flat.work_start[node]
    if count < 0 or teams == 0 or dice & 0b11000 == 0:
        return count

    # Look among random nodes of one of its teams for one in the target, and move that out, mostly as a swap.
    team = flat.work_team[flat.work_start[node] + (dice >> 12) % teams]
    first = flat.member_start[team]
    members = flat.member_start[team + 1] - first
    other_target = (dice >> 20) % (none + 1) if moves_count and dice & 0b100000 else origin
    tries = 0 if other_target == target else 2 * none + 2
    for _ in range(tries):
        random = random * GOLDEN + GOLDEN
        other = flat.members[first + _below(random, members)]
        if release[other] == target and other != node:
            return drag(flat, release, other, int(other_target), log, count)
    return count


@helper
def _below(random: np.uint64, count: int) -> int:
    """Scale the high half of a random word to a number from 0 to `count` − 1."""
    return int((np.int64(random >> np.uint64(32)) * count) >> 32)


@helper
def _rebook(flat: FlatGoal, penalties: _Penalties, log: IntTable, count: int, sign: int) -> tuple[float, int]:
    """Book the logged moves, or with a `sign` of -1 take them back. Return the change in penalties and overloads."""
    none = flat.none
    charge = 0.0
    overloaded = 0
    for row in range(count):
        node = log[row, NODE]
        origin = log[row, ORIGIN]
        target = log[row, TARGET]

        low = min(origin, target)
        high = max(origin, target)
        # With carry-over every release in between is touched, and otherwise just the two ends.
        end = high if flat.carry_over else min(none, high + 1)
        step = 1 if flat.carry_over else high - low
        for place in range(low, end, step):
            freed = sign if (place == origin or (flat.carry_over and origin < target)) else -sign
            for at in range(flat.work_start[node], flat.work_start[node + 1]):
                more, newly = _credit(penalties, place * flat.teams + flat.work_team[at], freed * flat.work[at])
                charge += more
                overloaded += newly

        first = node * (none + 1)
        for limit in range(flat.limit_cost.shape[1]):
            saved = flat.limit_cost[first + origin, limit] - flat.limit_cost[first + target, limit]
            more, newly = _credit(penalties, none * flat.teams + limit, sign * saved)
            charge += more
            overloaded += newly
    return charge, overloaded


@helper
def _credit(penalties: _Penalties, entry: int, amount: int) -> tuple[float, int]:
    """Add to what is spare of one capacity or limit. Return the change in its penalty, and in whether it is over."""
    before = penalties.spare[entry]
    after = before + amount
    penalties.spare[entry] = after

    idle = max(after, 0) - max(before, 0)
    overload = min(before, 0) - min(after, 0)
    return penalties.idle[entry] * idle + penalties.overload[entry] * overload, (after < 0) - (before < 0)


@helper
def _change(gain: FloatTable, log: IntTable, count: int) -> float:
    """Return what the logged moves add to the sum of a table of gains."""
    change = 0.0
    for row in range(count):
        node = log[row, NODE]
        change += gain[node, log[row, TARGET]] - gain[node, log[row, ORIGIN]]
    return change
