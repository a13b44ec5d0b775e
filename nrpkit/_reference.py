"""Reading a reference front that the user supplies."""

import csv
import io
from pathlib import Path

import numpy as np

from nrpkit._folder import load_result
from nrpkit._support.amounts import exact
from nrpkit._support.arrays import FloatTable
from nrpkit._support.errors import NrpkitError, folded
from nrpkit._support.files import read_bytes
from nrpkit._support.limits import FILE_BYTES

_COLUMNS = ("effort", "satisfaction")


def read_reference(path: Path, effort_limit: float) -> FloatTable:
    """Return the points within the limit from a result folder, or from a CSV file with the two columns."""
    points = load_result(path).front.points if path.is_dir() else _read_table(path)
    points = points[points[:, 0] <= effort_limit * (1 + 1e-14)]
    if not len(points):
        raise NrpkitError(f"The reference front {path} has no point within the effort limit.")
    return np.unique(points, axis=0)


def _read_table(path: Path) -> FloatTable:
    content = read_bytes(path)
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    # A cell of front.csv can list every requirement.
    csv.field_size_limit(max(csv.field_size_limit(), FILE_BYTES))
    cells = csv.reader(io.StringIO(text, newline=None), delimiter=max(",;\t", key=text[:200].split("\n")[0].count))
    rows = [(number, row) for number, row in enumerate(cells, 1) if "".join(row).strip()]
    header = [folded(cell) for cell in rows[0][1]] if rows else []
    if not set(_COLUMNS) <= set(header):
        raise NrpkitError(
            f"The reference front {path} must be a result folder, or a CSV file "
            "whose first row names the columns effort and satisfaction."
        )
    points = []
    for number, row in rows[1:]:
        if len(row) < len(header) or any(row[len(header) :]):
            raise NrpkitError(f"{path}, row {number} has {len(row)} cells, and the header has {len(header)}.")
        points.append([exact(row[header.index(name)], f"{path}, row {number}: the {name}") for name in _COLUMNS])
    return np.array(points, dtype=float).reshape(-1, 2)
