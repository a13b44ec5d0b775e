"""Run by `workbook`: reads a workbook from standard input, and prints its sheets as JSON."""

import datetime
import io
import json
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO
from xml.etree.ElementTree import XML, Element, iterparse

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2**31
# Broken cells as (row, column, what they show), and merged ones as (top, left, bottom, right).
Hidden = tuple[list[tuple[int, int, str]], list[tuple[int, int, int, int]]]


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
        return dict(_ods(archive) if "content.xml" in names else _xlsx(archive) if "xl/workbook.xml" in names else ())


def _xls(content: bytes) -> Iterator[tuple[str, Hidden]]:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True).sheets():
        cells = ((at + 1, column, cell) for at, row in enumerate(sheet.get_rows()) for column, cell in enumerate(row))
        errors = [(at, column, cell) for at, column, cell in cells if cell.ctype == xlrd.XL_CELL_ERROR]
        yield sheet.name, ([(at, column, xlrd.error_text_from_code[cell.value]) for at, column, cell in errors], [])


def _xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Hidden]]:
    targets = {one.get("Id"): one.get("Target", "") for one in XML(archive.read("xl/_rels/workbook.xml.rels"))}
    for sheet in XML(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets.get(_attribute(sheet, "id"), "")
        if (path := target[1:] if target.startswith("/") else f"xl/{target}") in archive.namelist():
            yield sheet.get("name", ""), (list(_xlsx_broken(archive.open(path))), [])


def _xlsx_broken(sheet: IO[bytes]) -> Iterator[tuple[int, int, str]]:
    number = 0
    for _, row in iterparse(sheet):
        if not row.tag.endswith("}row"):
            continue
        number = int(row.get("r", number + 1))
        column = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            lettered = sum(26**at * (ord(one) - 64) for at, one in enumerate(letters[::-1]))
            column = lettered - 1 if letters else column + 1
            formula = cell.findtext("{*}f")
            result = cell.findtext("{*}v")
            if cell.get("t") == "e":
                yield number, column, result or "#N/A"
            # A formula may well result in empty text.
            elif formula is not None and not result and (result is None or cell.get("t") != "str"):
                yield number, column, f"={formula}"
        row.clear()


def _ods(archive: zipfile.ZipFile) -> Iterator[tuple[str, Hidden]]:
    for table in XML(archive.read("content.xml")).iterfind(".//{*}table"):
        found: Hidden = [], []
        number = 1
        for row in table.iterfind(".//{*}table-row"):
            column = 0
            for cell in row:
                formula = _attribute(cell, "formula")
                shown = "".join(cell.itertext()).strip()
                if formula and (shown.startswith(("#", "Err:")) or not (len(cell) or _attribute(cell, "value-type"))):
                    found[0].append((number, column, shown or formula.removeprefix("of:")))
                down, across = (int(_attribute(cell, f"number-{way}-spanned") or 1) for way in ("rows", "columns"))
                if down * across > 1:
                    found[1].append((number, column, number + down - 1, column + across - 1))
                column += int(_attribute(cell, "number-columns-repeated") or 1)
            number += int(_attribute(row, "number-rows-repeated") or 1)
        yield _attribute(table, "name"), found


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")


def _main(most_cells: int) -> None:
    # Windows has no such limits, and a lower one may be in force already.
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    content = sys.stdin.buffer.read()
    sheets = []
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    hidden = _what_calamine_hides(content)
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            broken, merged = hidden.get(about.name, ([], []))
            merged += [(top + 1, left, low + 1, right) for (top, left), (low, right) in sheet.merged_cell_ranges or ()]
            top, left = sheet.start or (0, 0)
            most_cells -= sheet.height * (left + sheet.width) + sum(column for _, column, _ in broken)
            most_cells -= sum((low - first + 1) * (1 + right - start) for first, start, low, right in merged)
            if most_cells < 0:
                sys.exit(1)
            rows = enumerate(sheet.to_python(), top + 1)
            filled = [(at, [*[""] * left, *map(_plain, row)]) for at, row in rows if any(cell != "" for cell in row)]
            visible = about.visible == SheetVisibleEnum.Visible
            sheets.append({"name": about.name, "visible": visible, "rows": filled, "broken": broken, "merged": merged})
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
