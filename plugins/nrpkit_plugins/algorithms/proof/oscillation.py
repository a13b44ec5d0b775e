"""Tabu search with strategic oscillation (Glover and Kochenberger 1996), for graphs with many interactions.

A walk crosses an effort, its *aim*, again and again. Below the aim, it adds the item that brings most for its effort;
above, it drops the one that brings least. So a walk from all items down to none is the greedy peeling of Asahiro et al.
(2000), and meets a release at every effort.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Bools, Ints, WordTable
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.algorithms.proof.hypergraph import Hypergraph
from nrpkit_plugins.machine.compiled.bits import has, put
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

_BUCKETS = 1024
_FIRST_STEPS = 1000
# The most steps for which an item stays as it was put. Each walk draws its own.
_TENURES = (3, 6, 12)
# By gain for effort alone, a small item that is a little worse is never tried, though it may be just what fills the
# release. So most walks add the same padding to every item before they compare: so many mean efforts, at the gain for
# effort of the items moved lately. That makes small items look more alike.
_PADDINGS = (0.0, 1.0, 4.0, 16.0)
# The weight of the past in that moving average.
_MEMORY = 0.99
# One step in so many moves a random item.
_RANDOM_STEP = 31
# The entries of `_State.total`.
_EFFORT = 0
_VALUE = 1


class _Style(NamedTuple):
    """A walk's steps for each aim, tabu tenure, padding effort and random stream. With no tenure it is greedy."""

    steps: int
    tenure: int
    padding: float
    stream: int


class _State(NamedTuple):
    """The items that are `chosen`, and the sums that a step needs.

    Attributes:
        missing: How many members each set lacks.
        absent: The sum of those members' numbers. Where just one is missing, that is its number.
        first, members: Set s has the items `members[first[s] : first[s + 1]]`.
        gain: What each item adds to the value, or would add.
        held: For each item, how many of the chosen ones need it.
        total: The release's effort and value.
        release: Its nodes, as one packed row.
    """

    chosen: Bools
    missing: Ints
    absent: Ints
    first: Ints
    members: Ints
    gain: Ints
    held: Ints
    total: Ints
    release: WordTable


class _Records(NamedTuple):
    """The best release in each `width` of effort, counted down from the `limit`. An effort of -1 marks none."""

    limit: int
    width: int
    effort: Ints
    value: Ints
    bits: WordTable


class Oscillator:
    """Makes walks. `oscillate` only reads the archive, so several threads may share it."""

    def __init__(self, hypergraph: Hypergraph, archive: Archive, stop: Ints) -> None:
        self._hypergraph = hypergraph
        self._archive = archive
        self._stop = stop

        item = np.repeat(np.arange(len(hypergraph.node)), np.diff(hypergraph.sets_of.start))
        of_set = hypergraph.sets_of.entry
        self._members = item[of_set.argsort(kind="stable")]
        self._sizes = np.bincount(of_set, minlength=len(hypergraph.worth))
        self._first = np.append(0, self._sizes.cumsum())
        self._absent = np.add.reduceat(self._members, self._first[:-1])

        # Each item's gain in an empty release.
        self._alone = hypergraph.value.copy()
        single = self._sizes == 1
        np.add.at(self._alone, self._absent[single], hypergraph.worth[single])

    def __len__(self) -> int:
        return len(self._hypergraph.node)

    def start(self) -> None:
        """Give the archive a release at every effort, and a good one at the limit. It is quick, so no clock ends it."""
        archive = self._archive
        unstopped = np.zeros(1, np.int64)
        everything = int(self._hypergraph.effort.sum())
        peeling = _Style(steps=len(self), tenure=0, padding=0.0, stream=0)
        archive.add([self._walk(0, [everything, -1], peeling, unstopped)])

        short = _Style(steps=min(4 * len(self), _FIRST_STEPS), tenure=_TENURES[1], padding=0.0, stream=0)
        archive.add([self._walk(archive.limit, [archive.limit], short, unstopped)])

    def oscillate(self, aims: Ints, steps: int, stream: int) -> Found:
        """Go from the best release at the first aim to each in turn, with so many steps for each."""
        tenure = _TENURES[stream % len(_TENURES)]
        padding = _PADDINGS[stream % len(_PADDINGS)]
        style = _Style(steps, tenure, padding * float(self._hypergraph.effort.mean()), stream)
        return self._walk(int(aims[0]), aims.tolist(), style, self._stop)

    def _walk(self, start: int, aims: list[int], style: _Style, stop: Ints) -> Found:
        archive = self._archive
        size = len(self)
        known = archive.best_within(np.array([start]))
        state = _State(
            chosen=np.zeros(size, bool),
            missing=self._sizes.copy(),
            absent=self._absent.copy(),
            first=self._first,
            members=self._members,
            gain=self._alone.copy(),
            held=np.zeros(size, np.int64),
            total=np.zeros(2, np.int64),
            release=np.zeros_like(known),
        )

        width = archive.limit // _BUCKETS + 1
        tops = np.arange(archive.limit, -1, -width)
        bits = np.empty((len(tops), known.shape[1]), np.uint64)
        records = _Records(archive.limit, width, np.full(len(tops), -1), archive.targets(tops) - 1, bits)

        _oscillate(self._hypergraph, state, records, known, np.array(aims), style, stop)
        better = records.effort >= 0
        return Found(records.effort[better], records.value[better], bits[better])


