"""The front that metrics compare with: one that the user supplies, or the exact one where that comes cheaply."""

import codecs
from pathlib import Path

import numpy as np

from nrpkit._base.arrays import FloatTable
from nrpkit._base.errors import NrpkitError, folded
from nrpkit._base.files import csv_rows, read_bytes
from nrpkit._components.config import Config
from nrpkit._model.amounts import exact
from nrpkit._run.folder import load_result
from nrpkit._run.problem import Problem
from nrpkit._run.proof import Checked, Prover
from nrpkit._run.search import Search

_COLUMNS = ("effort", "satisfaction")


class Reference:
    """Holds `points`, or None, and `notes` for the user. A named file is read at once, to fail before the search."""

    def __init__(self, problem: Problem, config: Config, prover: Prover) -> None:
        self._source = config.use("reference") or "none"
        self._prover = prover
        self.points: FloatTable | None = None
        self.notes: list[str] = []
        if self._source not in ("auto", "none"):
            self.points = read_reference(config.locate(self._source), float(problem.limit))

    def complete(self, found: Search, checked: Checked) -> None:
        """Find the automatic reference, once the run's own search is over."""
        if self._source != "auto":
            return
        if self._prover.is_the_solver:
            self.points = checked.front.points if checked.optimal else None
        elif (front := self._prover.front(found.watch)) is not None:
            self.points = front.points
        elif not found.watch.interrupted:
            self.notes.append("No reference front: the exact one is not cheap here. Give one with reference=PATH.")


def read_reference(path: Path, effort_limit: float) -> FloatTable:
    """Return the points within the limit from a result folder, or from a CSV file with the two columns."""
    points = load_result(path).front.points if path.is_dir() else _read_table(path)
    points = points[points[:, 0] <= effort_limit * (1 + 1e-14)]
    if not len(points):
        raise NrpkitError(f"The reference front {path} has no point within the effort limit.")
    return np.unique(points, axis=0)


def _read_table(path: Path) -> FloatTable:
    rows = _numbered_rows(path)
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


def _numbered_rows(path: Path) -> list[tuple[int, list[str]]]:
    """Return the rows of a CSV file that are not blank, each with its number."""
    content = read_bytes(path)
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    text = content.decode(encoding, errors="replace")
    first_line = text[:200].split("\n")[0]
    separator = max(",;\t", key=first_line.count)
    return [(number, row) for number, row in enumerate(csv_rows(text, separator), 1) if "".join(row).strip()]
