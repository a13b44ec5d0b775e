"""A table of results, for the terminal, CSV, LaTeX and the page."""

import re
from dataclasses import dataclass
from typing import TypeAlias

from nrpkit.toolkit import inert
from nrpkit_plugins.showing.tables import csv_text

Cell: TypeAlias = str | int | float | bool | None

_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "\n": " ",
}


@dataclass
class Table:
    name: str
    title: str
    header: list[str]
    rows: list[list[Cell]]

    def shown(self) -> list[list[str]]:
        """Return the rows rounded for reading."""
        return [list(map(_rounded, row)) for row in self.rows]

    def numeric(self) -> list[bool]:
        """Tell which columns hold numbers."""
        return [any(type(cell) in (int, float) for cell in column) for column in zip(*self.rows, strict=True)]

    def csv(self) -> str:
        header = [name.replace(" ", "_").lower() for name in self.header]
        rows = ([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in self.rows)
        return csv_text([header, *rows])

    def latex(self) -> str:
        """Return one `table` per metric. They need no package."""
        columns = "".join("r" if numeric else "l" for numeric in self.numeric()[1:])
        lines = []
        for metric in dict.fromkeys(str(row[0]) for row in self.rows):
            cells = (row[1:] for row in [self.header, *self.shown()] if row[0] in (metric, "metric"))
            header, *rows = (list(map(escaped, row)) for row in cells)
            label = re.sub(r"[^A-Za-z0-9]+", "-", f"{self.name}-{metric}")
            caption = rf"\caption{{{escaped(metric)}: {escaped(self.title)}}}\label{{tab:{label}}}"
            lines += [r"\begin{table}", r"\centering\scriptsize\setlength{\tabcolsep}{3pt}", caption]
            lines += [*tabular(columns, header, rows), r"\end{table}", ""]
        return "\n".join(lines)


def tabular(columns: str, header: list[str], rows: list[list[str]]) -> list[str]:
    """Return the lines of a ruled `tabular`, given cells in LaTeX."""
    head, *body = (" & ".join(row) + r" \\" for row in [header, *rows])
    return [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]


def _rounded(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.1f}".removesuffix(".0") if abs(cell) >= 1000 else f"{cell:.4g}"
    return "" if cell is None else str(cell)


def escaped(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in text)
