"""Which item each belongs to: by a parent column, by the depth of its title, or by its number."""

import re
from collections.abc import Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.item import Directory, Item


def parents_of(items: Sequence[Item], layout: Layout, directory: Directory) -> dict[Item, Item]:
    parents = {}
    # A tree export from Azure DevOps shows depth by the title column that a row fills.
    levels = [column for column in layout.of("name") if layout.columns[column].key.startswith("title ")]
    latest: dict[int, Item] = {}
    # A tracker names the parent by its inner number, which may also be another item's id.
    aliases = {alias: item for item in items for alias in layout.cells(item.row, "alias")}
    for item in items:
        depth = next((depth for depth, column in enumerate(levels) if item.row.cell(column)), 0)
        latest = {level: above for level, above in latest.items() if level < depth}
        named = (aliases.get(cell) or _named(cell, directory) for cell in layout.cells(item.row, "parent"))
        parent = next(filter(None, named), latest.get(max(latest, default=0)))
        if parent and parent is not item:
            parents[item] = parent
        latest[depth] = item
    return parents if parents or "parent" in layout.chosen else _outline(items, layout, directory)


def _named(cell: str, directory: Directory) -> Item | None:
    """Find a parent, also where it is given as "Feature #12: Its title"."""
    numbered = re.match(r"[^#]{0,40}#(\d+):", cell)
    return directory.find(cell) or (directory.find(numbered[1]) if numbered else None)


def _outline(items: Sequence[Item], layout: Layout, directory: Directory) -> dict[Item, Item]:
    """Put 1.1 and 1.2 under 1 if that is an epic or, without types, if its estimate is missing or is their sum."""
    families: dict[Item, list[Item]] = {}
    for item in items if layout.of("id") else ():
        above, _, number = item.id.rpartition(".")
        if number.isdigit() and (parent := directory.by_id.get(above) or directory.by_id.get(f"{above}.0")):
            families.setdefault(parent, []).extend([item] if item is not parent else [])
    parents: dict[Item, Item] = {}
    for parent, children in families.items():
        typed = any(layout.first(one.row, "type") for one in children)
        summed = parent.effort is None or (
            len(children) > 1 and parent.effort == sum(one.effort or 0 for one in children)
        )
        if folded(layout.first(parent.row, "type")) in WORDS["epics"] or (summed and not typed and not parent.done):
            parents |= dict.fromkeys(children, parent)
    return parents
