"""The record of this stage: a file's tables, as cells of text."""

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from nrpkit import NrpkitError
from nrpkit.toolkit import LIMITS

MOST_ROWS = 4 * LIMITS.requirements
MOST_CELLS = 20_000_000

_INVISIBLE = {0xFEFF: None, 0x200B: None, 0x2060: None, 0x200E: None, 0x200F: None, 0xA0: " ", 0x202F: " "}


class Stored(str):
    """A cell that a workbook stores as a number, so that its decimal mark is beyond doubt."""


class Broken(str):
    """A workbook's cell that shows an error, or a formula without a stored result."""


class Tidied(str):
    """A cell that has lost invisible characters, or had its accents composed. `typed` is the file's own text."""

    typed: str


class Row(NamedTuple):
    """A row of a table.

    Attributes:
        number: Its number in a spreadsheet, or its line.
        copied: The columns that a merged cell above fills.
        struck: Whether it is shown as finished: struck out, or under a heading such as "Done".
        priority: The one that the heading of its table names.
        handle: A tracker's own id for it, by which it can be updated.
    """

    number: int
    cells: list[str]
    copied: frozenset[int] = frozenset()
    struck: bool = False
    priority: str = ""
    handle: str = ""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled_cells(self) -> int:
        return sum(map(bool, self.cells))


class Paging(NamedTuple):
    """How many items a tracker's answer holds, the total that it claims, and whether it says that it is the last."""

    held: int
    claimed: int
    last: object


class Sheet(NamedTuple):
    """One table of a file.

    Attributes:
        rows: Those that hold anything.
        name: That of a workbook's sheet, or the heading above a document's table.
        separator: The one by which a text was split.
        fault: Why the text could not be read to its end with this separator.
        section: Whether it is one of a document's tables. Those continue each other where their columns agree.
        tracker: The tracker that it is from, where the format leaves no doubt.
    """

    rows: list[Row]
    name: str | None = None
    separator: str | None = None
    fault: NrpkitError | None = None
    section: bool = False
    tracker: str | None = None
    paging: Paging | None = None


class Source(NamedTuple):
    """The tables of a file that may be the backlog. A text is split by one separator after another, on demand."""

    file: str
    sheets: Iterable[Sheet]


def tidy(cell: str) -> str:
    """Strip spaces and the invisible characters that pasting leaves."""
    typed = cell.strip()
    if cell.isascii():
        return typed
    plain = unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    if plain == typed or not plain:
        return plain
    tidied = Tidied(plain)
    tidied.typed = typed
    return tidied


def as_typed(cell: str) -> str:
    """Return a cell as it may be written back."""
    return cell.typed if isinstance(cell, Tidied) else str(cell)
