"""Tabu search among many interactions, swinging across an effort (Glover and Kochenberger 1996).

Below its aim, a walk adds the item that brings most for its effort; above, it drops the one that brings least. So a
walk from all items down to none is the greedy peeling of Asahiro et al. (2000), and meets a release at every effort.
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
# By merit alone, a small item that is a little worse is never tried, though it may be just what fills the release. So
# most walks blend each item with a marginal one, of so many mean efforts. The margin follows the items that are moved.
_BLENDS = (0.0, 1.0, 4.0, 16.0)
_MEMORY = 0.99
# One step in so many moves a random item.
_WHIM = 31


class _Style(NamedTuple):
    steps: int
    tenure: int
    blend: float
    stream: int


class _State(NamedTuple):
    """A set lacks `missing` items, whose numbers add up to `absent`; `members` is `sets_of` turned round.

    `gain` is what each item adds, or would add, and `held` counts the items that are in and need it. `total` has the
    effort and the value, and `release` the nodes.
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
    """Makes walks. A `oscillate` only reads the archive, so several threads may share it."""

    def __init__(self, view: Hypergraph, archive: Archive, stop: Ints) -> None:
        self._view = view
        self._archive = archive
        self._stop = stop
        item = np.repeat(np.arange(len(view.node)), np.diff(view.sets_of.start))
        of_set = view.sets_of.entry
        self._members = item[of_set.argsort(kind="stable")]
        self._sizes = np.bincount(of_set, minlength=len(view.worth))
        self._first = np.append(0, self._sizes.cumsum())
        self._absent = np.add.reduceat(self._members, self._first[:-1])
        self._alone = view.value.copy()
        single = self._sizes == 1
        np.add.at(self._alone, self._absent[single], view.worth[single])

    def __len__(self) -> int:
        return len(self._view.node)

    def start(self) -> None:
        """Give the archive a release at every effort, and a good one at the limit. It is quick, so no clock ends it."""
        archive = self._archive
        unstopped = np.zeros(1, np.int64)
        everything = int(self._view.effort.sum())
        archive.add([self._walk(0, [everything, -1], _Style(len(self), 0, 0.0, 0), unstopped)])
        style = _Style(min(4 * len(self), _FIRST_STEPS), _TENURES[1], 0.0, 0)
        archive.add([self._walk(archive.limit, [archive.limit], style, unstopped)])

    def oscillate(self, aims: Ints, steps: int, stream: int) -> Found:
        """Go from the best release at the first aim to each in turn, with so many steps for each."""
        tenure = _TENURES[stream % len(_TENURES)]
        blend = _BLENDS[stream % len(_BLENDS)]
        style = _Style(steps, tenure, blend * float(self._view.effort.mean()), stream)
        return self._walk(int(aims[0]), aims.tolist(), style, self._stop)

    def _walk(self, start: int, aims: list[int], style: _Style, stop: Ints) -> Found:
        archive = self._archive
        size = len(self)
        known = archive.best_within(np.array([start]))
        counts = self._sizes.copy(), self._absent.copy(), self._first, self._members, self._alone.copy()
        state = _State(np.zeros(size, bool), *counts, np.zeros(size, np.int64), np.zeros(2, np.int64), 0 * known)
        width = archive.limit // _BUCKETS + 1
        tops = np.arange(archive.limit, -1, -width)
        bits = np.empty((len(tops), known.shape[1]), np.uint64)
        records = _Records(archive.limit, width, np.full(len(tops), -1), archive.targets(tops) - 1, bits)
        _oscillate(self._view, state, records, known, np.array(aims), style, stop)
        better = records.effort >= 0
        return Found(records.effort[better], records.value[better], bits[better])


@kernel
def _oscillate(
    view: Hypergraph,
    state: _State,
    records: _Records,
    start: WordTable,
    aims: Ints,
    style: _Style,
    stop: Ints,
) -> None:
    steps, tenure, blend, stream = style
    moved_gain = 0.0
    moved_effort = 1e-9
    tabu_until = np.zeros(len(view.node), np.int64)
    counter = np.uint64(stream)
    step = 0
    for item in range(len(view.node)):
        if has(start, 0, view.node[item]):
            _flip(view, state, item)
    for aim in aims:
        for _ in range(steps):
            if stop[0]:
                return
            step = step + 1
            counter = counter + GOLDEN
            adding = state.total[0] <= aim
            if tenure:
                _settle(view, state, records, aim)
            margin = (blend * moved_gain / moved_effort, blend + 1e-9)
            item = (
                _best(view, state, tabu_until, step, margin)
                if adding
                else _worst(view, state, tabu_until, step, margin)
            )
            random = np.int64(mix(counter) >> np.uint64(1))
            if tenure and random % _WHIM == 0:
                item = _any(view, state, int((random >> 8) % len(tabu_until)), adding)
            if item < 0:
                continue
            moved_gain = _MEMORY * moved_gain + state.gain[item]
            moved_effort = _MEMORY * moved_effort + view.effort[item] + 1e-9
            tabu_until[item] = step + 2 + (random >> 40) % tenure if tenure else 0
            for at in range(view.needs.start[item], view.needs.start[item + 1] if adding else 0):
                if view.needs.entry[at] != item and not state.chosen[view.needs.entry[at]]:
                    _flip(view, state, view.needs.entry[at])
            _flip(view, state, item)
            _record(view, state, records)


