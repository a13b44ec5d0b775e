"""A graph with many interactions, seen as a weighted hypergraph: a few items, and the sets of them that have a value.

In the graph, such a set is a node that requires its members. The other searches move that node as one step, and must
then find the many other sets that it completes. Here a set earns its value as soon as its members are in.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nrpkit.toolkit import Bools, Ints, IntTable, pairs
from nrpkit_plugins.algorithms.closure.part import Part
from nrpkit_plugins.algorithms.proof.tabu import closures

# With fewer sets for each item, the cuts are quick. With more items, a step that looks at all of them is slow.
_DENSE = 2
_MOST_ITEMS = 5000
_MOST_ENTRIES = 200_000


class Lists(NamedTuple):
    """List `n` is `entry[start[n]:start[n + 1]]`."""

    start: Ints
    entry: Ints


class Hypergraph(NamedTuple):
    """Items and sets, each numbered from 0.

    Attributes:
        node, effort, value: Each item's node, and its own effort and value.
        worth, earns: Each set's value, and its node, or -1 if it has none.
        sets_of: The sets that each item is in.
        needs: Each item with all that it needs, directly or not. `parents` and `rivals` are its own links.
        either: Rows of two sets' nodes that exclude each other. A third set, without a node, takes back the value of
            one where both are complete.
    """

    node: Ints
    effort: Ints
    value: Ints
    worth: Ints
    earns: Ints
    sets_of: Lists
    needs: Lists
    parents: Lists
    rivals: Lists
    either: IntTable


def hypergraph_of(part: Part) -> Hypergraph | None:
    """Return a part as a hypergraph, or None if it has too few sets or is too large for that to pay."""
    if np.count_nonzero(part.effort == 0) < _DENSE * np.count_nonzero(part.effort):
        return None

    requires, excludes = _links(part)
    is_set, either = _sets(part, excludes)
    items = np.flatnonzero(~is_set)
    sets = np.flatnonzero(is_set)
    if not 0 < len(items) <= min(_MOST_ITEMS, len(sets) / _DENSE):
        return None

    first, needed = closures(part, items, _MOST_ENTRIES)
    if len(needed) >= _MOST_ENTRIES:
        return None

    # Each node's number among the sets or among the items.
    number = np.where(is_set, np.cumsum(is_set), np.cumsum(~is_set)) - 1
    members = requires[is_set[requires[:, 0]]]

    # The third set of each row of `either` has the members of both.
    third_set = np.full(len(is_set), -1)
    third_set[either] = len(sets) + np.arange(len(either))[:, None]
    joint = members[third_set[members[:, 0]] >= 0]
    joint_rows = np.column_stack((third_set[joint[:, 0]], number[joint[:, 1]]))

    # Rows of (set, item).
    rows = np.concatenate((number[members], joint_rows))
    return Hypergraph(
        node=items,
        effort=part.effort[items],
        value=part.value[items],
        worth=np.append(part.value[sets], -part.value[either[:, 1]]),
        earns=np.append(sets, np.full(len(either), -1)),
        sets_of=_lists(rows[:, ::-1], len(items)),
        needs=Lists(first, number[needed]),
        parents=_lists(number[requires[~is_set[requires[:, 0]]]], len(items)),
        rivals=_lists(number[excludes[~is_set[excludes[:, 0]]]], len(items)),
        either=either,
    )


def _links(part: Part) -> tuple[IntTable, IntTable]:
    """Return rows of (node, what it needs), and each exclusion from both ends."""
    literal = np.repeat(np.arange(len(part.start) - 1), np.diff(part.start))
    rows = np.column_stack((literal >> 1, part.other >> 1))
    inside = literal & 1 == 1
    return rows[inside & (part.other & 1 == 0)], rows[inside & (part.other & 1 == 1)]


def _sets(part: Part, excludes: IntTable) -> tuple[Bools, IntTable]:
    """Mark the sets' nodes, and return the rows of `either`.

    A set's node has a value, no effort and no dependents, and needs others. It has no rival, or one of the same kind.
    """
    dependents, links = np.diff(part.start).reshape(-1, 2).T
    rivals = np.bincount(excludes[:, 0], minlength=len(links))
    candidate = (part.effort == 0) & (part.value > 0) & (dependents == 0) & (links > rivals)

    with_one_rival = candidate & (rivals == 1)
    first, second = excludes[with_one_rival[excludes].all(axis=1)].T
    alike = (first < second) & (part.value[first] == part.value[second])
    either = pairs(np.column_stack((first, second))[alike])

    is_set = candidate & (rivals == 0)
    is_set[either] = True
    return is_set, either


def _lists(rows: IntTable, size: int) -> Lists:
    """Group rows of (list, entry) into `size` lists, without repeats."""
    keys = np.unique(rows[:, 0] << 32 | rows[:, 1])
    return Lists(np.searchsorted(keys >> 32, np.arange(size + 1)), keys & 0xFFFFFFFF)
