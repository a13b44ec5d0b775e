"""Numbers as people write them: with a decimal point or a decimal comma, or as a spreadsheet worked them out."""

import re
from fractions import Fraction

from nrpkit import NrpkitError
from nrpkit.toolkit import Exact, exact, quoted
from nrpkit_plugins.planning.reader.cells import narrow
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import THREE_POINTS
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option, Refusal
from nrpkit_plugins.planning.reader.sources.sheet import Stored

_PLAIN = re.compile(r"\d*[.,]?\d+([eE][-+]?\d{1,3})?|\d+\.", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<group>[., '’])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# A spreadsheet works with 15 digits, so a number that has about as many is the result of a sum or a division.
_COMPUTED_DIGITS = 14
_SHOWN_DECIMALS = 6
# Thirds, sevenths, minutes and seconds are whole parts of this.
_PARTS = 7 * 3600


class Numerals:
    """Reads numbers. Only one such as 1,250 is in doubt, and the table's other numbers may settle it."""

    def __init__(self, layout: Layout, decimal: str, log: Log) -> None:
        self._log = log
        self._separator = layout.sheet.separator
        self._marks = {"point": {"."}, "comma": {","}}.get(decimal) or _marks_seen(layout)

    def read(self, cell: str, row: int) -> Exact | None:
        """Return the number in a cell, or None if it holds something else."""
        if len(cell) > 40:
            return None
        if len(cell) < 16 and cell.isascii() and cell.isdigit():
            return int(cell)
        try:
            return _number(cell) if isinstance(cell, Stored) else self._typed(cell, row)
        except Refusal:
            raise
        except NrpkitError as error:
            raise self._log.error(str(error), row=row) from None

    def _typed(self, cell: str, row: int) -> Exact | None:
        if fraction := re.fullmatch(r"(-?\d+)÷([1-9]\d*)", cell, re.ASCII):
            return Fraction(int(fraction[1]), int(fraction[2]))
        text = re.sub(r"\s*½$|^1/2$", ".5", narrow(cell).replace("−", "-"))
        sign = -1 if text.lstrip("'$€£ ").startswith("-") else 1
        text = text.strip("'$€£ ")
        text = text[1:].lstrip("$€£") if text[:1] in ("+", "-") else text
        if _EITHER.fullmatch(text):
            mark = text[-4]
            return sign * exact(text.replace(mark, "." if mark == self._mark(cell, row) else ""), "The number")
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped["group"], "")
        return sign * _number(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None

    def _mark(self, cell: str, row: int) -> str:
        point = Option("decimal", "point")
        comma = Option("decimal", "comma")
        if not self._marks and self._separator == "," and "." in cell:
            self._marks = {"."}
            self._log.note(f"The point in {cell} is read as a decimal point; {comma} changes that.")
        if len(self._marks) != 1:
            offers = (Offer(f"If the decimal mark is a {mark.value}", (mark,)) for mark in (point, comma))
            raise self._log.error(f"{quoted(cell)} may have a decimal mark or a thousands mark.", *offers, row=row)
        return min(self._marks)


def _number(text: str) -> Exact:
    """Read a number. One that was computed is the fraction that it stands for, or else is rounded."""
    number = exact(text, "The number")
    digits = re.split("[eE]", text)[0].replace(".", "").strip("-+0")
    if len(digits) < _COMPUTED_DIGITS or isinstance(number, int):
        return number
    nearest = Fraction(round(number * _PARTS), _PARTS)
    return nearest if abs(nearest - number) <= abs(number) / 10**12 else round(number, _SHOWN_DECIMALS)


def _marks_seen(layout: Layout) -> set[str]:
    columns = layout.of_all("effort", "value", "formula", "actual", *THREE_POINTS)
    marks = set()
    for cell in {cell for row in layout.rows for column in columns if not isinstance(cell := row.cell(column), Stored)}:
        for text in re.findall(r"\d[\d.,]*\d", cell[:40]):
            if (found := re.findall("[.,]", text)) and not _EITHER.fullmatch(text):
                # A mark that repeats groups thousands, so the other is the decimal mark.
                marks.add(found[-1] if found.count(found[-1]) == 1 else ".,".replace(found[-1], ""))
    return marks
