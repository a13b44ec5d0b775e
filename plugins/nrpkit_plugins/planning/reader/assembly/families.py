"""Epics and sub-tasks: planning one level of each family, so that nothing counts twice."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nrpkit.toolkit import LIMITS, Exact, at_most, decimal, folded, listing
from nrpkit_plugins.planning.reader.assembly.parents import parents_of
from nrpkit_plugins.planning.reader.cells import is_type
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, offer

Children = dict[Item, list[Item]]

# The user is warned if an epic's own estimate is at least this many times the sum of its stories'.
_WELL_ABOVE = 1.5


class Tree(NamedTuple):
    """The items' families. A family is an item without a parent, and all that is below it.

    Attributes:
        stands_for: The planned items that are meant where a link names an item. A story stands for itself, an epic
            for its open stories, a sub-task for its story, and a finished item for nothing.
        parents: The parent of each item that has one.
        epics: The items that only group others, and are not planned themselves.
        estimated: The parents that have an effort of their own in the file.
        additive: Whether a parent's effort leaves out its sub-tasks', so that the two are added.
    """

    stands_for: dict[Item, list[Item]]
    parents: dict[Item, Item]
    epics: set[Item]
    estimated: set[Item]
    additive: bool

    def above(self, item: Item) -> Iterator[Item]:
        """Yield an item's parent, then that one's, and so on."""
        while item in self.parents:
            item = self.parents[item]
            yield item


def flatten(read: Items, options: Options, log: Log) -> Tree:
    """Choose the level at which each family is planned, and sum the estimates from below up to it."""
    items = read.listed
    parents = _without_circles(items, parents_of(items, read.layout, read.directory), log)
    children = _children_of(items, parents)
    top_down = _top_down(items, parents, children)

    finished = (item for item in items if item.done and (options.under_way or item in parents))
    read.efforts.read_finished(finished, under_way=options.under_way)
    # Settling replaces these by the sums of the children.
    own_efforts = {item: item.effort for item in items if children[item] and item.effort}

    additive = _is_additive(read.layout, options)
    families = _Families(read.layout, items, children, additive=additive, whole_epics=options.epic_value == "whole")
    for item in reversed(top_down):
        if not item.done:
            families.settle(item)

    parts = _parts(top_down, parents, families.groups)
    open_epics = families.groups - parts
    stands_for = _stands_for(top_down, parents, children, open_epics, parts, log)
    for part in parts:
        for story in stands_for[part]:
            story.started |= part.started

    if ids := ids_of(item for item in items if item in open_epics and children[item]):
        log.note(f"Planned through their children, so not counted themselves: {ids}.")
    if ids := ids_of(item for item in items if item in parts):
        log.note(f"Part of their parents, and planned with them: {ids}.")
    families.describe(log)
    epics_efforts = {item: effort for item, effort in own_efforts.items() if item in families.groups}
    _warn_of_large_epics(epics_efforts, children, read, log)

    closed_epics = {item for item in items if item.done and families.is_epic(item)}
    return Tree(stands_for, parents, epics=open_epics | closed_epics, estimated=set(own_efforts), additive=additive)


def _without_circles(items: Sequence[Item], parents: dict[Item, Item], log: Log) -> dict[Item, Item]:
    """Refuse parents that run in a circle. The reading then goes on without any, to find the file's other faults."""
    reached = _top_down(items, parents, _children_of(items, parents))
    if len(reached) == len(items):
        return parents
    looped = min(set(items) - set(reached), key=lambda item: item.row.number)
    flat = offer("To plan without parents", "columns.parent", "null")
    log.block(f"the parents of {looped.id} run in a circle.", flat, row=looped.row.number)
    return {}


def _children_of(items: Sequence[Item], parents: dict[Item, Item]) -> Children:
    children: Children = {item: [] for item in items}
    for item, parent in parents.items():
        children[parent].append(item)
    return children


def _top_down(items: Sequence[Item], parents: dict[Item, Item], children: Children) -> list[Item]:
    """List the items with each parent before its children. Those in or below a circle are never reached."""
    ordered = [item for item in items if item not in parents]
    for item in ordered:
        ordered += children[item]
    return ordered


def _parts(top_down: Sequence[Item], parents: dict[Item, Item], groups: set[Item]) -> set[Item]:
    """Return the open items that are planned as part of an item above them, as a story's sub-tasks are."""
    parts: set[Item] = set()
    for item in top_down:
        parent = parents.get(item)
        if parent is None or item.done or parent.done:
            continue
        if parent not in groups or parent in parts:
            parts.add(item)
    return parts


def _stands_for(
    top_down: Sequence[Item],
    parents: dict[Item, Item],
    children: Children,
    epics: set[Item],
    parts: set[Item],
    log: Log,
) -> dict[Item, list[Item]]:
    stands_for: dict[Item, list[Item]] = {}
    for item in top_down:
        if item in parts:
            stands_for[item] = stands_for[parents[item]]
        elif item.done or item in epics:
            stands_for[item] = []
        else:
            stands_for[item] = [item]

    # Epics may be nested, so they are filled from the bottom up.
    entries = 0
    for item in reversed(top_down):
        if item in epics:
            stands_for[item] = [story for child in children[item] for story in stands_for[child]]
            entries += len(stands_for[item])
            at_most(entries, LIMITS.links, f"items under parents in {log.file}")
    return stands_for


