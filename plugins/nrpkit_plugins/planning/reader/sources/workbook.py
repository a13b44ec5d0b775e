"""Workbooks: xlsx, xls and ods."""

import io
import json
import subprocess
import sys
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import Any

from nrpkit import NrpkitError
from nrpkit.toolkit import at_most, unknown
from nrpkit_plugins.planning.reader.questions import Log, printable
from nrpkit_plugins.planning.reader.sources.sheet import MOST_CELLS, Broken, Row, Sheet, Stored, tidy

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_SECONDS = 60
_UNPACKED_BYTES = 200_000_000
_DAMAGED = "this workbook cannot be read. It is damaged, has a password, or has cells far outside its table"


def recognises(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read(content: bytes, wanted: str | None, log: Log) -> list[Sheet]:
    """Return the sheets, or the one named `wanted`."""
    if content.startswith(_ZIP):
        _check_size(content, log)
    try:
        sheets = {sheet["name"]: sheet for sheet in json.loads(_converted(content))}
    except subprocess.SubprocessError:
        raise log.error(f"{_DAMAGED} (the limit is {MOST_CELLS:,} cells).\nSave the table as CSV.") from None
    if wanted is None:
        return [_sheet(sheet) for sheet in sheets.values() if sheet["visible"]]

    # Our own advice gives a name in its printable spelling.
    alike = [wanted] if wanted in sheets else [name for name in sheets if wanted == printable(name)]
    if len(alike) != 1:
        raise unknown(f"sheet in {log.file} named", wanted, sheets)
    return [_sheet(sheets[alike[0]])]


# A file is read again for each piece of advice that is tried.
@lru_cache(1)
def _converted(content: bytes) -> bytes:
    """Run calamine in a process of its own. It lays a sheet out densely, and aborts if that fails."""
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(MOST_CELLS)]
    return subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS, check=True).stdout


def _sheet(found: dict[str, Any]) -> Sheet:
    """Lay out what a sheet shows: its errors where they stand, and a merged cell in each row that it covers."""
    cells = {number: list(map(_text, row)) for number, row in found["rows"]}
    copied: dict[int, set[int]] = {}

    def put(number: int, column: int, cell: str) -> None:
        row = cells.setdefault(number, [])
        row += [""] * (column + 1 - len(row))
        row[column] = cell

    for number, column, shown in found["broken"]:
        put(number, column, Broken(shown))

    for top, left, bottom, right in found["merged"]:
        cell = Row(top, cells.get(top, [])).cell(left)
        if not cell:
            continue
        # Text across columns is a banner, whereas a number across them holds for each.
        columns = range(left, right + 1) if isinstance(cell, Stored) else [left]
        for number in range(top, bottom + 1):
            if number not in cells:
                continue
            for column in columns:
                put(number, column, cell)
            if number > top:
                copied.setdefault(number, set()).update(columns)

    rows = [Row(number, row, frozenset(copied.get(number, ()))) for number, row in sorted(cells.items()) if any(row)]
    return Sheet(rows, name=found["name"])


def _text(cell: str | float) -> str:
    return tidy(cell) if isinstance(cell, str) else Stored(f"{cell:.15g}")


def _check_size(content: bytes, log: Log) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            at_most(size, _UNPACKED_BYTES, f"bytes in {log.file} once unpacked")
            # A member that is longer than it declares fails its checksum here.
            damaged = archive.testzip()
    except NrpkitError:
        raise
    except Exception:  # zipfile passes on whatever its decompressors raise.
        damaged = "the archive"
    if damaged:
        raise log.error(f"{_DAMAGED}.\nSave the table as CSV.")
