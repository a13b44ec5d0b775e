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
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, WORDS


def informative(layout: Layout, column: int, role: str) -> bool:
    """Tell whether a column's cells look like efforts, or like values, and are not all 0."""
    sample = layout.sample(column)
    return mostly(sample, LOOKS_LIKE[role]) and any(cell.strip("0.,") for cell in sample)


def in_figures(layout: Layout, column: int) -> bool:
    return mostly(layout.sample(column), lambda cell: is_number(cell) or cell[:1].isdigit())


def merged(layout: Layout, column: int) -> bool:
    """Tell whether one cell of a column stands for several items."""
    naming = set(layout.of(layout.naming))
    return any(column in row.copied and naming.isdisjoint(row.copied) for row in layout.rows)


def confirm_figures(layout: Layout, role: str, *, prefer_numbers: bool = False) -> None:
    """Settle the candidates for the effort or the value. A hinted column counts only if the listed ones are empty.

    With `prefer_numbers`, hinted numbers also compete with listed columns that only have sizes or merged cells.
    """
    if role in layout.chosen:
        return
    listed = [at for at in layout.of(role) if informative(layout, at, role) or not is_prose(layout.sample(at))]
    layout.roles[role] = listed
    filled = [at for at in listed if layout.filled(at)]
    improvable = prefer_numbers and all(merged(layout, at) or not in_figures(layout, at) for at in filled)

    hinted = [at for at in layout.hinted(role) if informative(layout, at, role)]
    sure = [at for at in hinted if layout.columns[at].sure]
    for column in sure or hinted:
        is_better = improvable and column in sure and in_figures(layout, column)
        if is_better or not filled:
            layout.take_hint(column)


def confirm_progress(layout: Layout) -> None:
    """Find the status, the tick for finished work and the type."""
    if not layout.has_filled("status"):
        _take_only(layout, "status", _are_statuses)
    if not layout.has_filled("status", "done"):
        _take_only(layout, "done", _are_ticks)
    if not layout.of("type") and "type" not in layout.chosen:
        layout.roles["type"] = [at for at in layout.unused() if _are_types(layout.sample(at))][:1]


def _are_statuses(cells: Sequence[str]) -> bool:
    return mostly(cells, lambda cell: finished(cell) is not None)


def _are_ticks(cells: Sequence[str]) -> bool:
    return all(flag(cell) is not None for cell in cells)


def _are_types(cells: Sequence[str]) -> bool:
    """Only epics and sub-tasks bear on the plan, so without them a column of types can stay unread."""
    kinds = {folded(cell[:40]) for cell in set(cells)}
    levels = WORDS["bare_epics"] | WORDS["sub_tasks"]
    return len(kinds) > 1 and not kinds.isdisjoint(levels) and mostly(cells, is_type)


def confirm_references(layout: Layout) -> None:
    """Find the links and the parent in columns whose every entry names a row, and drop one that holds categories."""
    if layout.of("id"):
        _hint_at_parents(layout)
    roles = (*LINK_ROLES, "parent")
    guessed_links = layout.of_all(*(role for role in LINK_ROLES if role not in layout.chosen))
    doubtful = [at for at in guessed_links if _like_categories(layout, at)]
    if not doubtful and not any(map(layout.hinted, roles)):
        return

    naming = layout.of_all("id", "alias", "name")
    labels = {folded(row.cell(at)[:200]) for row in layout.rows for at in naming}
    categories = [at for at in doubtful if labels.isdisjoint(_entries(layout.sample(at), labels))]
    for role in roles:
        layout.roles[role] = [at for at in layout.of(role) if at not in categories]
        if not layout.has_filled(role):
            _take_only(layout, role, lambda cells: labels.issuperset(_entries(cells, labels)))


def _hint_at_parents(layout: Layout) -> None:
    """Beside a task's own title, a column "Story" that only some rows fill says which story it belongs to."""
    for at in layout.unused():
        if layout.columns[at].field == "item" and len(layout.sample(at)) < layout.sampled_rows:
            layout.columns[at] = layout.columns[at]._replace(field="", hint="parent")


def _entries(cells: Sequence[str], labels: set[str]) -> list[str]:
    """Return what some cells list, folded. A cell that is one of the `labels` is not split."""
    entries = []
    for cell in cells:
        parts = [cell] if folded(cell) in labels else re.split("[,;|]", cell)
        entries += [folded(part) for part in parts if not blank(part.strip())]
    return entries


def _like_categories(layout: Layout, column: int) -> bool:
    """Tell whether every row has one of a few words, which no column of links has.

    The heading alone can mislead: "Bloque" is "blocks" in French, but "section" in Spanish.
    """
    sample = layout.sample(column)
    on_every_row = len(sample) >= layout.sampled_rows
    repeats = len(set(sample)) < len(sample) - 1
    return on_every_row and repeats and not mostly(sample, lambda cell: re.search(r"\d", cell))


def _take_only(layout: Layout, role: str, agrees: Callable[[Sequence[str]], bool]) -> None:
    """Take the one hinted column whose cells agree. Of several, such as "Web status" and "App status", take none."""
    fitting = [at for at in layout.hinted(role) if layout.filled(at) and agrees(layout.sample(at))]
    if len(fitting) == 1:
        layout.take_hint(fitting[0])


def ignore_legends(layout: Layout) -> None:
    """Ignore a column headed "Legend", and what stands beside the table."""
    legends = set(_beside_the_table(layout))
    legends.update(at for at, heading in enumerate(layout.columns) if heading.mentions("legends"))
    legends -= set(layout.of_all(*layout.chosen))
    if legends:
        layout.roles = {role: [at for at in columns if at not in legends] for role, columns in layout.roles.items()}
        layout.roles["ignore"] = [*layout.of("ignore"), *legends]


def _beside_the_table(layout: Layout) -> list[int]:
    """Return the columns past an empty one that have no heading, or repeat one of the table's."""
    keys = [heading.key for heading in layout.columns]
    width = len(keys)
    first = next((at for at, key in enumerate(keys) if key), width)
    gap = next((at for at in range(first, width) if not keys[at] and not layout.filled(at)), width)
    return [at for at in range(gap, width) if not keys[at] or keys[at] in keys[:gap]]