def _warn_of_large_epics(efforts: dict[Item, Exact], children: Children, read: Items, log: Log) -> None:
    """Where an epic's own estimate is well above its stories', the rest may not have been written down yet."""
    large = []
    for epic, effort in efforts.items():
        stories = [child for child in children[epic] if not child.dropped]
        total = sum(story.effort or 0 for story in stories)
        # A finished story without an estimate could explain the difference.
        total_is_known = all(story.effort is not None for story in stories if story.done)
        if total > 0 and total_is_known and effort >= _WELL_ABOVE * total:
            large.append(f"{epic.id} ({read.efforts.unit().show(effort)} against {decimal(total)})")
    if large:
        log.warn(f"These epics are estimated well above their stories, and only the stories count: {listing(large)}.")


def _is_additive(layout: Layout, options: Options) -> bool:
    """Tell whether a parent's effort leaves out its sub-tasks'. Jira's time does, but for its columns marked Σ."""
    additive_fields = layout.tracker.additive
    headings = [layout.columns[at] for at in layout.of("effort")]
    if any(heading.field in additive_fields for heading in headings):
        return True
    # Seconds under a heading that we do not know are the same field, in another language.
    unknown_headings = not any(heading.field or "Σ" in heading.text for heading in headings)
    return bool(additive_fields) and options.effort_unit == "s" and unknown_headings


class _Families:
    """Decides, from the leaves up, which parents only group their children, and sums the estimates of the others."""

    def __init__(
        self, layout: Layout, items: Sequence[Item], children: Children, *, additive: bool, whole_epics: bool
    ) -> None:
        self._children = children
        self._additive = additive
        self._whole_epics = whole_epics
        self._type = {item: _type_of(layout, item) for item in items}

        # Without a parent column, an epic's stories may be in the file with nothing to show that they are its.
        has_parents = layout.of("parent") or any(children.values())
        types = set(self._type.values())
        self._may_overlap = not has_parents and len(types) > 1 and not types <= WORDS["epics"]

        self.groups: set[Item] = set()
        # The ids for the warnings, from the bottom up.
        self._overlapping: list[str] = []
        self._partly_estimated: list[str] = []
        self._of_unknown_type: list[str] = []

    def settle(self, item: Item) -> None:
        """Decide whether an open item only groups others, and give it its effort. Its children must be settled."""
        open_children = [child for child in self._children[item] if not child.done]
        estimated = [child for child in open_children if child.effort is not None]

        if self._only_groups(item, open_children, estimated):
            self.groups.add(item)
        elif self._may_overlap and self._type[item] in WORDS["bare_epics"] | WORDS["sub_tasks"]:
            self.groups.add(item)
            self._overlapping.append(item.id)
        elif (not item.effort or self._additive) and 0 < len(estimated) < len(open_children):
            self._partly_estimated.append(item.id)

        if not estimated:
            return
        if item not in self.groups and all(map(self._has_unknown_type, [item, *estimated])):
            self._of_unknown_type.append(item.id)
        if item in self.groups or not item.effort:
            _sum_up(item, estimated)
        elif self._additive:
            _sum_up(item, [item, *estimated])

    def is_epic(self, item: Item) -> bool:
        """The parent of stories is an epic, and the parent of sub-tasks is not, whatever their own types are called."""
        own_type = self._type[item]
        child_types = {self._type[child] for child in self._children[item]}
        if child_types <= WORDS["sub_tasks"]:
            return False
        has_stories = not child_types.isdisjoint(WORDS["stories"] | WORDS["epics"])
        return own_type in WORDS["epics"] or (has_stories and own_type not in WORDS["stories"])

    def _only_groups(self, item: Item, open_children: list[Item], estimated: list[Item]) -> bool:
        """Children can be chosen one by one if they are no sub-tasks, and the parent's figures are not needed."""
        is_epic = self.is_epic(item)
        if is_epic and not open_children:
            return True

        children_are_rated = any(child.rated for child in open_children)
        if is_epic:
            separable = children_are_rated or self._whole_epics or not item.rated
        else:
            separable = children_are_rated and not any(self._type[child] for child in open_children)
        has_the_only_estimate = bool(item.effort) and not estimated
        return separable and not has_the_only_estimate

    def _has_unknown_type(self, item: Item) -> bool:
        return bool(self._type[item]) and not is_type(self._type[item])

    def describe(self, log: Log) -> None:
        if self._partly_estimated:
            ids = listing(reversed(self._partly_estimated))
            log.warn(f"Some sub-tasks have no estimate, so these sums may be low: {ids}.")
        if self._of_unknown_type:
            ids = listing(reversed(self._of_unknown_type))
            cause = f"These are planned whole, since their types are not known: {ids}."
            log.warn(cause, offer("To plan their children one by one", "columns.type", "null"))
        if self._overlapping:
            ids = listing(reversed(self._overlapping))
            cause = f"No parent column shows what these epics and sub-tasks overlap, so they are left out: {ids}."
            log.warn(cause, offer("If they overlap with no other row", "columns.type", "null"))


def _type_of(layout: Layout, item: Item) -> str:
    name = folded(layout.first(item.row, "type"))
    return "story" if name in layout.tracker.stories else name


def _sum_up(item: Item, parts: Sequence[Item]) -> None:
    """Give an item the sums of its parts, which may include itself."""
    shares: dict[str, Exact] = {}
    for part in parts:
        for team, share in part.shares.items():
            shares[team] = shares.get(team, 0) + share
    item.shares = shares

    if any(part.range for part in parts):
        ranges = [part.range or (part.effort or 0,) * 3 for part in parts]
        item.range = tuple(sum(points) for points in zip(*ranges, strict=True))
    else:
        item.range = None
    item.effort = sum(part.effort or 0 for part in parts)
