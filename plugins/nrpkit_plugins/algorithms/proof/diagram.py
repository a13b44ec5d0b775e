"""A decision diagram of the releases that lie within the gap (Bergman, Cire, van Hoeve and Hooker 2016).

Layer k decides node `order[k]`. A state is the choices so far for the nodes that still have undecided
neighbours, so releases in one state have the same completions. It is stored as a mask, in which each such node has a
bit, its *slot*. A release's *loss* is how far it lies below the cut's line.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Floats, Ints, IntTable, WordTable
from nrpkit_plugins.algorithms.closure.cuts import Prices
from nrpkit_plugins.algorithms.closure.part import Part
from nrpkit_plugins.algorithms.proof.ordering import narrow_order
from nrpkit_plugins.machine.compiled.bits import ONE, has, put
from nrpkit_plugins.machine.compiled.chance import row_hash
from nrpkit_plugins.machine.compiled.kernels import allocating_helper, helper, kernel

NONE = -1
_MOST_STATES = 6_000_000
_MOST_MASK_WORDS = 16


class Diagram(NamedTuple):
    """Layer k holds the states `first[k]` to `first[k + 1]`.

    `arcs[state]` gives the next state with the node out and in, or NONE. `ahead[state]` is the most
    value − slope × effort that the remaining layers can add. `usual` is the cut's choice for each node.
    """

    order: Ints
    first: Ints
    arcs: IntTable
    ahead: Floats
    usual: Ints


def draw(part: Part, prices: Prices, gap: float, widest: int, stop: Ints) -> Diagram | None:
    """Build the diagram, or return None if a layer needs more than `widest` states."""
    order = narrow_order(part, stop)
    first, arcs = _forward(part, order, prices.cost, prices.multiplier, gap + prices.margin, widest, stop)
    if not len(first):
        return None
    ahead = _backward(part, order, first, arcs, prices.slope)
    return Diagram(order, first, arcs, ahead, usual=prices.doubled_x >> 1)


@allocating_helper
def _slots(part: Part, order: Ints) -> tuple[Ints, Ints, Ints, int]:
    """Return each node's layer, the layer of its last neighbour and its bit in a state; and the bits needed."""
    nodes = len(order)
    layer = np.empty(nodes, np.int64)
    last = np.empty(nodes, np.int64)
    for at in range(nodes):
        layer[order[at]] = at
        last[order[at]] = at
    for node in range(nodes):
        for at in range(part.start[2 * node], part.start[2 * node + 2]):
            last[node] = max(last[node], layer[part.other[at] >> 1])

    # A slot is given back once its node's last neighbour is decided, and `spare` is a stack of those.
    slot = np.empty(nodes, np.int64)
    spare = np.empty(nodes, np.int64)
    spares = 0
    width = 0
    for node in order:
        if spares:
            spares -= 1
            slot[node] = spare[spares]
        else:
            slot[node] = width
            width += 1
        # Look at each neighbour, and then at the node itself. Two nodes share at most one link, so none is met twice.
        for at in range(part.start[2 * node], part.start[2 * node + 2] + 1):
            near = part.other[at] >> 1 if at < part.start[2 * node + 2] else node
            if last[near] == layer[node]:
                spare[spares] = slot[near]
                spares += 1
    return layer, last, slot, width


