"""The column `when`, whose rows are interactions. Many a backlog has one of that name for quarters or for prose."""

import re

from nrpkit.toolkit import Labels
from nrpkit_plugins.planning.reader.cells import blank, is_number, mostly
from nrpkit_plugins.planning.reader.columns.layout import Layout

_SEPARATOR = re.compile(r"[;,|\n+&]| and |\.\.+")


def find_when(layout: Layout) -> None:
    """Give it its role if most of its cells name items that are on other rows, and one of them lists several."""
    column = next((at for at, heading in enumerate(layout.columns) if heading.key == "when"), None)
    if column is None or "when" in layout.chosen or column not in layout.unused():
        return

    naming = layout.of_all("id", "name") or [0]
    item_rows = [row for row in layout.rows if blank(row.cell(column))]
    items = Labels((row.cell(at), True) for row in item_rows for at in naming)
    counts = {cell: _count_entries(cell, items) for cell in layout.sample(column)}
    if mostly(layout.sample(column), counts.get) and max(counts.values()) > 1:
        layout.roles["when"] = [column]


def _count_entries(cell: str, items: Labels[bool]) -> int:
    """Count the entries of a cell that names items, or return 0."""
    if items.find(cell):
        # A bare number may be a sprint's.
        return 0 if is_number(cell) else 1

    parts = [part.strip() for part in _SEPARATOR.split(cell) if part.strip()]
    if len(parts) == 1:
        words = cell.split()
        return len(words) if all(map(items.find, words)) else 0

    # A sentence may happen to hold a number, so numbers are evidence only where there is nothing else.
    evidence = [part for part in parts if not is_number(part)] or parts
    return len(parts) if any(map(items.find, evidence)) else 0
