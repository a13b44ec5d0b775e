"""Simulated annealing across a window of effort.

A walk maximises value − slope × effort, less a quadratic pull towards an *aim*. The aim is an effort that sweeps to
and fro across the window, so one walk can improve many points of the front.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit.toolkit import Bools, Ints, WordTable
from nrpkit_plugins.algorithms.closure.part import Part
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.machine.compiled.bits import has, put
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix, new_stream
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

# A walk keeps its best release in each of so many ranges of effort.
_BUCKETS = 1024
# How often the aim crosses the window.
_PASSES = 6
# As shares of a typical value: the range of starting temperatures, and the strength of the pull towards the aim.
_HEAT = (0.15, 0.4)
_PULL = 0.003
# How quickly the slope adapts when the walk lags behind its aim.
_DRIFT = 50_000
_MOVES_PER_NODE = 30


def anneal(
    part: Part, release: WordTable, archive: Archive, low: int, high: int, slope: float, rng: Generator, stop: Ints
) -> Found:
    """Walk from `release`, which is changed in place, and return what beat the archive in and around the window."""
    valued = np.flatnonzero(part.value > 0)
    typical = float(part.value[valued].mean())
    pull = _PULL * slope * slope / typical
    moves = _MOVES_PER_NODE * len(valued)
    heat = typical * rng.uniform(*_HEAT)
    schedule = _Schedule(low, high, slope, pull, drift=_DRIFT * pull / moves, heat=heat, moves=moves)

    # The buckets cover the window, and as much again on each side. Each starts with the value to beat.
    begin = max(0, low - (high - low))
    end = min(archive.limit, 2 * high - low)
    width = (end - begin) // _BUCKETS + 1
    values = archive.targets(begin + width * np.arange(_BUCKETS)) - 1

    efforts, bits = _walk(part, valued, release, values, begin, width, archive.limit, schedule, new_stream(rng), stop)
    better = efforts >= 0
    return Found(efforts[better], values[better], bits[better])


class _Schedule(NamedTuple):
    """The window, the first slope and temperature (`heat`), and the strengths of the pull and of the slope's drift."""

    low: int
    high: int
    slope: float
    pull: float
    drift: float
    heat: float
    moves: int


@kernel
def _walk(
    part: Part,
    valued: Ints,
    release: WordTable,
    values: Ints,
    begin: int,
    width: int,
    limit: int,
    schedule: _Schedule,
    stream: int,
    stop: Ints,
) -> tuple[Ints, WordTable]:
    """Raise `values` for each bucket that the walk improves. Return those releases, with effort -1 for the others."""
    low, high, slope, pull, drift, heat, moves = schedule
    nodes = len(part.effort)
    efforts = np.full(len(values), -1, np.int64)
    bits = np.zeros((len(values), release.shape[1]), np.uint64)

    chosen = np.zeros(nodes, np.bool_)
    effort = 0
    value = 0
    for node in range(nodes):
        chosen[node] = has(release, 0, node)
        effort += chosen[node] * part.effort[node]
        value += chosen[node] * part.value[node]

    flipped = np.empty(2 * nodes, np.int64)
    counter = np.uint64(stream)
    aim = 0.0
    temperature = 0.0
    work = 0
    for move in range(moves):
        if move & 63 == 0:
            # Moves along long chains are dear, so the work done counts as time too.
            share = max(move, work / 40) / moves
            if share >= 1 or stop[0]:
                break
            aim = low + (high - low) * abs((share * _PASSES + (stream & 1)) % 2 - 1)
            temperature = heat * 0.2**share
            # The price of effort drifts until the walk keeps up with its aim.
            slope = max(0.0, slope + drift * (effort - aim))

        counter += GOLDEN
        random = mix(counter)
        first = valued[(np.int64(random >> np.uint64(33)) * len(valued)) >> 31]
        count = _flip(part, chosen, first, flipped)
        work += count
        spent = effort
        gained = value
        for node in flipped[:count]:
            spent += (2 * chosen[node] - 1) * part.effort[node]
            gained += (2 * chosen[node] - 1) * part.value[node]

        # The Metropolis rule. Its logarithm is skipped where the answer is all but certain.
        change = gained - value - slope * (spent - effort) - pull * ((spent - aim) ** 2 - (effort - aim) ** 2)
        chance = (np.int64(random & np.uint64(0xFFFFFFFF)) + 1) / 2.0**32
        accepted = change >= 0 or (change > -20 * temperature and change > temperature * np.log(chance))
        bucket = (spent - begin) // width if begin <= spent <= limit else len(values)
        record = bucket < len(values) and gained > values[bucket]

        if not (accepted or record):
            for node in flipped[:count]:
                chosen[node] = not chosen[node]
            continue

        effort = spent
        value = gained
        for node in flipped[:count]:
            put(release, 0, node, chosen[node])
        if record:
            efforts[bucket] = spent
            values[bucket] = gained
            for word in range(release.shape[1]):
                bits[bucket, word] = release[0, word]
    return efforts, bits


@helper
def _flip(part: Part, chosen: Bools, first: int, flipped: Ints) -> int:
    """Flip a node with all that must follow, drop what has no value and is no longer needed, and list the changes."""
    start = part.start
    other = part.other
    chosen[first] = not chosen[first]
    flipped[0] = first

    done = 0
    count = 1
    while done < count:
        literal = 2 * flipped[done] + chosen[flipped[done]]
        done += 1
        for at in range(start[literal], start[literal + 1]):
            near = other[at] >> 1
            if chosen[near] == other[at] & 1:
                chosen[near] = not chosen[near]
                flipped[count] = near
                count += 1
    return _drop_unneeded(part, chosen, flipped, count)


@helper
def _drop_unneeded(part: Part, chosen: Bools, flipped: Ints, count: int) -> int:
    """Drop the nodes without value that only the nodes just dropped had needed, and add them to the list."""
    start = part.start
    other = part.other
    done = 0
    while done < count:
        node = flipped[done]
        done += 1
        if chosen[node]:
            continue
        for at in range(start[2 * node + 1], start[2 * node + 2]):
            near = other[at] >> 1
            is_prerequisite = other[at] & 1 == 0
            if is_prerequisite and chosen[near] and part.value[near] <= 0 and not _needed(part, chosen, near):
                chosen[near] = False
                flipped[count] = near
                count += 1
    return count


@helper
def _needed(part: Part, chosen: Bools, node: int) -> bool:
    needed = False
    for link in range(part.start[2 * node], part.start[2 * node + 1]):
        needed |= chosen[part.other[link] >> 1]
    return needed
