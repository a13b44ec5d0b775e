"""Where the work stands, as an instance's groups."""

import re
from collections.abc import Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import headed
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.item import Item

Groups = dict[str, list[str]]


def statuses(layout: Layout, planned: Sequence[Item]) -> Groups:
    return {"started": [item.id for item in planned if item.started]} if layout.of("status") else {}


def labels(layout: Layout, planned: Sequence[Item]) -> Groups:
    columns, groups = layout.with_field("labels"), Groups()
    for item in planned if columns else ():
        own = (label.strip() for at in columns for label in re.split(r"[,;|\n]", item.row.cell(at)[:1000]))
        for label in dict.fromkeys(label for label in own if not blank(label)):
            groups.setdefault(label, []).append(item.id)
    return groups


def epics(layout: Layout, planned: Sequence[Item], tree: Tree) -> tuple[Groups, dict[str, str]]:
    """Return each epic's stories, and its title. One that is not in the file is known by what its stories call it."""
    groups, titles = Groups(), dict[str, str]()
    naming, titling = [*layout.of("parent"), *headed(layout, "epic")], headed(layout, "parent_title")
    for item in planned:
        found = {above.id: above.name for above in tree.above(item) if above in tree.epics}
        if item not in tree.parents and not is_sub_task(layout, item):
            for name in [cell for at in naming if not blank(cell := item.row.cell(at))][:1]:
                found[name] = next(filter(None, map(item.row.cell, titling)), name)
        for id_ in found:
            groups.setdefault(id_, []).append(item.id)
        titles |= found
    return groups, titles


def is_sub_task(layout: Layout, item: Item) -> bool:
    return folded(layout.first(item.row, "type")) in WORDS["sub_tasks"]
