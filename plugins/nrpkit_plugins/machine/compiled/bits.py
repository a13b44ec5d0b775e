"""Reading and writing packed bits in compiled code."""

from typing import Any

import numpy as np

from nrpkit_plugins.machine.compiled.kernels import helper

# Numba turns a mix of signed and unsigned integers into floats, so bit arithmetic uses these.
ZERO = np.uint64(0)
ONE = np.uint64(1)


def words(columns: int) -> int:
    """Return the words in a packed row."""
    return max(1, (columns + 63) // 64)


@helper
def has(bits: Any, row: int, column: int) -> bool:
    """Read a bit of a packed table."""
    return (bits[row, column >> 6] >> np.uint64(column & 63)) & ONE != ZERO


@helper
def put(bits: Any, row: int, column: int, value: bool) -> None:
    """Write a bit of a packed table."""
    shift = np.uint64(column & 63)
    bits[row, column >> 6] = bits[row, column >> 6] & ~(ONE << shift) | np.uint64(value) << shift
