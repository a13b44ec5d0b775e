"""Knowing a total: by its label, or by its figures being the sums of those above it."""

import re
from contextlib import suppress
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


class _Shown(NamedTuple):
    """A figure, and by how much a spreadsheet may have rounded it."""

    amount: float = 0
    slack: float = 0

    def plus(self, other: "_Shown") -> "_Shown":
        return _Shown(self.amount + other.amount, self.slack + other.slack)

    def equals(self, other: "_Shown") -> bool:
        return abs(self.amount - other.amount) <= self.slack + other.slack


class _Figures(NamedTuple):
    effort: _Shown = _Shown()
    value: _Shown = _Shown()
    rows: int = 0


class Totals:
    """Adds up the items so far, and those since the last row that was none."""

    def __init__(self, layout: Layout, numerals: Numerals) -> None:
        self._layout = layout
        self._numerals = numerals
        self._columns = layout.of("effort") or layout.of("likely"), layout.of("value")
        self._whole = self._section = _Figures()
        self.doubtful: list[Row] = []

    def add(self, row: Row) -> None:
        effort, value = self._figures(row)
        self._whole, self._section = (
            _Figures(sums.effort.plus(effort), sums.value.plus(value), sums.rows + 1)
            for sums in (self._whole, self._section)
        )

    def start_section(self) -> None:
        self._section = _Figures()

    def is_one(self, row: Row, label: str) -> bool:
        """`label` is the row's id, title or first word, folded."""
        layout = self._layout
        id_ = layout.first(row, "id")
        title = layout.first(row, "name") or layout.first(row, "caption")
        if label in _TOTALS:
            return not (id_ and title and folded(title[:100]) not in _TOTALS)
        if not _TOTALS.isdisjoint(words := label.split()) and not (id_ and id_ == title):
            return self._is_labelled_one(row, words, has_id=bool(id_), has_title=bool(title))
        if title or (id_ and not layout.of("name")):
            return False
        # Where no row has a title, one that only happens to equal the sum has all of its cells.
        unlike_items = layout.of_all("id", "name", "caption") or not all(map(row.cell, range(len(layout.columns))))
        return bool(unlike_items) and self._sums_up(row, least=2 if label else 1, strictly=bool(id_))

    def _is_labelled_one(self, row: Row, words: list[str], *, has_id: bool, has_title: bool) -> bool:
        """Tell "Total P0" and "Sprint 1 total" from the item "Total cost report"."""
        leading = words[0] in _TOTALS
        rated = self._layout.has_own(row, "value", "formula")
        # No sum is needed where the label stands in the place of an id, or beside an empty title.
        if not has_title and ((leading and not rated) if has_id else self._layout.of("name")):
            return True
        if self._sums_up(row, least=1 if leading else 2, strictly=True):
            return True
        # Only one of its figures is a sum. The other may be an average, or this may be an item.
        if doubtful := (leading or words[-1] in _TOTALS) and self._sums_up(row, least=2, strictly=False):
            self.doubtful.append(row)
        return doubtful

    def _sums_up(self, row: Row, *, least: int, strictly: bool) -> bool:
        """Tell whether a figure is the sum of at `least` so many. With `strictly`, the effort and any value must be."""
        effort, value = self._figures(row)
        rated = self._layout.has_own(row, "value", "formula")
        for sums in (sums for sums in (self._whole, self._section) if sums.rows >= least):
            efforts_agree = effort.amount > 0 and effort.equals(sums.effort)
            values_agree = value.amount > 0 and value.equals(sums.value)
            one_will_do = not strictly and sums.rows > 1
            if (efforts_agree and (values_agree or not rated)) or (one_will_do and (efforts_agree or values_agree)):
                return True
        return False

    def _figures(self, row: Row) -> tuple[_Shown, _Shown]:
        sums = [_Shown(), _Shown()]
        for at, columns in enumerate(self._columns):
            for cell in filter(None, map(row.cell, columns)):
                sums[at] = sums[at].plus(self._shown(cell, row))
        return sums[0], sums[1]

    def _shown(self, cell: str, row: Row) -> _Shown:
        if cell.isascii() and cell.isdigit() and len(cell) < 16:
            return _Shown(int(cell))
        # What is wrong with a cell is said when its item is read.
        with suppress(Refusal):
            if len(cell) < 40 and (number := self._numerals.read(text := _UNIT.sub("", cell), row.number)):
                decimals = _DECIMALS.search(text)
                return _Shown(float(number), 0.5 / 10 ** min(len(decimals[1]), 6) if decimals else 0)
        return _Shown()
