"""A roadmap's integer programme, with a variable for "this node is in by that release" (Chicoisne et al. 2012)."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, Floats, Ints, IntTable
from nrpkit_plugins.algorithms.links.structure import exclusions

# In place of a variable, where the answer is known.
_NO, _YES = -1, -2


class Programme:
    """Maximise `offset + gain · x`, with `usage · x ≤ room`, and x from `lower` to `upper`.

    Each row (a, b) of `implies` asks for x[a] ≤ x[b], and each of `rivals` for x[a] + x[b] ≤ 1. The rows of `usage`
    are the releases' teams, one release after another, in whole numbers. `layers` gives each variable's release,
    and `last` each node's last place.
    """

    def __init__(self, horizon: Horizon, allowed: BoolTable) -> None:
        self._none = none = horizon.releases
        self.last = last = none - allowed[:, ::-1].argmax(axis=1)
        settled = np.arange(none) >= last[:, None]
        # A release that a node cannot be in shares the variable of the one before.
        self._own = allowed[:, :-1] & ~settled
        self.size = int(self._own.sum())
        self.layers = np.nonzero(self._own)[1]
        numbers = np.where(self._own, self._own.cumsum().reshape(self._own.shape) - 1, _NO)
        self._column = np.where(settled, _YES, np.maximum.accumulate(numbers, axis=1))
        self.lower, self.upper = np.zeros(self.size, np.int64), np.ones(self.size, np.int64)
        self._add_objective(horizon)
        self._add_links(horizon)
        self._add_capacities(horizon)

    def encode(self, release: Ints) -> Ints:
        return (release[:, None] <= np.arange(self._none))[self._own].astype(np.int64)

    def expected(self, x: Floats) -> Floats:
        """Return each node's release, or its mean release if x has fractions."""
        return self._none - np.append(x, (1, 0))[self._column].sum(axis=1)

    def decode(self, x: Sequence[float]) -> Ints:
        """Return each node's release, from a solution that may go on with variables of its own."""
        return self.expected(np.round(x[: self.size])).astype(np.int64)

    def worth(self, release: Ints) -> float:
        return self.offset + float(self.gain @ self.encode(release))

    def beating(self, worth: float) -> "Programme":
        """Return a copy with one more row, which asks for a higher objective than this."""
        other = copy.copy(self)
        other.usage = vstack([self.usage, csr_array(-self.gain[None].astype(np.int64))], format="csr")
        other.room = np.append(self.room, int(self.offset - worth) - 1)
        return other

    def _add_objective(self, horizon: Horizon) -> None:
        drops = -np.diff(horizon.weights, append=0).astype(float)
        gains = np.outer(horizon.graph.satisfaction, drops)
        self.offset = float(gains[self._column == _YES].sum())
        self.gain = np.bincount(self._column[self._column >= 0], gains[self._column >= 0], self.size).astype(float)
        # The sum of all that was added up, which bounds the rounding errors.
        self.scale = float(np.abs(gains).sum())

    def _add_links(self, horizon: Horizon) -> None:
        column, (node, needed) = self._column, horizon.graph.requires.T
        before = np.column_stack((np.full(len(column), _NO), column[:, :-1]))
        tails = np.concatenate((before.ravel(), column[node].ravel()))
        prerequisites = np.where(horizon.lag[:, None] > 0, before[needed], column[needed])
        heads = np.concatenate((column.ravel(), prerequisites.ravel()))
        self.upper[tails[(tails >= 0) & (heads == _NO)]] = 0
        self.lower[heads[(heads >= 0) & (tails == _YES)]] = 1
        self.implies = between_variables(tails[tails != heads], heads[tails != heads])
        first, second = column[exclusions(horizon.graph).T, -1]
        for one, other in ((first, second), (second, first)):
            self.upper[one[(one >= 0) & (other == _YES)]] = 0
        self.rivals = between_variables(first, second)

    def _add_capacities(self, horizon: Horizon) -> None:
        teams, (node, team) = horizon.capacity.shape[1], np.nonzero(horizon.effort)
        row, column = np.arange(self._none) * teams + team[:, None], self._column[node]
        amount = np.repeat(horizon.effort[node, team][:, None], self._none, axis=1)
        row, column, amount = row.ravel(), column.ravel(), amount.ravel()
        if not horizon.carry_over:
            # What was in by the release before is not this release's work.
            earlier = row < (self._none - 1) * teams
            row, column = np.append(row, row[earlier] + teams), np.append(column, column[earlier])
            amount = np.append(amount, -amount[earlier])
        self.room = (horizon.capacity.cumsum(axis=0) if horizon.carry_over else horizon.capacity).flatten()
        np.subtract.at(self.room, row[column == _YES], amount[column == _YES])
        free = column >= 0
        self.usage = csr_array((amount[free], (row[free], column[free])), shape=(len(self.room), self.size))
        self.usage.eliminate_zeros()


def link_rows(implies: IntTable, rivals: IntTable, size: int) -> tuple[Any, Floats]:
    ends = np.concatenate((implies, rivals))
    excluding = (np.arange(len(ends)) >= len(implies)).astype(float)
    signs = np.column_stack((np.ones(len(ends)), 2 * excluding - 1))
    return csr_array((signs.ravel(), (np.arange(ends.size) // 2, ends.ravel())), (len(ends), size)), excluding


def between_variables(first: Ints, second: Ints) -> IntTable:
    keys = np.unique((first << 32 | second)[(first >= 0) & (second >= 0)])
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF))
