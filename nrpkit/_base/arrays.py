"""Array types, and the few array routines that several modules need."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The names also give the number of dimensions, which compiled kernels read from their annotations.
Ints: TypeAlias = NDArray[np.int64]
IntTable: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
FloatTable: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]
BoolTable: TypeAlias = NDArray[np.bool_]
Words: TypeAlias = NDArray[np.uint64]
WordTable: TypeAlias = NDArray[np.uint64]
ByteTable: TypeAlias = NDArray[np.uint8]


def pairs(rows: ArrayLike = ()) -> IntTable:
    """Return `rows` as a table of two columns."""
    return np.array(rows, dtype=np.int64, order="C").reshape(-1, 2)


def distinct(links: IntTable) -> IntTable:
    """Return the distinct rows of a table of index pairs, sorted."""
    # Sorting one number per pair is much quicker than sorting rows.
    keys = np.unique(links[:, 0] << 32 | links[:, 1])
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF))


def grouped(links: IntTable, size: int) -> tuple[Ints, Ints]:
    """Group pairs by their first column: the partners of `i` are `items[start[i]:start[i + 1]]`."""
    order = np.argsort(links[:, 0], kind="stable")
    start = np.searchsorted(links[order, 0], np.arange(size + 1))
    items = links[order, 1]
    return start, items


def neighbours(links: IntTable, size: int) -> list[list[int]]:
    """Return the partners of each index as lists, for loops in plain Python."""
    partners: list[list[int]] = [[] for _ in range(size)]
    for first, second in links.tolist():
        partners[first].append(second)
    return partners


def both_ways(links: IntTable) -> IntTable:
    """Return each pair and its reverse."""
    return np.concatenate((links, links[:, ::-1]))


def non_dominated(effort: Ints, satisfaction: Ints) -> Ints:
    """Return the index of the first row at each non-dominated point, by rising effort. O(n log n)."""
    order = np.lexsort((-satisfaction, effort))
    best = np.maximum.accumulate(satisfaction[order])
    improves = np.diff(best, prepend=best[:1] - 1) > 0
    return order[improves]


def spread(count: int, most: int) -> Ints:
    """Return up to `most` evenly spaced indices below `count`, always with the last."""
    return np.unique(np.linspace(count - 1, 0, min(count, most)).round().astype(np.int64))
