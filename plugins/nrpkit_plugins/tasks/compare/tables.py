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
        return csv_text(
            [header, *([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in self.rows)]
        )

    def latex(self) -> str:
        """Return one `table` per metric. They need no package."""
        columns = "".join("r" if numeric else "l" for numeric in self.numeric()[1:])
        lines = []
        for metric in dict.fromkeys(str(row[0]) for row in self.rows):
            header, *rows = (
                " & ".join(map(escaped, row[1:])) + r" \\"
                for row in [self.header, *self.shown()]
                if row[0] in (metric, "metric")
            )
            label = re.sub(r"[^A-Za-z0-9]+", "-", f"{self.name}-{metric}")
            caption = rf"\caption{{{escaped(metric)}: {escaped(self.title)}}}\label{{tab:{label}}}"
            lines += [
                r"\begin{table}",
                r"\centering\scriptsize\setlength{\tabcolsep}{3pt}",
                caption,
                rf"\begin{{tabular}}{{{columns}}}",
            ]
            lines += [r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", r"\end{table}", ""]
        return "\n".join(lines)


def _rounded(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.1f}".removesuffix(".0") if abs(cell) >= 1000 else f"{cell:.4g}"
    return "" if cell is None else str(cell)


def escaped(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in text)
