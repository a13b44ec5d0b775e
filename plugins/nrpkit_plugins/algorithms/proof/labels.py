"""Dynamic programming over a diagram: a max-plus table over effort for each state.

A *label* is a partial release with its effort and value. A state's table lists only its non-dominated labels, by rising
effort, so the size of the numbers does not matter.

A label does not store its nodes. It mostly makes the cut's own choices, and *strays* where it makes the other. So only
its *turns* are kept: the few layers at which it starts or stops straying. Each turn is a row of the *trail*, which
holds the row of the turn before, and the layer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Ints, IntTable, WordTable
from nrpkit_plugins.algorithms.closure.part import Part, Subproblem
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.algorithms.proof.diagram import NONE, Diagram, grown
from nrpkit_plugins.machine.compiled.bits import put
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

# A label's columns. The last is twice the row of its latest turn, plus one while it strays.
_EFFORT, _VALUE, _TRAIL = range(3)
# The most rows of the trail, as a multiple of the most labels in a layer.
_TRAIL_PER_LABEL = 10


class Region(NamedTuple):
    """The releases with value − slope × effort ≥ floor, and with an effort from `low` to `high`."""

    slope: float
    floor: float
    low: int
    high: int


def best_releases(
    subproblem: Subproblem, diagram: Diagram, keep: Region, most: int, archive: Archive, stop: Ints
) -> Found | None:
    """Return what beats the archive in a region, or None if a layer needs more than `most` labels."""
    labels, trail, done = _tabulate(subproblem.part, diagram, subproblem.effort, subproblem.value, keep, most, stop)
    if not done:
        return None

    labels = labels[labels[:, _VALUE] >= archive.targets(labels[:, _EFFORT])]
    labels = labels[archive.thinned(labels[:, _VALUE])]
    effort, value, ends = labels.T.copy()
    return Found(effort, value, _retrace(diagram, trail, ends, subproblem.nodes, subproblem.base))


class _Step(NamedTuple):
    """What an arc adds to a label, and whether it strays from the cut's choice."""

    effort: int
    value: int
    strays: int


@kernel
def _tabulate(
    part: Part, diagram: Diagram, effort: int, value: int, region: Region, most: int, stop: Ints
) -> tuple[IntTable, IntTable, bool]:
    """Return the last layer's labels, the trail, and whether it got that far. The first label is (effort, value)."""
    order, first, _, ahead, _ = diagram
    slope, floor, low, high = region
    widest = 1
    remaining = 0
    for depth in range(len(order)):
        widest = max(widest, first[depth + 2] - first[depth + 1])
        remaining += part.effort[order[depth]]

    # State s of this layer has `labels[bounds[s] : bounds[s + 1]]`. `made` and `next_bounds` are the next layer's.
    labels = np.empty((64, 3), np.int64)
    bounds = np.zeros(widest + 1, np.int64)
    made = np.empty((64, 3), np.int64)
    next_bounds = np.zeros(widest + 1, np.int64)
    spare = np.empty((64, 3), np.int64)
    entering = np.empty(widest, np.int64)
    sibling = np.empty(2 * widest, np.int64)
    trail = np.zeros((1024, 2), np.int64)
    turns = 1

    labels[0, _EFFORT] = effort
    labels[0, _VALUE] = value
    labels[0, _TRAIL] = 0
    total = 1 if effort <= high else 0
    bounds[1] = total

    for depth, node in enumerate(order):
        if total > most or turns > _TRAIL_PER_LABEL * most or stop[0]:
            return labels, trail, False

        targets = first[depth + 2] - first[depth + 1]
        _list_entering(diagram, depth, bounds, entering, sibling)
        if len(made) < 2 * total:
            made = np.empty((3 * total, 3), np.int64)
        if len(spare) < 2 * total:
            spare = np.empty((3 * total, 3), np.int64)
        if len(trail) < turns + total:
            trail = grown(trail, turns, 2 * (turns + total))

        remaining -= part.effort[node]
        total = 0
        for target in range(targets):
            # A label is dropped if even its best completion leaves it under the floor, or outside the window.
            keep = Region(slope, floor - ahead[first[depth + 1] + target], low - remaining, high)
            arc = entering[target]
            count = 0
            while arc != NONE:
                side = arc & 1
                rows = (bounds[arc >> 1], bounds[(arc >> 1) + 1])
                step = _Step(side * part.effort[node], side * part.value[node], side ^ diagram.usual[node])
                count = _merge(labels, rows, step, keep, made, total, count, spare)
                arc = sibling[arc]
            turns = _mark_turns(made, total, count, trail, turns, depth)
            total += count
            next_bounds[target + 1] = total

        labels, made = made, labels
        bounds, next_bounds = next_bounds, bounds
    return labels[:total], trail, True


