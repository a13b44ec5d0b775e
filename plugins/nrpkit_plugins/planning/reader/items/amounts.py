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
PERCENT = re.compile(r"(.*\d)\s*%")
THOUSANDS = re.compile(r"(.*\d)\s*[kK]")
# 1,250 may be above a thousand, or one and a quarter.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# A spreadsheet works with 15 digits, so a number that has about as many is the result of a sum or a division.
_COMPUTED_DIGITS = 14
_SHOWN_DECIMALS = 6
# Thirds, sevenths, minutes and seconds are whole parts of this.
_PARTS = 7 * 3600


class Numerals:
    """Reads numbers. Only one such as 1,250 is in doubt, and the table's other numbers may settle it."""

    def __init__(self, log: Log, *, marks: set[str], separator: str | None = None) -> None:
        """`marks` are the decimal marks in use. An ambiguous number can be read only if there is exactly one."""
        self._log = log
        self._marks = marks
        self._separator = separator

    @classmethod
    def of_table(cls, layout: Layout, decimal: str, log: Log) -> "Numerals":
        marks = {"point": {"."}, "comma": {","}}.get(decimal) or _marks_seen(layout)
        return cls(log, marks=marks, separator=layout.sheet.separator)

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

    def read_with_suffix(self, cell: str, row: int) -> Exact | None:
        """Read a number, also as "80%" or "12k"."""
        for pattern, factor in ((PERCENT, Fraction(1, 100)), (THOUSANDS, Fraction(1000))):
            if found := pattern.fullmatch(cell[:40]):
                number = self.read(found[1], row)
                if number is not None:
                    return number * factor
        return self.read(cell, row)

    def _typed(self, cell: str, row: int) -> Exact | None:
        if fraction := re.fullmatch(r"(-?\d+)÷([1-9]\d*)", cell, re.ASCII):
            return Fraction(int(fraction[1]), int(fraction[2]))

        sign, text = _sign_and_rest(cell)
        if _AMBIGUOUS.fullmatch(text):
            mark = text[-4]
            is_decimal = mark == self._decimal_mark(cell, row)
            return sign * exact(text.replace(mark, "." if is_decimal else ""), "The number")
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped["group"], "")
        if not _PLAIN.fullmatch(text):
            return None
        return sign * _number(text.replace(",", "."))

    def _decimal_mark(self, cell: str, row: int) -> str:
        point = Option("decimal", "point")
        comma = Option("decimal", "comma")
        if not self._marks and self._separator == "," and "." in cell:
            self._marks = {"."}
            self._log.note(f"The point in {cell} is read as a decimal point; {comma} changes that.")
        if len(self._marks) != 1:
            offers = (Offer(f"If the decimal mark is a {mark.value}", (mark,)) for mark in (point, comma))
            raise self._log.error(f"{quoted(cell)} may have a decimal mark or a thousands mark.", *offers, row=row)
        return min(self._marks)


def _sign_and_rest(cell: str) -> tuple[int, str]:
    """Take the sign and any currency off a number: "-$2½" gives -1 and "2.5"."""
    text = narrow(cell).replace("−", "-")
    text = re.sub(r"\s*½$|^1/2$", ".5", text).strip("'$€£ ")
    sign = -1 if text.startswith("-") else 1
    if text.startswith(("+", "-")):
        text = text[1:].lstrip("$€£")
    return sign, text


def _number(text: str) -> Exact:
    """Read a number. A computed one, such as 0.333333333333333, becomes its fraction or is rounded."""
    number = exact(text, "The number")
    mantissa = re.split("[eE]", text)[0]
    digits = mantissa.replace(".", "").strip("-+0")
    if len(digits) < _COMPUTED_DIGITS or isinstance(number, int):
        return number

    nearest = Fraction(round(number * _PARTS), _PARTS)
    if abs(nearest - number) <= abs(number) / 10**12:
        return nearest
    return round(number, _SHOWN_DECIMALS)


def _marks_seen(layout: Layout) -> set[str]:
    """Return the decimal marks that the table's unambiguous numbers show."""
    columns = layout.of_all("effort", "value", "formula", "actual", *THREE_POINTS)
    cells = (row.cell(column) for row in layout.rows for column in columns)
    typed = {cell for cell in cells if not isinstance(cell, Stored)}

    decimal_marks = set()
    for cell in typed:
        for number in re.findall(r"\d[\d.,]*\d", cell[:40]):
            marks = re.findall("[.,]", number)
            if not marks or _AMBIGUOUS.fullmatch(number):
                continue
            last = marks[-1]
            other = "," if last == "." else "."
            # A mark that repeats groups thousands, so the other is the decimal mark.
            decimal_marks.add(last if marks.count(last) == 1 else other)
    return decimal_marks
