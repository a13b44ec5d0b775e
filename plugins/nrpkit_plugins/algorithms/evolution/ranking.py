"""Non-dominated sorting, and choosing a population by it."""

from __future__ import annotations

import numpy as np

from nrpkit.plugin import Population
from nrpkit.toolkit import Ints, WordTable
from nrpkit_plugins.machine.compiled.chance import mix
from nrpkit_plugins.machine.compiled.kernels import allocating_helper, helper, kernel


def survivors(first: Population, second: Population, size: int, *, archive: bool) -> Population:
    """Merge two populations and keep whole non-dominated layers while they fit `size`, by rising effort.

    The layer that no longer fits gives its most satisfying releases. Copies of a release count once.
    With `archive`, a point counts once too (`first` is preferred), and the best layer is never cut.
    """
    old = np.ascontiguousarray(first.bits)
    new = np.ascontiguousarray(second.bits)
    kept = _survivors(old, first.effort, first.satisfaction, new, second.effort, second.satisfaction, size, archive)
    return Population(*kept, first.nodes)


@kernel
def _survivors(
    old: WordTable,
    old_effort: Ints,
    old_satisfaction: Ints,
    new: WordTable,
    new_effort: Ints,
    new_satisfaction: Ints,
    size: int,
    archive: bool,
) -> tuple[WordTable, Ints, Ints]:
    # Rows count through `old` and on through `new`. The loss is the negative satisfaction, so both keys rise.
    split = len(old)
    total = len(old) + len(new)
    effort = np.empty(total, np.int64)
    loss = np.empty(total, np.int64)
    order = np.empty(total, np.int64)
    for row in range(total):
        effort[row] = old_effort[row] if row < split else new_effort[row - split]
        loss[row] = -(old_satisfaction[row] if row < split else new_satisfaction[row - split])
        order[row] = row
    distinct = total if archive else _drop_copies(old, new, order)
    order = _sorted_by(effort, _sorted_by(loss, order[:distinct]))

    # By rising effort, a release joins the first layer whose last member does not dominate it.
    layer = np.empty(len(order), np.int64)
    last = np.empty(total, np.int64)
    filled = np.zeros(total + 1, np.int64)
    layers = 0
    for at in range(len(order)):
        row = order[at]
        if at and effort[row] == effort[order[at - 1]] and loss[row] == loss[order[at - 1]]:
            # The same point again. An archive puts it in a layer beyond all others, which is never kept.
            layer[at] = total if archive else layer[at - 1]
        else:
            # A binary search, without branches, among the layers' last members.
            low = 0
            span = layers
            while span:
                half = span >> 1
                dominated = last[low + half] <= loss[row]
                low += (span - half) * dominated
                span = half
            layer[at] = low
            last[low] = loss[row]
            layers = max(layers, low + 1)
        filled[layer[at]] += 1

    # The layers before `cut` fit whole.
    room = max(size, filled[0]) if archive else size
    cut = 0
    while cut < layers and filled[cut] <= room:
        room -= filled[cut]
        cut += 1

    # The layer `cut` drops its first, least satisfying, releases.
    count = 0
    surplus = filled[cut] - room if cut < layers else 0
    for at in range(len(order)):
        row = order[at]
        surplus -= layer[at] == cut
        order[count] = row
        count += layer[at] < cut or (layer[at] == cut < layers and surplus < 0)

    words = old.shape[1]
    bits = np.empty((count, words), np.uint64)
    efforts = effort[:count].copy()
    satisfactions = loss[:count].copy()
    for at in range(count):
        row = order[at]
        efforts[at] = effort[row]
        satisfactions[at] = -loss[row]
        for word in range(words):
            bits[at, word] = _word(old, new, row, word)
    return bits, efforts, satisfactions


@helper
def _word(old: WordTable, new: WordTable, row: int, word: int) -> np.uint64:
    return old[row, word] if row < len(old) else new[row - len(old), word]


@allocating_helper
def _drop_copies(old: WordTable, new: WordTable, rows: Ints) -> int:
    """List the first copy of each release at the start of `rows`, and return their number."""
    slots = 64
    while slots < 4 * len(rows):
        slots *= 2
    # A hash table with linear probing. It holds row + 1, so that 0 is an empty slot.
    table = np.zeros(slots, np.int32)

    count = 0
    for row in range(len(rows)):
        code = np.uint64(0)
        for word in range(old.shape[1]):
            code = mix(code ^ _word(old, new, row, word))
        slot = np.int64(code >> np.uint64(1)) & (slots - 1)

        copy = False
        while table[slot] and not copy:
            copy = True
            for word in range(old.shape[1]):
                copy &= _word(old, new, row, word) == _word(old, new, table[slot] - 1, word)
            slot = (slot + 1) & (slots - 1)
        if not copy:
            table[slot] = row + 1
            rows[count] = row
            count += 1
    return count


@allocating_helper
def _sorted_by(keys: Ints, rows: Ints) -> Ints:
    """Sort rows by key, stably, by a radix sort on bytes. On small keys it beats comparisons several times over."""
    low = keys[0]
    high = keys[0]
    for key in keys:
        low = min(low, key)
        high = max(high, key)

    spare = np.empty(len(rows), np.int64)
    starts = np.empty(257, np.int64)
    shift = 0
    while shift < 64 and (high - low) >> shift:
        for digit in range(257):
            starts[digit] = 0
        for row in rows:
            starts[((keys[row] - low) >> shift & 255) + 1] += 1
        for digit in range(256):
            starts[digit + 1] += starts[digit]
        for row in rows:
            digit = (keys[row] - low) >> shift & 255
            spare[starts[digit]] = row
            starts[digit] += 1
        rows, spare = spare, rows
        shift += 8
    return rows
