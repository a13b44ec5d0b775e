"""Run by `workbook`: reads a workbook from standard input, and prints its sheets as JSON."""

import datetime
import io
import json
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, NamedTuple
from xml.etree.ElementTree import XML, Element, iterparse

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2**31


class Hidden(NamedTuple):
    """What calamine does not tell of a sheet. Rows count from 1, and columns from 0.

    `broken` cells are (row, column, what they show), and `merged` ones (top, left, bottom, right).
    """

    broken: list[tuple[int, int, str]]
    merged: list[tuple[int, int, int, int]]


def _plain(cell: object) -> str | float:
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, datetime.timedelta):
        return f"{round(cell.total_seconds())}s"
    return cell if isinstance(cell, int | float) and not isinstance(cell, bool) else str(cell)


def _what_calamine_hides(content: bytes) -> dict[str, Hidden]:
    """Find each sheet's errors and formulas without a result, which calamine gives as empty, and ods's merged cells."""
    if not content.startswith(b"PK"):
        return dict(_xls(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            return dict(_ods(archive))
        if "xl/workbook.xml" in names:
            return dict(_xlsx(archive))
    return {}


def _xls(content: bytes) -> Iterator[tuple[str, Hidden]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        broken = []
        for number, row in enumerate(sheet.get_rows(), 1):
            for column, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    broken.append((number, column, xlrd.error_text_from_code[cell.value]))
        yield sheet.name, Hidden(broken, merged=[])


def _xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Hidden]]:
    relations = XML(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in XML(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets.get(_attribute(sheet, "id"), "")
        path = target[1:] if target.startswith("/") else f"xl/{target}"
        if path in archive.namelist():
            broken = list(_xlsx_broken(archive.open(path)))
            yield sheet.get("name", ""), Hidden(broken, merged=[])


def _xlsx_broken(sheet: IO[bytes]) -> Iterator[tuple[int, int, str]]:
    number = 0
    for _, row in iterparse(sheet):
        if not row.tag.endswith("}row"):
            continue
        # A row or a cell without its address follows the one before.
        number = int(row.get("r", number + 1))
        column = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column_of(letters) if letters else column + 1
            if shown := _xlsx_fault(cell):
                yield number, column, shown
        row.clear()


def _column_of(letters: str) -> int:
    """A is 0, and AA is 26."""
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(reversed(letters))) - 1


def _xlsx_fault(cell: Element) -> str:
    """Return a cell's error, or its formula if that has no result, or else nothing."""
    formula = cell.findtext("{*}f")
    result = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return result or "#N/A"
    # A formula may well result in empty text.
    has_result = result or (result == "" and cell.get("t") == "str")
    return "" if formula is None or has_result else f"={formula}"


def _ods(archive: zipfile.ZipFile) -> Iterator[tuple[str, Hidden]]:
    for table in XML(archive.read("content.xml")).iterfind(".//{*}table"):
        hidden = Hidden(broken=[], merged=[])
        number = 1
        for row in table.iterfind(".//{*}table-row"):
            column = 0
            for cell in row:
                shown = _ods_fault(cell)
                if shown is not None:
                    hidden.broken.append((number, column, shown))
                height = _count(cell, "number-rows-spanned")
                width = _count(cell, "number-columns-spanned")
                if height * width > 1:
                    hidden.merged.append((number, column, number + height - 1, column + width - 1))
                column += _count(cell, "number-columns-repeated")
            number += _count(row, "number-rows-repeated")
        yield _attribute(table, "name"), hidden


def _ods_fault(cell: Element) -> str | None:
    """Return a formula's error, or the formula if it has no result."""
    formula = _attribute(cell, "formula")
    shown = "".join(cell.itertext()).strip()
    has_result = len(cell) > 0 or _attribute(cell, "value-type")
    if formula and (shown.startswith(("#", "Err:")) or not has_result):
        return shown or formula.removeprefix("of:")
    return None


def _count(element: Element, name: str) -> int:
    return int(_attribute(element, name) or 1)


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")


def _limit_memory() -> None:
    # Windows has no such limits, and a lower one may be in force already.
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))


def _cell_count(sheet: CalamineSheet, hidden: Hidden) -> int:
    """Count the cells that laying out a sheet would make, with the empty ones that pad its rows."""
    _, first_column = sheet.start or (0, 0)
    count = sheet.height * (first_column + sheet.width)
    count += sum(column for _, column, _ in hidden.broken)
    count += sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in hidden.merged)
    return count


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[str | float]]]:
    """Return the rows that hold anything, with their numbers. calamine begins at the first cell that does."""
    top, left = sheet.start or (0, 0)
    padding = [""] * left
    numbered = enumerate(sheet.to_python(), top + 1)
    return [(number, [*padding, *map(_plain, row)]) for number, row in numbered if any(cell != "" for cell in row)]


def _main(most_cells: int) -> None:
    _limit_memory()
    content = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    hidden_by_sheet = _what_calamine_hides(content)

    sheets = []
    cells = 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        hidden = hidden_by_sheet.get(about.name, Hidden(broken=[], merged=[]))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            hidden.merged.append((top + 1, left, bottom + 1, right))

        cells += _cell_count(sheet, hidden)
        if cells > most_cells:
            sys.exit(1)
        visible = about.visible == SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "visible": visible, "rows": _rows(sheet), **hidden._asdict()})
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
