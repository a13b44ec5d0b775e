"""Knowing a total: by its label, or by its figures being the sums of those above it."""

import re
from typing import NamedTuple

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.questions import Refusal
from nrpkit_plugins.planning.reader.sources.sheet import Row

_TOTALS = WORDS["totals"]
_UNIT = re.compile(r"^[~≈]|(?<=\d)\s*[^\W\d_]+$")
_DECIMALS = re.compile(r"[.,](\d+)$")


class _Figure(NamedTuple):
    """A figure, and by how much a spreadsheet may have rounded it."""

    amount: float = 0
    slack: float = 0

    def plus(self, other: "_Figure") -> "_Figure":
        return _Figure(self.amount + other.amount, self.slack + other.slack)

    def equals(self, other: "_Figure") -> bool:
        return abs(self.amount - other.amount) <= self.slack + other.slack


class _Sums(NamedTuple):
    effort: _Figure = _Figure()
    value: _Figure = _Figure()
    rows: int = 0

    def plus(self, effort: _Figure, value: _Figure) -> "_Sums":
        return _Sums(self.effort.plus(effort), self.value.plus(value), self.rows + 1)


class Totals:
    """Adds up all items so far, and those of the current section, which began after the last row that was no item.

    `doubtful` has the rows that were taken for totals though only one of their figures is a sum.
    """

    def __init__(self, layout: Layout, numerals: Numerals) -> None:
        self._layout = layout
        self._numerals = numerals
        self._whole = _Sums()
        self._section = _Sums()
        self.doubtful: list[Row] = []

    def add(self, row: Row) -> None:
        effort, value = self._figures(row)
        self._whole = self._whole.plus(effort, value)
        self._section = self._section.plus(effort, value)

    def start_section(self) -> None:
        self._section = _Sums()

    def is_total(self, row: Row, label: str) -> bool:
        """`label` is the row's id, title or first word, folded."""
        layout = self._layout
        id_ = layout.first(row, "id")
        title = layout.first(row, "name") or layout.first(row, "caption")
        if label in _TOTALS:
            # An item may have the id "SUM", but then it has a title of another kind.
            return not (id_ and title and folded(title[:100]) not in _TOTALS)

        words = label.split()
        if not _TOTALS.isdisjoint(words) and not (id_ and id_ == title):
            return self._is_labelled_total(row, words, has_id=bool(id_), has_title=bool(title))
        if title or (id_ and not layout.of("name")):
            return False

        # Where no row has a title, a row with all of its cells is an item, even if it happens to equal the sum.
        is_full = all(row.cell(column) for column in range(len(layout.columns)))
        if is_full and not layout.of_all("id", "name", "caption"):
            return False
        return self._sums_up(row, fewest_rows=2 if label else 1, strictly=bool(id_))

    def _is_labelled_total(self, row: Row, words: list[str], *, has_id: bool, has_title: bool) -> bool:
        """Tell "Total P0" and "Sprint 1 total" from the item "Total cost report"."""
        begins_so = words[0] in _TOTALS
        ends_so = words[-1] in _TOTALS

        # No sum is needed where the label stands in the place of an id, or beside an empty title.
        if not has_title:
            if has_id and begins_so and not self._layout.has_own(row, "value", "formula"):
                return True
            if not has_id and self._layout.of("name"):
                return True

        if self._sums_up(row, fewest_rows=1 if begins_so else 2, strictly=True):
            return True
        # Only one of its figures is a sum. The other may be an average, or this may be an item.
        if (begins_so or ends_so) and self._sums_up(row, fewest_rows=2, strictly=False):
            self.doubtful.append(row)
            return True
        return False

    def _sums_up(self, row: Row, *, fewest_rows: int, strictly: bool) -> bool:
        """Tell whether a row's figures are the sums of all items so far, or of the section's.

        With `strictly`, the effort and any value must both be. Without, either will do, if it sums several rows.
        """
        effort, value = self._figures(row)
        has_value = self._layout.has_own(row, "value", "formula")
        for sums in (self._whole, self._section):
            if sums.rows < fewest_rows:
                continue
            efforts_agree = effort.amount > 0 and effort.equals(sums.effort)
            values_agree = value.amount > 0 and value.equals(sums.value)
            if efforts_agree and (values_agree or not has_value):
                return True
            if not strictly and sums.rows > 1 and (efforts_agree or values_agree):
                return True
        return False

    def _figures(self, row: Row) -> tuple[_Figure, _Figure]:
        """Return a row's effort and its value."""
        effort_columns = self._layout.of("effort") or self._layout.of("likely")
        return self._sum_across(row, effort_columns), self._sum_across(row, self._layout.of("value"))

    def _sum_across(self, row: Row, columns: list[int]) -> _Figure:
        total = _Figure()
        for column in columns:
            if cell := row.cell(column):
                total = total.plus(self._figure_in(cell, row))
        return total

    def _figure_in(self, cell: str, row: Row) -> _Figure:
        """Read a number, whatever its unit. Anything else counts as 0."""
        if cell.isascii() and cell.isdigit() and len(cell) < 16:
            return _Figure(int(cell))
        if len(cell) >= 40:
            return _Figure()

        text = _UNIT.sub("", cell)
        try:
            number = self._numerals.read(text, row.number)
        except Refusal:
            return _Figure()  # What is wrong with a cell is said when its item is read.
        if not number:
            return _Figure()

        decimals = _DECIMALS.search(text)
        slack = 0.5 / 10 ** min(len(decimals[1]), 6) if decimals else 0
        return _Figure(float(number), slack)
