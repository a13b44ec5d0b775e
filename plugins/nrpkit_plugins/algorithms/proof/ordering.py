"""An elimination order that keeps few decided nodes linked to undecided ones.

The number of such nodes is the *width* at a layer, and a diagram may need two to that power in states. The graph's
*core* is what is left when leaves are removed again and again (its 2-core). The rest are trees that hang from it.
"""

from __future__ import annotations

import numpy as np

from nrpkit.toolkit import Bools, Ints
from nrpkit_plugins.algorithms.closure.part import Part
from nrpkit_plugins.machine.compiled.kernels import helper, kernel

_TRIES = 3
# At this typical width, a slightly better order would not help.
_HOPELESS = 25.0


@kernel
def narrow_order(part: Part, stop: Ints) -> Ints:
    """Order the cyclic core greedily, and follow each of its nodes by the trees that hang from it.

    A tree is walked with its largest branch last, which keeps its width logarithmic.
    """
    nodes = len(part.effort)
    degree = np.empty(nodes, np.int64)
    weight = np.empty(nodes, np.int64)
    anchor = np.full(nodes, -1, np.int64)
    core = np.zeros(nodes, np.bool_)
    _peel_trees(part, core, degree, weight, anchor, np.empty(nodes, np.int64))

    # The roots are the core's nodes in their order, and one node of each tree that hangs from nothing.
    roots = np.empty(nodes, np.int64)
    count = 0
    trial = np.empty(nodes, np.int64)
    left = np.empty(nodes, np.int64)
    front = np.empty(nodes, np.int64)
    mark = np.zeros(nodes, np.int64)
    stamp = 0
    for node in range(nodes):
        if core[node] and not mark[node]:
            best = np.inf
            first = node
            size = 0
            for _ in range(_TRIES):
                stamp += 2
                size, work = _greedy(part, core, degree, first, trial, left, mark, stamp, front, stop)
                # Where one sweep ends is a far corner of the component, and a good start for the next.
                first = trial[size - 1]
                if work < best:
                    best = work
                    for at in range(size):
                        roots[count + at] = trial[at]
                if work > size * _HOPELESS**8:
                    break
            count += size
        elif not core[node] and anchor[node] < 0:
            roots[count] = node
            count += 1

    _walk_trees(part, roots, count, anchor, weight, trial, front)
    return trial


@helper
def _peel_trees(part: Part, core: Bools, degree: Ints, weight: Ints, anchor: Ints, peeled: Ints) -> None:
    """Remove leaves until only the core is left. Each gets its `anchor`, which it hangs from, and its tree's size."""
    start = part.start
    count = 0
    for node in range(len(core)):
        degree[node] = start[2 * node + 2] - start[2 * node]
        weight[node] = 1
        core[node] = True
        peeled[count] = node
        count += degree[node] <= 1

    done = 0
    while done < count:
        node = peeled[done]
        core[node] = False
        done += 1
        for at in range(start[2 * node], start[2 * node + 2]):
            near = part.other[at] >> 1
            if not core[near]:
                continue
            anchor[node] = near
            weight[near] += weight[node]
            degree[near] -= 1
            if degree[near] == 1:
                peeled[count] = near
                count += 1


@helper
def _walk_trees(part: Part, roots: Ints, count: int, anchor: Ints, weight: Ints, order: Ints, stack: Ints) -> None:
    """Fill `order` with each root and then its tree, depth first."""
    placed = 0
    for root in range(count):
        stack[0] = roots[root]
        height = 1
        while height:
            height -= 1
            node = stack[height]
            order[placed] = node
            placed += 1

            # The largest branch goes to the bottom, and so comes last.
            bottom = height
            for at in range(part.start[2 * node], part.start[2 * node + 2]):
                near = part.other[at] >> 1
                if anchor[near] != node:
                    continue
                stack[height] = near
                if weight[near] > weight[stack[bottom]]:
                    stack[height] = stack[bottom]
                    stack[bottom] = near
                height += 1


@helper
def _greedy(
    part: Part,
    core: Bools,
    degree: Ints,
    first: int,
    order: Ints,
    left: Ints,
    mark: Ints,
    stamp: int,
    front: Ints,
    stop: Ints,
) -> tuple[int, float]:
    """Order one component of the core, always taking the neighbour that widens the boundary least.

    Return its size and a measure of the work. `front` lists the candidates. `mark` is `stamp` for a candidate and one
    more once it is placed. `left` counts a node's links to unplaced nodes.
    """
    start = part.start
    other = part.other
    front[0] = first
    mark[first] = stamp
    left[first] = degree[first]

    waiting = 1
    placed = 0
    width = 0
    work = 0.0
    while waiting:
        choice = waiting - 1
        best = np.inf
        # A boundary this long is beyond any diagram, so only its newest part is searched.
        for place in range(waiting - 1, waiting - 2 if stop[0] else max(-1, waiting - 200), -1):
            node = front[place]
            score = (left[node] > 0) + 0.01 * left[node]
            for at in range(start[2 * node], min(start[2 * node + 2], start[2 * node] + 64)):
                near = other[at] >> 1
                if mark[near] == stamp + 1:
                    score -= 1.0 if left[near] == 1 else 0.4 / left[near]
            if score < best:
                choice = place
                best = score

        node = front[choice]
        order[placed] = node
        placed += 1
        mark[node] = stamp + 1
        waiting -= 1
        for place in range(choice, waiting):
            front[place] = front[place + 1]

        width += left[node] > 0
        for at in range(start[2 * node], start[2 * node + 2]):
            near = other[at] >> 1
            if core[near]:
                if mark[near] < stamp:
                    front[waiting] = near
                    mark[near] = stamp
                    left[near] = degree[near]
                    waiting += 1
                left[near] -= 1
                width -= mark[near] == stamp + 1 and left[near] == 0
        # The high power lets the widest layers decide, as they do for a diagram.
        work += float(width) ** 8
    return placed, work
