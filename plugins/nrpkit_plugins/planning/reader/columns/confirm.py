"""Roles that no listed heading gives. The words of a heading point to them, and the cells must agree."""

import re
from collections.abc import Callable, Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.cells import (
    LOOKS_LIKE,
    blank,
    finished,
    flag,
    is_number,
    is_prose,
    is_type,
    mostly,
)
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, WORDS


def informative(layout: Layout, column: int, role: str) -> bool:
    sample = layout.sample(column)
    return mostly(sample, LOOKS_LIKE[role]) and any(cell.strip("0.,") for cell in sample)


def in_figures(layout: Layout, column: int) -> bool:
    return mostly(layout.sample(column), lambda cell: is_number(cell) or cell[:1].isdigit())


def merged(layout: Layout, column: int) -> bool:
    """Tell whether one cell of a column stands for several items."""
    naming = set(layout.of(layout.naming))
    return any(column in row.copied and naming.isdisjoint(row.copied) for row in layout.rows)


def confirm_figures(layout: Layout, role: str, *, or_better: bool = False) -> None:
    """Settle the candidates for the effort or the value.

    With `or_better`, hinted numbers also compete with listed columns that only have sizes or merged cells.
    """
    if role in layout.chosen:
        return
    listed = [at for at in layout.of(role) if informative(layout, at, role) or not is_prose(layout.sample(at))]
    layout.roles[role] = listed
    filled = list(filter(layout.filled, listed))
    improvable = or_better and all(merged(layout, at) or not in_figures(layout, at) for at in filled)
    hinted = layout.hinted(role)
    for column in [at for at in hinted if layout.columns[at].sure and informative(layout, at, role)] or hinted:
        better = improvable and layout.columns[column].sure and in_figures(layout, column)
        if informative(layout, column, role) and (not filled or better):
            layout.take_hint(column)


def confirm_progress(layout: Layout) -> None:
    """Find the status, the tick for finished work and the type."""
    if not any(map(layout.filled, layout.of("status"))):
        _take_only(layout, "status", lambda cells: mostly(cells, lambda cell: finished(cell) is not None))
    if not any(map(layout.filled, layout.of_all("status", "done"))):
        _take_only(layout, "done", lambda cells: None not in map(flag, cells))
    if not layout.of("type") and "type" not in layout.chosen:
        layout.roles["type"] = [at for at in layout.unused() if _are_types(layout.sample(at))][:1]


def _are_types(cells: Sequence[str]) -> bool:
    """Only epics and sub-tasks bear on the plan, so without them a column of types can stay unread."""
    kinds = {folded(cell[:40]) for cell in set(cells)}
    levels = WORDS["bare_epics"] | WORDS["sub_tasks"]
    return len(kinds) > 1 and not kinds.isdisjoint(levels) and mostly(cells, is_type)


def confirm_references(layout: Layout) -> None:
    """Find the links and the parent in columns whose every entry names a row, and drop one that holds categories."""
    # Beside a task's own title, "Story" says which story it belongs to.
    for at in layout.unused() if layout.of("id") else ():
        if layout.columns[at].field == "item" and len(layout.sample(at)) < min(len(layout.rows), SAMPLE):
            layout.columns[at] = layout.columns[at]._replace(field="", hint="parent")
    doubtful = [at for role in LINK_ROLES if role not in layout.chosen for at in layout.of(role) if _groups(layout, at)]
    if not (doubtful or any(map(layout.hinted, (*LINK_ROLES, "parent")))):
        return
    naming = layout.of_all("id", "alias", "name")
    labels = {folded(row.cell(at)[:200]) for row in layout.rows for at in naming}

    def naming_rows(cells: Sequence[str]) -> list[bool]:
        entries = (part for cell in cells for part in ([cell] if folded(cell) in labels else re.split("[,;|]", cell)))
        return [folded(entry) in labels for entry in entries if not blank(entry.strip())]

    categories = [at for at in doubtful if not any(naming_rows(layout.sample(at)))]
    for role in (*LINK_ROLES, "parent"):
        layout.roles[role] = [at for at in layout.of(role) if at not in categories]
        if not any(map(layout.filled, layout.of(role))):
            _take_only(layout, role, lambda cells: all(naming_rows(cells)))


def _groups(layout: Layout, column: int) -> bool:
    """Some item has no links. So words that repeat, on every row, sort the rows: Spanish "Bloque" is not French."""
    sample = layout.sample(column)
    every_row = len(sample) >= min(len(layout.rows), SAMPLE)
    return every_row and len(set(sample)) < len(sample) - 1 and not mostly(sample, lambda cell: re.search(r"\d", cell))


def _take_only(layout: Layout, role: str, agrees: Callable[[Sequence[str]], bool]) -> None:
    """Of several columns that would do, such as "Web status" and "App status", none is taken."""
    fitting = [at for at in layout.hinted(role) if layout.filled(at) and agrees(layout.sample(at))]
    if len(fitting) == 1:
        layout.take_hint(fitting[0])


def set_legends_aside(layout: Layout) -> None:
    """Ignore what stands beside the table, past an empty column, without a heading of its own."""
    headings = [heading.key for heading in layout.columns]
    first = next((at for at, key in enumerate(headings) if key), len(headings))
    gaps = (at for at in range(first, len(headings)) if not headings[at] and not layout.filled(at))
    gap = next(gaps, len(headings))
    beside = [at for at in range(gap, len(headings)) if not headings[at] or headings[at] in headings[:gap]]
    legends = {*beside, *(at for at, heading in enumerate(layout.columns) if heading.mentions("legends"))}
    if legends := legends - set(layout.of_all(*layout.chosen)):
        layout.roles = {role: [at for at in columns if at not in legends] for role, columns in layout.roles.items()}
        layout.roles["ignore"] = [*layout.of("ignore"), *legends]
