"""Capacities in numbers so small that HiGHS's tolerances cannot blur them.

HiGHS lets a row pass its limit by a millionth, and its presolve has given wrong optima where a row's coefficients span
10⁹. So a row with large coefficients is added up as on paper, a few digits at a time. With a = base × high + low,

    a · x ≤ room   holds exactly when   low · x − base × carry ≤ room % base   and   high · x + carry ≤ room // base

for some whole number `carry`. Nothing is rounded, so the rows allow the same roadmaps, and a bound stays a bound.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array, eye_array

from nrpkit.toolkit import Ints

# The largest coefficient that HiGHS gets. A variable that is a millionth off then moves a row by 0.01 at most.
_LARGEST = 10**4
_BASES = np.array([10, 100, 1000, _LARGEST])


class _Carries(NamedTuple):
    """The low digits of some rows and of their limits, and the base at which each row was split."""

    low: Any
    room: Ints
    base: Ints

    def needed(self, sums: Ints) -> Ints:
        """Return the least carries with which the rows hold, when their low digits add up to `sums`."""
        return -((self.room - sums) // self.base)


class Digits:
    """Rewrites the rows `usage · x ≤ room`, for whole x from `lower` to `upper`, with small coefficients.

    The attributes hold the new rows and bounds. The carries are further variables, after the given ones.
    """

    def __init__(self, usage: Any, room: Ints, lower: Ints, upper: Ints) -> None:
        self.usage = usage
        self.room = room
        self.lower = lower
        self.upper = upper
        self._carries: list[_Carries] = []

        while (largest := self._largest_by_row()).max() > _LARGEST:
            self._split(largest)

    def with_carries(self, x: Ints) -> Ints:
        """Extend a solution of the given rows by the carries that it needs."""
        for carries in self._carries:
            x = np.append(x, carries.needed(carries.low @ x))
        return x

    def _largest_by_row(self) -> Ints:
        return abs(self.usage).max(axis=1).toarray().ravel()

    def _split(self, largest: Ints) -> None:
        """Take the last digits off each wide row, as few as will do."""
        wide = largest > _LARGEST
        base = _BASES[np.searchsorted(_BASES[:-1] * _LARGEST, largest[wide])]
        rows = self.usage[wide]
        base_by_entry = np.repeat(base, np.diff(rows.indptr))

        # fmod rounds towards zero, so an effort that is added and taken off again has the same digits both times.
        digits = np.fmod(rows.data, base_by_entry)
        low = csr_array((digits, rows.indices, rows.indptr), rows.shape)
        high = rows.copy()
        high.data = (rows.data - digits) // base_by_entry
        carries = _Carries(low, self.room[wide] % base, base)
        self._carries.append(carries)

        # The range of the low digits' sum gives the range of each carry.
        adding = low.maximum(0)
        taking = low.minimum(0)
        least = adding @ self.lower + taking @ self.upper
        most = adding @ self.upper + taking @ self.lower
        self.lower = np.append(self.lower, carries.needed(least))
        self.upper = np.append(self.upper, carries.needed(most))

        self.room = np.concatenate((self.room[~wide], carries.room, self.room[wide] // base))
        passed_up = diags_array(-base, dtype=np.int64)
        taken_in = eye_array(len(base), dtype=np.int64)
        self.usage = block_array([[self.usage[~wide], None], [low, passed_up], [high, taken_in]], format="csr")
        self.usage.eliminate_zeros()
