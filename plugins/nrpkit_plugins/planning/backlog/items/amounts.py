"""Numbers as people write them: with a decimal point or a decimal comma, or as words."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from nrpkit import NrpkitError
from nrpkit.toolkit import Exact, decimal, exact, folded, quoted
from nrpkit_plugins.planning.backlog.cells import narrow, without_remark
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.dialects import SCALES, THREE_POINTS, WORDS
from nrpkit_plugins.planning.backlog.questions import Log, Option, Refusal, number_in
from nrpkit_plugins.planning.backlog.sources.sheet import Stored

_PLAIN = re.compile(r"\d*[.,]?\d+([eE][-+]?\d{1,3})?|\d+\.", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<group>[., '’])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# A lone letter means something only among its like: M is must beside S and C, and medium beside H and L.
_LETTERS = ({"h": "high", "m": "medium", "l": "low"}, {"m": "must", "s": "should", "c": "could", "w": "wont"})
_STARS = re.compile("[★⭐\ufe0f☆]+")


class Numerals:
    """Reads numbers. Only one such as 1,250 is in doubt, and the table's other numbers may settle it."""

    def __init__(self, layout: Layout, decimal: str, log: Log) -> None:
        self._log, self._separator = log, layout.sheet.separator
        self._marks = {"point": {"."}, "comma": {","}}.get(decimal) or _marks_seen(layout)

    def read(self, cell: str, row: int) -> Exact | None:
        """Return the number in a cell, or None if it holds something else."""
        if len(cell) > 40:
            return None
        try:
            return exact(cell, "The number") if isinstance(cell, Stored) else self._typed(cell, row)
        except Refusal:
            raise
        except NrpkitError as error:
            raise self._log.error(str(error), row=row) from None

    def _typed(self, cell: str, row: int) -> Exact | None:
        if fraction := re.fullmatch(r"(-?\d+)÷([1-9]\d*)", cell, re.ASCII):
            return Fraction(int(fraction[1]), int(fraction[2]))
        text = re.sub(r"\s*½$|^1/2$", ".5", narrow(cell).replace("−", "-"))
        sign, text = -1 if text.lstrip("'$€£ ").startswith("-") else 1, text.strip("'$€£ ")
        text = text[1:].lstrip("$€£") if text[:1] in ("+", "-") else text
        if _EITHER.fullmatch(text):
            mark = text[-4]
            return sign * exact(text.replace(mark, "." if mark == self._mark(cell, row) else ""), "The number")
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped["group"], "")
        return sign * exact(text.replace(",", "."), "The number") if _PLAIN.fullmatch(text) else None

    def _mark(self, cell: str, row: int) -> str:
        point, comma = Option("decimal", "point"), Option("decimal", "comma")
        if not self._marks and self._separator == "," and "." in cell:
            self._marks = {"."}
            self._log.note(f"The point in {cell} is read as a decimal point; {comma} changes that.", comma)
        if len(self._marks) != 1:
            cause = f"{quoted(cell)} may have a decimal mark or a thousands mark."
            raise self._log.error(cause, "\nSay which the decimal mark is: {} or {}.", point, comma, row=row)
        return min(self._marks)


def _marks_seen(layout: Layout) -> set[str]:
    columns, marks = layout.of_all("effort", "value", "formula", "actual", *THREE_POINTS), set()
    for cell in {cell for row in layout.rows for column in columns if not isinstance(cell := row.cell(column), Stored)}:
        for text in re.findall(r"\d[\d.,]*\d", cell[:40]):
            if (found := re.findall("[.,]", text)) and not _EITHER.fullmatch(text):
                # A mark that repeats groups thousands, so the other is the decimal mark.
                marks.add(found[-1] if found.count(found[-1]) == 1 else ".,".replace(found[-1], ""))
    return marks


class Scale:
    """A default scale with the user's entries laid over it. It remembers the words that were met."""

    def __init__(self, role: str, given: Mapping[str, float]) -> None:
        self._role, self._key = role, f"{role}_scale"
        self._numbers: dict[str, Exact] = dict(SCALES["values" if role == "value" else "sizes"])
        for word, number in given.items():
            self._numbers[folded(word)] = number_in(Option(f"{self._key}.{word}"), number)
        self._read: dict[str, Exact | None] = {}

    def expect(self, cells: Iterable[str]) -> None:
        """Learn what single letters mean from the cells of a column of values."""
        met = {folded(cell[:20]) for cell in cells}
        for letters in _LETTERS:
            if len(met) > 1 and met <= set(letters):
                self._numbers = {letter: self._numbers[word] for letter, word in letters.items()} | self._numbers
                return

    def get(self, cell: str) -> Exact | None:
        """Look up a cell. "Must have", "2 - High" and "P1 (next month)" count as the word that they hold."""
        if cell not in self._read:
            self._read[cell] = self._find(cell[:100])
        return self._read[cell]

    def _find(self, cell: str) -> Exact | None:
        key = folded(cell)
        if self._role == "value" and _STARS.fullmatch(cell):
            return cell.count("★") + cell.count("⭐")
        # Folding would drop the sign of -1, the half of L+ and the point of 1.0.
        if cell[:1] == "-" or cell[-1:] in ("+", "-") or not (any(map(str.isalpha, key)) or key == cell):
            return None
        if key in self._numbers:
            return self._numbers[key]
        return self._size(cell) if self._role == "effort" else self._priority(cell)

    def _size(self, cell: str) -> Exact | None:
        """Read "S/M" as its upper end, and "M (one screen)" as M unless the remark names another size."""
        ends = [self._numbers.get(folded(end)) for end in re.split(r"\s*[-–/]\s*", cell)]
        if len(ends) == 2 and all(ends):
            return max(filter(None, ends))
        head, remark = without_remark(cell)
        plain_remark = remark and self._numbers.keys().isdisjoint(folded(remark).split())
        return self._find(head) if plain_remark and any(map(str.isalpha, head)) else None

    def _priority(self, cell: str) -> Exact | None:
        parts = [part for part in folded(cell).split() if part not in WORDS["fillers"]]
        unnumbered = parts[1:] if parts and parts[0].isdigit() else parts
        if (number := self._numbers.get(" ".join(unnumbered))) is not None:
            return number
        if len(agreed := {self._numbers.get(part) for part in parts}) == 1 and None not in agreed:
            return agreed.pop()
        head, _ = without_remark(cell)
        worded = any(map(str.isalpha, head)) or _STARS.fullmatch(head)
        return self._find(head) if head != cell and worded else None

    def note(self, cell: str, number: Exact) -> None:
        """Remember a reading that was worked out elsewhere."""
        self._read[cell] = number

    def advice(self, cells: Iterable[str]) -> tuple[str, *tuple[Option, ...]]:
        """Return the advice for some unknown words, and the option for each, with a number to replace."""
        keys = list(dict.fromkeys(folded(cell[:40]).replace(" ", "_") or "WORD" for cell in cells))[:8]
        direction = ", more for better" if self._role == "value" else ""
        advice = f"\nCorrect it, or give each word a number{direction}:" + " {}" * len(keys)
        return advice, *(Option(f"{self._key}.{key}", "NUMBER") for key in keys)

    def describe(self, log: Log) -> None:
        met = {cell.casefold(): (number, cell) for cell, number in self._read.items() if number is not None}
        if met:
            entries = (f"{cell} = {decimal(number)}" for number, cell in sorted(met.values(), reverse=True)[:20])
            option = Option(self._key)
            log.note(f"{self._role.capitalize()} scale ({option}): {', '.join(entries)}.", option)
