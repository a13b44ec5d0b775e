"""The epics that the planned items belong to."""

from collections.abc import Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.model.backlog import Epic
from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import headed
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.item import Item


def epics_of(layout: Layout, planned: Sequence[Item], tree: Tree) -> list[Epic]:
    """An epic that is not in the file is known by what its stories call it."""
    name_columns = [*layout.of("parent"), *headed(layout, "epic")]
    title_columns = headed(layout, "parent_title")
    stories: dict[str, list[str]] = {}
    titles: dict[str, str] = {}
    for item in planned:
        own = {above.id: above.name for above in tree.above(item) if above in tree.epics}
        if item not in tree.parents and not is_sub_task(layout, item):
            name = next((cell for cell in map(item.row.cell, name_columns) if not blank(cell)), None)
            if name:
                own[name] = next(filter(None, map(item.row.cell, title_columns)), name)
        for id_ in own:
            stories.setdefault(id_, []).append(item.id)
        titles |= own
    return [Epic(id_, titles[id_], tuple(ids)) for id_, ids in stories.items()]


def is_sub_task(layout: Layout, item: Item) -> bool:
    return folded(layout.first(item.row, "type")) in WORDS["sub_tasks"]
