"""Tabu search for the last point of the front alone: the best release within the limit.

A *pack* is a node of value with all that it needs, and a release is a union of packs. What adding or dropping any pack
would change is kept up to date, so a step can weigh them all, however much they overlap.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Bools, Ints, IntTable, WordTable
from nrpkit_plugins.algorithms.closure.part import Part
from nrpkit_plugins.algorithms.proof.archive import Found
from nrpkit_plugins.machine.compiled.bits import has, put
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

_MOST_ENTRIES = 4_000_000
# Steps without a record after which a walk starts afresh.
_PATIENCE = 1500
# The tabu tenures: the most steps for which a pack stays in once added, and out once dropped.
_KEPT = 6
_BARRED = 30
# The rows of `_Union.change`, and the entries of its `total`.
_EFFORT = 0
_VALUE = 1


class Packs(NamedTuple):
    """Pack `p` has the nodes `node[first[p]:first[p + 1]]`; node `n` is in the packs `pack[start[n]:start[n + 1]]`."""

    first: Ints
    node: Ints
    start: Ints
    pack: Ints


class _Union(NamedTuple):
    """The packs that are `taken`, and the release that they make.

    Attributes:
        held: For each node, how many of the packs taken hold it.
        owners: For each node, the sum of those packs' numbers. Where just one holds it, that is its number.
        change: Each pack's effort and value in the nodes that no other pack taken holds.
        total: The release's effort and value.
    """

    taken: Bools
    held: Ints
    owners: Ints
    change: IntTable
    total: Ints


def packs_of(part: Part) -> Packs | None:
    """Return the packs, unless long chains make them too large."""
    first, node = closures(part, np.flatnonzero(part.value > 0), _MOST_ENTRIES)
    if not 0 < len(node) < _MOST_ENTRIES:
        return None

    order = node.argsort(kind="stable")
    pack = np.repeat(np.arange(len(first) - 1), np.diff(first))[order]
    start = node[order].searchsorted(np.arange(len(part.effort) + 1))
    return Packs(first, node, start, pack)


def climb(part: Part, packs: Packs, limit: int, work: int, stop: Ints, release: WordTable, stream: int) -> Found:
    """Walk from a release, and then from nothing again and again, for about `work` operations."""
    size = len(packs.first) - 1
    nodes = len(part.effort)
    union = _Union(
        taken=np.zeros(size, bool),
        held=np.zeros(nodes, np.int64),
        owners=np.zeros(nodes, np.int64),
        change=np.array([np.add.reduceat(one[packs.node], packs.first[:-1]) for one in (part.effort, part.value)]),
        total=np.zeros(2, np.int64),
    )
    effort, value = _walk(part, packs, union, release, limit, work, stream, stop)
    return Found(np.array([effort]), np.array([value]), release)


@kernel
def closures(part: Part, heads: Ints, most: int) -> tuple[Ints, Ints]:
    """List each head with all that it needs, and where each list starts. It gives up after `most` entries."""
    first = np.zeros(len(heads) + 1, np.int64)
    node = np.empty(most + len(part.effort), np.int64)
    seen = np.full(len(part.effort), -1, np.int64)
    count = 0
    for pack in range(len(heads)):
        done = count
        node[count] = heads[pack]
        seen[heads[pack]] = pack
        count += 1
        while done < count:
            for at in range(part.start[2 * node[done] + 1], part.start[2 * node[done] + 2]):
                needed = part.other[at] >> 1
                if part.other[at] & 1 == 0 and seen[needed] != pack:
                    node[count] = needed
                    seen[needed] = pack
                    count += 1
            done += 1
        first[pack + 1] = count
        if count >= most:
            break
    return first, node[:count]


@kernel
def _walk(
    part: Part, packs: Packs, union: _Union, release: WordTable, limit: int, work: int, stream: int, stop: Ints
) -> tuple[int, int]:
    """Add the best pack while the release fits, and drop the worst while it does not. `release` ends as the best."""
    size = len(union.taken)
    counter = np.uint64(stream)
    tabu_until = np.zeros(size, np.int64)
    best_effort = limit + 1
    best_value = 0

    for pack in range(size):
        if has(release, 0, packs.node[packs.first[pack]]):
            work -= _flip(part, packs, union, pack)

    step = 0
    # The best value since the last fresh start, and the step that reached it.
    record = 0
    last_record = 0
    while work > 0 and not stop[0]:
        step += 1
        counter += GOLDEN
        random = np.int64(mix(counter) >> np.uint64(1))
        if step - last_record > _PATIENCE:
            last_record = step
            record = 0
            for pack in range(size):
                if union.taken[pack]:
                    work -= _flip(part, packs, union, pack)

        adding = union.total[_EFFORT] <= limit
        pack = _choose(union, tabu_until, step, adding) if union.total[_VALUE] else int(random % size)
        work -= size
        if pack < 0:
            continue

        # A pack that was drawn at random may be in already.
        adding = not union.taken[pack]
        tabu_until[pack] = step + 2 + (random >> 32) % (_KEPT if adding else _BARRED)

        if adding and _is_excluded(part, packs, union, pack):
            tabu_until[pack] += size
            continue

        work -= _flip(part, packs, union, pack)
        if union.total[_EFFORT] <= limit and union.total[_VALUE] > record:
            last_record = step
            record = union.total[_VALUE]
            if record > best_value:
                best_effort = union.total[_EFFORT]
                best_value = record
                for node in range(len(union.held)):
                    put(release, 0, node, union.held[node] > 0)
    return best_effort, best_value


@helper
def _choose(union: _Union, tabu_until: Ints, step: int, adding: bool) -> int:
    """Return the free pack to add with the most value for its effort, or the one to drop with the least."""
    chosen = -1
    value = 0.0
    effort = 1.0
    sign = 1.0 if adding else -1.0
    for pack in range(len(tabu_until)):
        own_value = sign * union.change[_VALUE, pack]
        own_effort = union.change[_EFFORT, pack] + 1e-9
        better = chosen < 0 or own_value * effort > value * own_effort
        if better and union.taken[pack] != adding and tabu_until[pack] <= step:
            chosen = pack
            value = own_value
            effort = own_effort
    return chosen


@helper
def _is_excluded(part: Part, packs: Packs, union: _Union, pack: int) -> bool:
    """Tell whether adding a pack would bring in a node whose rival is in."""
    excluded = False
    for entry in range(packs.first[pack], packs.first[pack + 1]):
        node = packs.node[entry]
        for at in range(part.start[2 * node + 1], part.start[2 * node + 2] if union.held[node] == 0 else 0):
            excluded |= part.other[at] & 1 == 1 and union.held[part.other[at] >> 1] > 0
    return excluded


@helper
def _flip(part: Part, packs: Packs, union: _Union, pack: int) -> int:
    """Add or drop a pack, and return the work that this took."""
    union.taken[pack] = not union.taken[pack]
    sign = 1 if union.taken[pack] else -1
    work = 0
    for entry in range(packs.first[pack], packs.first[pack + 1]):
        node = packs.node[entry]
        effort = sign * part.effort[node]
        value = sign * part.value[node]
        # The other packs taken that hold the node. If there is just one, it is `owner`.
        others = union.held[node] - (sign < 0)
        owner = union.owners[node] - pack * (sign < 0)
        union.held[node] += sign
        union.owners[node] += sign * pack

        if others == 1:
            union.change[_EFFORT, owner] -= effort
            union.change[_VALUE, owner] -= value
        elif others == 0:
            union.total[_EFFORT] += effort
            union.total[_VALUE] += value
            for at in range(packs.start[node], packs.start[node + 1]):
                union.change[_EFFORT, packs.pack[at]] -= effort * (packs.pack[at] != pack)
                union.change[_VALUE, packs.pack[at]] -= value * (packs.pack[at] != pack)
            work += packs.start[node + 1] - packs.start[node]
    return work + packs.first[pack + 1] - packs.first[pack]