@kernel
def _oscillate(
    hypergraph: Hypergraph,
    state: _State,
    records: _Records,
    start: WordTable,
    aims: Ints,
    style: _Style,
    stop: Ints,
) -> None:
    steps, tenure, padding_effort, stream = style
    for item in range(len(hypergraph.node)):
        if has(start, 0, hypergraph.node[item]):
            _flip(hypergraph, state, item)

    moved_gain = 0.0
    moved_effort = 1e-9
    tabu_until = np.zeros(len(hypergraph.node), np.int64)
    counter = np.uint64(stream)
    step = 0
    for aim in aims:
        for _ in range(steps):
            if stop[0]:
                return
            step += 1
            counter += GOLDEN
            adding = state.total[_EFFORT] <= aim
            if tenure:
                _record_best_neighbour(hypergraph, state, records, aim)

            padding = (padding_effort * moved_gain / moved_effort, padding_effort + 1e-9)
            if adding:
                item = _best(hypergraph, state, tabu_until, step, padding)
            else:
                item = _worst(hypergraph, state, tabu_until, step, padding)
            random = np.int64(mix(counter) >> np.uint64(1))
            if tenure and random % _RANDOM_STEP == 0:
                item = _if_movable(hypergraph, state, int((random >> 8) % len(tabu_until)), adding)
            if item < 0:
                continue

            moved_gain = _MEMORY * moved_gain + state.gain[item]
            moved_effort = _MEMORY * moved_effort + hypergraph.effort[item] + 1e-9
            tabu_until[item] = step + 2 + (random >> 40) % tenure if tenure else 0

            if adding:
                for at in range(hypergraph.needs.start[item], hypergraph.needs.start[item + 1]):
                    needed = hypergraph.needs.entry[at]
                    if needed != item and not state.chosen[needed]:
                        _flip(hypergraph, state, needed)
            _flip(hypergraph, state, item)
            _record(hypergraph, state, records)


@helper
def _best(hypergraph: Hypergraph, state: _State, tabu_until: Ints, step: int, padding: tuple[float, float]) -> int:
    """Return the item to add, or -1. Each counts with what it still needs, but not what those gain with each other."""
    best = -1
    best_gain = 0.0
    best_effort = 1.0
    for item in range(len(tabu_until)):
        if state.chosen[item] or tabu_until[item] > step:
            continue
        gain, effort = padding
        for at in range(hypergraph.needs.start[item], hypergraph.needs.start[item + 1]):
            needed = hypergraph.needs.entry[at]
            if not state.chosen[needed]:
                gain += state.gain[needed]
                effort += hypergraph.effort[needed]
        if (best < 0 or gain * best_effort > best_gain * effort) and not _excluded(hypergraph, state, item):
            best = item
            best_gain = gain
            best_effort = effort
    return best


@helper
def _worst(hypergraph: Hypergraph, state: _State, tabu_until: Ints, step: int, padding: tuple[float, float]) -> int:
    """Return the item to drop, or -1."""
    worst = -1
    worst_gain = 0.0
    worst_effort = 1.0
    for item in range(len(tabu_until)):
        gain = state.gain[item] + padding[0]
        effort = hypergraph.effort[item] + padding[1]
        free = state.chosen[item] and tabu_until[item] <= step and state.held[item] == 0
        if free and (worst < 0 or gain * worst_effort < worst_gain * effort):
            worst = item
            worst_gain = gain
            worst_effort = effort
    return worst


