"""A roadmap's integer programme, with a variable for "this node is in by that release" (Chicoisne et al. 2012)."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, Floats, FloatTable, Ints, IntTable
from nrpkit_plugins.algorithms.links.structure import exclusions
from nrpkit_plugins.algorithms.scheduling import savings
from nrpkit_plugins.algorithms.scheduling.goals import Goal, begin_of, last_places, spanning

# These stand in place of a variable's number where its value is known: 0 and 1.
_NO = -1
_YES = -2


class Programme:
    """Maximise `offset + gain · x`, with `usage · x ≤ room`, and x from `lower` to `upper`.

    Each row (a, b) of `implies` asks for x[a] ≤ x[b], and each of `rivals` for x[a] + x[b] ≤ 1. The rows of `usage`
    are in whole numbers: first the releases' teams, one release after another, then the goal's limits, and then the
    `windows`. `layers` gives each variable's release.

    A node that runs over several releases is in no row of a single release, but in those of *windows*. A window
    (first, last, team) is a run of releases. If each has room for all the work that begins and ends within it, the work
    can be divided among the releases (Hall's theorem).

    A `relaxed` programme has only the windows from the first release on, and may use a saving in a later release.
    """

    def __init__(self, goal: Goal, *, relaxed: bool = False) -> None:
        self._nodes = len(goal.allowed)
        self._savers = goal.horizon.savers
        if len(self._savers):
            goal = savings.as_nodes(goal)
        horizon = goal.horizon
        self._none = horizon.releases
        self._add_variables(goal.allowed)

        offset, self.gain = self._by_variable(goal.gain)
        self.offset = float(offset)
        # `scale` is the sum of all that was added up, which bounds the rounding errors.
        self.scale = float(np.abs(np.diff(goal.gain)).sum())

        self._add_links(horizon)
        large = spanning(horizon)
        self._add_capacities(horizon, horizon.effort * ~large[:, None])
        for cost, most in goal.limits:
            constant, row = self._by_variable(cost)
            self._add_rows(csr_array(row[None]), most - constant)

        self.windows = _windows(goal, relaxed) if large.any() else np.zeros((0, 3), np.int64)
        if len(self.windows):
            self._add_windows(horizon)

        if len(self._savers) and not (relaxed or horizon.carry_over):
            self._time_savings()

    def encode(self, release: Ints) -> Ints:
        """Return the variables of an assignment."""
        release = np.append(release, release[self._savers].max(axis=1))
        return (release[:, None] <= np.arange(self._none))[self._own].astype(np.int64)

    def expected(self, x: Floats) -> Floats:
        """Return each node's release, or its mean release if x has fractions."""
        # _YES and _NO index the appended 1 and 0, from the end.
        in_by = np.append(x, (1, 0))[self._column[: self._nodes]]
        return self._none - in_by.sum(axis=1)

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

    def _add_variables(self, allowed: BoolTable) -> None:
        """Number the variables. `_column` has the number for each node and release, or _NO or _YES."""
        surely_in = np.arange(self._none) >= last_places(allowed)[:, None]
        self._own = allowed[:, :-1] & ~surely_in
        self.size = int(self._own.sum())
        self.layers = np.nonzero(self._own)[1]
        self.lower = np.zeros(self.size, np.int64)
        self.upper = np.ones(self.size, np.int64)

        numbers = np.where(self._own, self._own.cumsum().reshape(self._own.shape) - 1, _NO)
        # A release that a node cannot be in shares the variable of the one before.
        self._column = np.where(surely_in, _YES, np.maximum.accumulate(numbers, axis=1))

    def _by_variable(self, table: FloatTable | IntTable) -> tuple[Any, Any]:
        """Write the sum of a table, with a row per node and a column per place, as a constant and a row."""
        drops = -np.diff(table)
        free = self._column >= 0
        row = np.zeros(self.size, table.dtype)
        np.add.at(row, self._column[free], drops[free])
        return table[:, -1].sum() + drops[self._column == _YES].sum(), row

    def _add_links(self, horizon: Horizon) -> None:
        """Set `implies` and `rivals`. A link with one known end becomes a bound on the other."""
        column = self._column
        node, needed = horizon.graph.requires.T

        # Each tail implies its head: a node that is in stays in, and has its prerequisites in early enough.
        before = np.column_stack((np.full(len(column), _NO), column[:, :-1]))
        latest = begin_of(horizon)[node] - horizon.lag[:, None]
        prerequisites = np.where(latest < 0, _NO, column[needed[:, None], latest])
        tails = np.concatenate((before.ravel(), column[node].ravel()))
        heads = np.concatenate((column.ravel(), prerequisites.ravel()))
        self.upper[tails[(tails >= 0) & (heads == _NO)]] = 0
        self.lower[heads[(heads >= 0) & (tails == _YES)]] = 1
        self.implies = between_variables(tails[tails != heads], heads[tails != heads])

        first, second = column[exclusions(horizon.graph).T, -1]
        for one, other in ((first, second), (second, first)):
            self.upper[one[(one >= 0) & (other == _YES)]] = 0
        self.rivals = between_variables(first, second)

    def _add_capacities(self, horizon: Horizon, effort: IntTable) -> None:
        teams = horizon.capacity.shape[1]
        node, team = np.nonzero(effort)

        # An entry for each node, team and release.
        row = (np.arange(self._none) * teams + team[:, None]).ravel()
        column = self._column[node].ravel()
        amount = np.repeat(effort[node, team], self._none)

        if not horizon.carry_over:
            # What was in by the release before is not this release's work.
            earlier = row < (self._none - 1) * teams
            row = np.append(row, row[earlier] + teams)
            column = np.append(column, column[earlier])
            amount = np.append(amount, -amount[earlier])

        room = (horizon.capacity.cumsum(axis=0) if horizon.carry_over else horizon.capacity).flatten()
        self.usage, self.room = self._rows(row, column, amount, room)

    def _add_windows(self, horizon: Horizon) -> None:
        first, last, team = self.windows.T
        begin = begin_of(horizon)
        row, node = np.nonzero(horizon.effort[:, team].T)

        # The earliest release that a node can end in, if it is to begin within the window.
        earliest = first[row]
        large = spanning(horizon)[node]
        earliest[large] = (begin[node[large]] < earliest[large, None]).sum(axis=1)
        row, node, earliest = (one[earliest <= last[row]] for one in (row, node, earliest))

        # A node counts if it is in by the window's last release, but not before its earliest.
        by_last = self._column[node, last[row]]
        too_early = np.where(earliest > 0, self._column[node, earliest - 1], _NO)
        amount = horizon.effort[node, team[row]]

        before = np.pad(horizon.capacity.cumsum(axis=0), ((1, 0), (0, 0)))
        room = before[last + 1, team] - before[first, team]
        usage, room = self._rows(np.tile(row, 2), np.append(by_last, too_early), np.append(amount, -amount), room)
        self._add_rows(usage, room)

    def _time_savings(self) -> None:
        """Once both of a pair are in, so is their saving. It cannot be kept for a later release."""
        columns = np.stack((*self._column[self._savers.T], self._column[self._nodes :])).reshape(3, -1)
        count = columns.shape[1]
        rows = np.tile(np.arange(count), 3)
        signs = np.repeat([1, 1, -1], count)
        self._add_rows(*self._rows(rows, columns.ravel(), signs, np.ones(count, np.int64)))

    def _rows(self, row: Ints, column: Ints, amount: Ints, room: Ints) -> tuple[Any, Ints]:
        """Return the matrix of some entries, and the room that is left by those whose variable is known to be 1."""
        np.subtract.at(room, row[column == _YES], amount[column == _YES])
        free = column >= 0
        usage = csr_array((amount[free], (row[free], column[free])), shape=(len(room), self.size))
        usage.eliminate_zeros()
        return usage, room

    def _add_rows(self, usage: Any, room: Ints | int) -> None:
        self.usage = vstack([self.usage, usage], format="csr")
        self.room = np.append(self.room, room)


def _windows(goal: Goal, relaxed: bool) -> IntTable:
    """List the runs of releases in which some node's work may cross from each to the next.

    The row of any other window is a sum of these.
    """
    horizon = goal.horizon
    begin = begin_of(horizon)
    found = []
    for team in range(horizon.effort.shape[1]):
        crossed = np.zeros(horizon.releases, bool)
        spans = goal.allowed[:, :-1] & (begin < np.arange(horizon.releases)) & (horizon.effort[:, team, None] > 0)
        for node, last in np.argwhere(spans).tolist():
            crossed[begin[node, last] : last] = True

        for first in range(1 if relaxed else horizon.releases):
            end = horizon.releases - 1 if relaxed else first + int(crossed[first:].argmin())
            found += [(first, last, team) for last in range(first + 1, end + 1)]
    return np.array(found, np.int64).reshape(-1, 3)


def link_rows(implies: IntTable, rivals: IntTable, size: int) -> tuple[Any, Floats]:
    """Return the matrix and the upper limits of x[a] − x[b] ≤ 0 for `implies`, and x[a] + x[b] ≤ 1 for `rivals`."""
    ends = np.concatenate((implies, rivals))
    excluding = (np.arange(len(ends)) >= len(implies)).astype(float)
    signs = np.column_stack((np.ones(len(ends)), 2 * excluding - 1))
    rows = np.arange(ends.size) // 2
    return csr_array((signs.ravel(), (rows, ends.ravel())), (len(ends), size)), excluding


def between_variables(first: Ints, second: Ints) -> IntTable:
    """Return the distinct pairs in which both ends are variables, and neither is a known value."""
    keys = np.unique((first << 32 | second)[(first >= 0) & (second >= 0)])
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF))
