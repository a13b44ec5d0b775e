"""The column `when`, whose rows are interactions. Many a backlog has one of that name for quarters or for prose."""

import re

from nrpkit.toolkit import Labels
from nrpkit_plugins.planning.reader.cells import blank, is_number, mostly
from nrpkit_plugins.planning.reader.columns.layout import Layout

_SEPARATOR = re.compile(r"[;,|\n+&]| and |\.\.+")


def find_when(layout: Layout) -> None:
    """Give it its role if most of its cells name items that are on other rows, and one of them lists several."""
    for column in [at for at, heading in enumerate(layout.columns) if heading.key == "when"][:1]:
        if "when" in layout.chosen or column not in layout.unused():
            return
        naming = layout.of_all("id", "name") or [0]
        items = Labels((row.cell(at), True) for row in layout.rows if blank(row.cell(column)) for at in naming)
        listed = {cell: _listed(cell, items) for cell in layout.sample(column)}
        if mostly(layout.sample(column), listed.get) and max(listed.values()) > 1:
            layout.roles["when"] = [column]


def _listed(cell: str, items: Labels[bool]) -> int:
    """Count the entries of a cell that names items, or return 0."""
    if items.find(cell):
        # A bare number may be a sprint's.
        return int(not is_number(cell))
    parts = [part for piece in _SEPARATOR.split(cell) if (part := piece.strip())]
    if len(parts) == 1:
        return len(words := cell.split()) * all(map(items.find, words))
    # A sentence may happen to hold a number.
    numbers_only = all(map(is_number, parts))
    return len(parts) * any(items.find(part) and (numbers_only or not is_number(part)) for part in parts)