@helper
def _if_movable(hypergraph: Hypergraph, state: _State, item: int, adding: bool) -> int:
    possible = state.chosen[item] != adding and state.held[item] == 0 and not _excluded(hypergraph, state, item)
    return item if possible else -1


@helper
def _excluded(hypergraph: Hypergraph, state: _State, item: int) -> bool:
    """Tell whether a rival of the item, or of anything that it needs, is in."""
    excluded = False
    for at in range(hypergraph.needs.start[item], hypergraph.needs.start[item + 1]):
        needed = hypergraph.needs.entry[at]
        for link in range(hypergraph.rivals.start[needed], hypergraph.rivals.start[needed + 1]):
            excluded |= state.chosen[hypergraph.rivals.entry[link]]
    return excluded


@helper
def _record_best_neighbour(hypergraph: Hypergraph, state: _State, records: _Records, aim: int) -> None:
    """Note the best release within the aim that is one item away. The order by merit would often pass it over."""
    best = -1
    best_gain = 0
    room = min(aim, records.limit) - state.total[_EFFORT]
    sign = 1 if room >= 0 else -1
    for item in range(len(hypergraph.node)):
        gain = sign * state.gain[item]
        if (
            sign * hypergraph.effort[item] <= room
            and state.chosen[item] == (sign < 0)
            and (best < 0 or gain > best_gain)
        ):
            ready = state.held[item] == 0 and not _excluded(hypergraph, state, item)
            for at in range(hypergraph.parents.start[item], hypergraph.parents.start[item + 1]):
                ready &= state.chosen[hypergraph.parents.entry[at]]
            if ready:
                best = item
                best_gain = gain

    if best >= 0:
        bucket = (records.limit - state.total[_EFFORT] - sign * hypergraph.effort[best]) // records.width
        if state.total[_VALUE] + best_gain > records.value[bucket]:
            _flip(hypergraph, state, best)
            _record(hypergraph, state, records)
            _flip(hypergraph, state, best)


@helper
def _flip(hypergraph: Hypergraph, state: _State, item: int) -> None:
    """Add or drop an item, and bring the state's sums up to date."""
    adding = not state.chosen[item]
    sign = 1 if adding else -1
    state.chosen[item] = adding
    state.total[_EFFORT] += sign * hypergraph.effort[item]
    state.total[_VALUE] += sign * state.gain[item]
    put(state.release, 0, hypergraph.node[item], adding)

    for at in range(hypergraph.parents.start[item], hypergraph.parents.start[item + 1]):
        state.held[hypergraph.parents.entry[at]] += sign

    for at in range(hypergraph.sets_of.start[item], hypergraph.sets_of.start[item + 1]):
        one = hypergraph.sets_of.entry[at]
        # The set's other members that are missing. If there is just one, it is `absent`.
        others = state.missing[one] - int(adding)
        absent = state.absent[one] - item * int(adding)
        state.missing[one] -= sign
        state.absent[one] -= sign * item
        if others == 1:
            state.gain[absent] += sign * hypergraph.worth[one]
        elif others == 0:
            for member in range(state.first[one], state.first[one + 1]):
                state.gain[state.members[member]] += sign * hypergraph.worth[one]
            state.gain[item] -= sign * hypergraph.worth[one]
            if hypergraph.earns[one] >= 0:
                put(state.release, 0, hypergraph.earns[one], adding)


@helper
def _record(hypergraph: Hypergraph, state: _State, records: _Records) -> None:
    """Keep the release if it is the best of its bucket."""
    bucket = (records.limit - state.total[_EFFORT]) // records.width
    if bucket >= 0 and state.total[_VALUE] > records.value[bucket]:
        records.effort[bucket] = state.total[_EFFORT]
        records.value[bucket] = state.total[_VALUE]
        for word in range(state.release.shape[1]):
            records.bits[bucket, word] = state.release[0, word]
        # Of two sets' nodes that exclude each other, a valid release has only one.
        for row in range(len(hypergraph.either)):
            if has(state.release, 0, hypergraph.either[row, 0]):
                put(records.bits, bucket, hypergraph.either[row, 1], False)
