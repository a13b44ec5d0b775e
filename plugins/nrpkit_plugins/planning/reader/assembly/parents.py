"""Which item each belongs to: by a parent column, by the depth of its title, or by its number."""

import re
from collections.abc import Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.item import Directory, Item


def parents_of(items: Sequence[Item], layout: Layout, directory: Directory) -> dict[Item, Item]:
    by_column = _by_column(items, layout, directory)
    by_depth = _by_depth(items, layout)
    parents = {}
    for item in items:
        parent = by_column.get(item) or by_depth.get(item)
        if parent and parent is not item:
            parents[item] = parent
    if parents or "parent" in layout.chosen:
        return parents
    return _by_number(items, layout, directory)


def _by_column(items: Sequence[Item], layout: Layout, directory: Directory) -> dict[Item, Item]:
    # A tracker names the parent by its inner number, which may also be another item's id. So aliases come first.
    aliases = {alias: item for item in items for alias in layout.cells(item.row, "alias")}
    parents = {}
    for item in items:
        for cell in layout.cells(item.row, "parent"):
            if parent := aliases.get(cell) or _named(cell, directory):
                parents[item] = parent
                break
    return parents


def _by_depth(items: Sequence[Item], layout: Layout) -> dict[Item, Item]:
    """Read a tree export from Azure DevOps. A row that fills "Title 2" is below the last one that filled "Title 1"."""
    levels = [column for column in layout.of("name") if layout.columns[column].key.startswith("title ")]
    parents = {}
    ancestors: dict[int, Item] = {}
    for item in items:
        depth = next((depth for depth, column in enumerate(levels) if item.row.cell(column)), 0)
        ancestors = {level: above for level, above in ancestors.items() if level < depth}
        if ancestors:
            parents[item] = ancestors[max(ancestors)]
        ancestors[depth] = item
    return parents


def _named(cell: str, directory: Directory) -> Item | None:
    """Find a parent, also where it is given as "Feature #12: Its title"."""
    if parent := directory.find(cell):
        return parent
    numbered = re.match(r"[^#]{0,40}#(\d+):", cell)
    return directory.find(numbered[1]) if numbered else None


def _by_number(items: Sequence[Item], layout: Layout, directory: Directory) -> dict[Item, Item]:
    """Put the ids 1.1 and 1.2 under 1, or under 1.0."""
    if not layout.of("id"):
        return {}

    families: dict[Item, list[Item]] = {}
    for item in items:
        stem, _, number = item.id.rpartition(".")
        parent = directory.by_id.get(stem) or directory.by_id.get(f"{stem}.0")
        if number.isdigit() and parent:
            children = families.setdefault(parent, [])
            if item is not parent:
                children.append(item)

    parents: dict[Item, Item] = {}
    for parent, children in families.items():
        if _heads_them(layout, parent, children):
            parents |= dict.fromkeys(children, parent)
    return parents


def _heads_them(layout: Layout, parent: Item, children: Sequence[Item]) -> bool:
    """Numbers alone prove nothing. The row must be an epic or, without types, have no estimate or the others' sum."""
    if folded(layout.first(parent.row, "type")) in WORDS["epics"]:
        return True
    if parent.done or any(layout.first(child.row, "type") for child in children):
        return False
    if parent.effort is None:
        return True
    return len(children) > 1 and parent.effort == sum(child.effort or 0 for child in children)