@helper
def _list_entering(diagram: Diagram, depth: int, bounds: Ints, entering: Ints, sibling: Ints) -> None:
    """Chain the arcs that bring labels to each state of the next layer: `entering` is the first, `sibling` the next."""
    first = diagram.first
    for target in range(first[depth + 2] - first[depth + 1]):
        entering[target] = NONE
    for arc in range(2 * (first[depth + 1] - first[depth]) - 1, -1, -1):
        end = diagram.arcs[first[depth] + (arc >> 1), arc & 1]
        if bounds[arc >> 1] < bounds[(arc >> 1) + 1] and end != NONE:
            target = end - first[depth + 1]
            sibling[arc] = entering[target]
            entering[target] = arc


@helper
def _merge(
    labels: IntTable,
    rows: tuple[int, int],
    step: _Step,
    keep: Region,
    made: IntTable,
    begin: int,
    count: int,
    spare: IntTable,
) -> int:
    """Merge some rows of labels, moved by a step, into the `count` made from `begin` on. Return the new count."""
    for at in range(count):
        for column in range(3):
            spare[at, column] = made[begin + at, column]

    old = 0
    kept = begin
    best = -(2**62)
    for at in range(rows[0], rows[1]):
        spent = labels[at, _EFFORT] + step.effort
        gained = labels[at, _VALUE] + step.value
        if spent > keep.high:
            break
        if gained - keep.slope * spent < keep.floor or spent < keep.low:
            continue

        while old < count and (
            spare[old, _EFFORT] < spent or (spare[old, _EFFORT] == spent and spare[old, _VALUE] >= gained)
        ):
            if spare[old, _VALUE] > best:
                best = spare[old, _VALUE]
                made[kept, _EFFORT] = spare[old, _EFFORT]
                made[kept, _VALUE] = best
                made[kept, _TRAIL] = spare[old, _TRAIL]
                kept += 1
            old += 1
        if gained > best:
            made[kept, _EFFORT] = spent
            made[kept, _VALUE] = gained
            # A label that turns at this layer gets `~pointer`, which `_mark_turns` replaces.
            turning = (step.strays ^ labels[at, _TRAIL]) & 1
            made[kept, _TRAIL] = labels[at, _TRAIL] ^ -turning
            kept += 1
            best = gained
    return _append_better(spare, old, count, made, kept, best) - begin


@helper
def _mark_turns(made: IntTable, begin: int, count: int, trail: IntTable, turns: int, depth: int) -> int:
    """Give each label that turns at this layer a row of the trail, and return the rows now used."""
    for at in range(begin, begin + count):
        if made[at, _TRAIL] < 0:
            trail[turns, 0] = ~made[at, _TRAIL] >> 1
            trail[turns, 1] = depth
            made[at, _TRAIL] = 2 * turns + (made[at, _TRAIL] & 1)
            turns += 1
    return turns


@helper
def _append_better(source: IntTable, begin: int, end: int, table: IntTable, size: int, best: int) -> int:
    """Append to a table of `size` rows those of `source` whose value is above `best`. Return its new size."""
    for at in range(begin, end):
        if source[at, _VALUE] > best:
            for column in range(3):
                table[size, column] = source[at, column]
            size += 1
    return size


@kernel
def _retrace(diagram: Diagram, trail: IntTable, ends: Ints, nodes: Ints, base: WordTable) -> WordTable:
    """Return the packed release of each label, given its pointer into the trail."""
    usual = base.copy()
    for node in range(len(nodes)):
        put(usual, 0, nodes[node], diagram.usual[node] == 1)

    bits = np.empty((len(ends), base.shape[1]), np.uint64)
    for row, end in enumerate(ends):
        for word in range(base.shape[1]):
            bits[row, word] = usual[0, word]

        # Go back from turn to turn, and flip the nodes of every other run of layers.
        turn = end >> 1
        strays = end & 1
        until = len(nodes)
        while turn:
            since = trail[turn, 1]
            if strays:
                for node in diagram.order[since:until]:
                    put(bits, row, nodes[node], diagram.usual[node] == 0)
            until = since
            strays = 1 - strays
            turn = trail[turn, 0]
    return bits