@helper
def _best(view: Hypergraph, state: _State, tabu_until: Ints, step: int, margin: tuple[float, float]) -> int:
    """Count each item with what it still needs, though not what those gain with each other."""
    best = -1
    best_gain = 0.0
    best_effort = 1.0
    for item in range(len(tabu_until)):
        if state.chosen[item] or tabu_until[item] > step:
            continue
        gain, effort = margin
        for at in range(view.needs.start[item], view.needs.start[item + 1]):
            needed = view.needs.entry[at]
            if not state.chosen[needed]:
                gain += state.gain[needed]
                effort += view.effort[needed]
        if (best < 0 or gain * best_effort > best_gain * effort) and not _excluded(view, state, item):
            best = item
            best_gain = gain
            best_effort = effort
    return best


@helper
def _worst(view: Hypergraph, state: _State, tabu_until: Ints, step: int, margin: tuple[float, float]) -> int:
    worst = -1
    worst_gain = 0.0
    worst_effort = 1.0
    for item in range(len(tabu_until)):
        gain = state.gain[item] + margin[0]
        effort = view.effort[item] + margin[1]
        free = state.chosen[item] and tabu_until[item] <= step and state.held[item] == 0
        if free and (worst < 0 or gain * worst_effort < worst_gain * effort):
            worst = item
            worst_gain = gain
            worst_effort = effort
    return worst


@helper
def _any(view: Hypergraph, state: _State, item: int, adding: bool) -> int:
    possible = state.chosen[item] != adding and state.held[item] == 0 and not _excluded(view, state, item)
    return item if possible else -1


@helper
def _excluded(view: Hypergraph, state: _State, item: int) -> bool:
    excluded = False
    for at in range(view.needs.start[item], view.needs.start[item + 1]):
        for link in range(view.rivals.start[view.needs.entry[at]], view.rivals.start[view.needs.entry[at] + 1]):
            excluded |= state.chosen[view.rivals.entry[link]]
    return excluded


@helper
def _settle(view: Hypergraph, state: _State, records: _Records, aim: int) -> None:
    """Note the best release within the aim that is one item away. The order by merit would often pass it over."""
    best = -1
    best_gain = 0
    room = min(aim, records.limit) - state.total[0]
    sign = 1 if room >= 0 else -1
    for item in range(len(view.node)):
        gain = sign * state.gain[item]
        if sign * view.effort[item] <= room and state.chosen[item] == (sign < 0) and (best < 0 or gain > best_gain):
            ready = state.held[item] == 0 and not _excluded(view, state, item)
            for at in range(view.parents.start[item], view.parents.start[item + 1]):
                ready &= state.chosen[view.parents.entry[at]]
            if ready:
                best = item
                best_gain = gain
    if best >= 0:
        bucket = (records.limit - state.total[0] - sign * view.effort[best]) // records.width
        if state.total[1] + best_gain > records.value[bucket]:
            _flip(view, state, best)
            _record(view, state, records)
            _flip(view, state, best)


@helper
def _flip(view: Hypergraph, state: _State, item: int) -> None:
    state.chosen[item] = adding = not state.chosen[item]
    sign = 1 if adding else -1
    state.total[0] += sign * view.effort[item]
    state.total[1] += sign * state.gain[item]
    put(state.release, 0, view.node[item], adding)
    for at in range(view.parents.start[item], view.parents.start[item + 1]):
        state.held[view.parents.entry[at]] += sign
    for at in range(view.sets_of.start[item], view.sets_of.start[item + 1]):
        one = view.sets_of.entry[at]
        others = state.missing[one] - int(adding)
        absent = state.absent[one] - item * int(adding)
        state.missing[one] -= sign
        state.absent[one] -= sign * item
        if others == 1:
            state.gain[absent] += sign * view.worth[one]
        elif others == 0:
            for member in range(state.first[one], state.first[one + 1]):
                state.gain[state.members[member]] += sign * view.worth[one]
            state.gain[item] -= sign * view.worth[one]
            if view.earns[one] >= 0:
                put(state.release, 0, view.earns[one], adding)


@helper
def _record(view: Hypergraph, state: _State, records: _Records) -> None:
    bucket = (records.limit - state.total[0]) // records.width
    if bucket >= 0 and state.total[1] > records.value[bucket]:
        records.effort[bucket] = state.total[0]
        records.value[bucket] = state.total[1]
        for word in range(state.release.shape[1]):
            records.bits[bucket, word] = state.release[0, word]
        for row in range(len(view.either)):
            if has(state.release, 0, view.either[row, 0]):
                put(records.bits, bucket, view.either[row, 1], False)
