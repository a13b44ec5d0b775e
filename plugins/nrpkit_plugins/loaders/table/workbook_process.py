"""Run by `workbook`: reads a workbook from standard input, and prints its sheets as JSON."""

import datetime
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2**31


def _plain(cell: object) -> str | float:
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, datetime.timedelta):
        return f"{round(cell.total_seconds())}s"
    return cell if isinstance(cell, int | float) and not isinstance(cell, bool) else str(cell)


def _main(most_cells: int) -> None:
    # Windows has no such limits, and a lower one may be in force already.
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if (most_cells := most_cells - sheet.height * sheet.width) < 0:
                sys.exit(1)
            rows = enumerate(sheet.to_python(), (sheet.start or (0, 0))[0] + 1)
            filled = [(number, list(map(_plain, row))) for number, row in rows if any(cell != "" for cell in row)]
            sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, filled))
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