@kernel
def _forward(
    part: Part, order: Ints, cost: Floats, multiplier: Floats, gap: float, widest: int, stop: Ints
) -> tuple[Ints, IntTable]:
    """Lay out the states whose loss so far is within the gap. Losses only grow, so the others are safe to drop.

    Return the diagram's `first` and `arcs`. `first` is empty if it is too large, or if the search was stopped.
    """
    layer, last, slot, width = _slots(part, order)
    first = np.zeros(len(order) + 2, np.int64)
    arcs = np.empty((1024, 2), np.int64)
    words = width // 64 + 1
    if words > _MOST_MASK_WORDS:
        return first[:0], arcs

    room = min(widest, 1 << min(width, 30)) + 1
    masks = np.zeros((room, words), np.uint64)
    next_masks = np.empty((room, words), np.uint64)
    losses = np.zeros(room)
    next_losses = np.empty(room)
    table = np.empty(16 * room, np.int64)
    earlier = np.empty(width + 1, np.int64)
    count = 1
    first[1] = 1

    for depth, node in enumerate(order):
        if first[depth + 1] > _MOST_STATES or stop[0]:
            return first[:0], arcs
        if first[depth + 1] > len(arcs):
            arcs = grown(arcs, first[depth], 2 * first[depth + 1])

        links = earlier[: _earlier_links(part, node, layer, earlier)]
        slots = _cleared(table, count)
        made = 0
        for arc in range(2 * count):
            state = arc >> 1
            side = arc & 1
            arcs[first[depth] + state, side] = NONE
            loss = _loss(part, multiplier, slot, masks, state, node, side, links, losses[state] + cost[2 * node + side])
            if loss == np.inf or loss > gap:
                continue

            for word in range(words):
                next_masks[made, word] = masks[state, word]
            # A node whose last neighbour is now decided leaves the state.
            for at in links:
                if last[part.other[at] >> 1] == depth:
                    put(next_masks, made, slot[part.other[at] >> 1], False)
            put(next_masks, made, slot[node], side == 1 and last[node] > depth)

            known = _find(table, slots, next_masks, made)
            next_losses[known] = loss if known == made else min(loss, next_losses[known])
            arcs[first[depth] + state, side] = first[depth + 1] + known
            made += known == made
            if made > widest:
                return first[:0], arcs

        masks, next_masks = next_masks, masks
        losses, next_losses = next_losses, losses
        count = made
        first[depth + 2] = first[depth + 1] + made
    return first, arcs


@helper
def _earlier_links(part: Part, node: int, layer: Ints, earlier: Ints) -> int:
    """List a node's links to those decided before it, and return their number."""
    count = 0
    for at in range(part.start[2 * node], part.start[2 * node + 2]):
        earlier[count] = at
        count += layer[part.other[at] >> 1] < layer[node]
    return count


@helper
def _cleared(table: Ints, states: int) -> int:
    """Empty as much of the hash table as these states' successors need, and return its size."""
    slots = 4
    while slots < 4 * states:
        slots *= 2
    for at in range(slots):
        table[at] = NONE
    return slots


@helper
def _loss(
    part: Part,
    multiplier: Floats,
    slot: Ints,
    masks: WordTable,
    state: int,
    node: int,
    side: int,
    links: Ints,
    loss: float,
) -> float:
    """Add to `loss` the multiplier of each earlier link that a choice leaves slack, or infinity if it breaks one."""
    for at in links:
        # Whether each of the link's two conflicting literals holds.
        mine = (at >= part.start[2 * node + 1]) == side
        theirs = has(masks, state, slot[part.other[at] >> 1]) == part.other[at] & 1
        loss += np.inf if mine and theirs else 0.0 if mine or theirs else multiplier[at]
    return loss


@helper
def _find(table: Ints, slots: int, masks: WordTable, row: int) -> int:
    """Return the first row with this row's mask, entering it in the hash table if it is new."""
    slot = np.int64(row_hash(masks, row) >> ONE) & (slots - 1)
    while table[slot] != NONE:
        same = True
        for word in range(masks.shape[1]):
            same &= masks[row, word] == masks[table[slot], word]
        if same:
            return table[slot]
        slot = (slot + 1) & (slots - 1)
    table[slot] = row
    return row


@allocating_helper
def grown(table: IntTable, used: int, rows: int) -> IntTable:
    """Return a table of `rows` rows that starts with the `used` rows of this one."""
    larger = np.empty((rows, table.shape[1]), table.dtype)
    for row in range(used):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger


@kernel
def _backward(part: Part, order: Ints, first: Ints, arcs: IntTable, slope: float) -> Floats:
    """Return the diagram's `ahead`: the longest path from each state to the end."""
    ahead = np.zeros(first[-1])
    for depth in range(len(order) - 1, -1, -1):
        gain = part.value[order[depth]] - slope * part.effort[order[depth]]
        for state in range(first[depth], first[depth + 1]):
            ahead[state] = -np.inf
            for side in range(2):
                if arcs[state, side] != NONE:
                    ahead[state] = max(ahead[state], side * gain + ahead[arcs[state, side]])
    return ahead
