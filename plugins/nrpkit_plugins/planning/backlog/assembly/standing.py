"""Where the work stands, as an instance's groups and facts."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from nrpkit.toolkit import Exact, folded
from nrpkit_plugins.planning.backlog.assembly.families import Tree
from nrpkit_plugins.planning.backlog.assembly.sprints import Sprints
from nrpkit_plugins.planning.backlog.assembly.teams import by_team
from nrpkit_plugins.planning.backlog.cells import blank
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.columns.plan import headed
from nrpkit_plugins.planning.backlog.dialects import WORDS
from nrpkit_plugins.planning.backlog.items.item import Item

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
        if item not in tree.parents and not _is_sub_task(layout, item):
            for name in [cell for at in naming if not blank(cell := item.row.cell(at))][:1]:
                found[name] = next(filter(None, map(item.row.cell, titling)), name)
        for id_ in found:
            groups.setdefault(id_, []).append(item.id)
        titles |= found
    return groups, titles


def under_way(layout: Layout, sprints: Sprints, tree: Tree, *, counting: bool) -> dict[str, Any]:
    finished = {}
    for period in sprints.periods:
        items = [item for sprint in period if not sprint.over for item in sprint.items]
        if done := list(_finished(layout, items, tree, counting=counting)):
            finished[period.name] = _sums(layout, done)
    return {"finished": finished, "later_releases": sprints.later_names(), "skipped_releases": sprints.skipped_names()}


def _finished(layout: Layout, items: Sequence[Item], tree: Tree, *, counting: bool) -> Iterator[Item]:
    """Yield the work that was carried out, at one level of each family."""
    for item in items:
        stories = [above for above in tree.above(item) if above not in tree.epics]
        if counting:
            counted_above = bool(stories) or _is_sub_task(layout, item)
        else:
            counted_above = not tree.additive and any(story in tree.estimated for story in stories)
        if item.done and not item.dropped and item.effort and not counted_above:
            yield item


def _sums(layout: Layout, items: Sequence[Item]) -> dict[str, Exact]:
    efforts = by_team(layout, items)
    return {team: sum(own) for team, own in efforts.items()} if isinstance(efforts, dict) else {"": sum(efforts)}


def _is_sub_task(layout: Layout, item: Item) -> bool:
    return folded(layout.first(item.row, "type")) in WORDS["sub_tasks"]
