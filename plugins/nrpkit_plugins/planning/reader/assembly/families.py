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

# An epic is well above its stories from this ratio on.
_WELL_ABOVE = 1.5


class Tree(NamedTuple):
    """`stands_for` has the planned items that each item stands for: itself, an epic's stories, a sub-task's story, or
    none. `epics` only group others, and the `estimated` parents have efforts of their own.
    With `additive`, a parent's effort leaves out its sub-tasks'.
    """

    stands_for: dict[Item, list[Item]]
    parents: dict[Item, Item]
    epics: set[Item]
    estimated: set[Item]
    additive: bool

    def above(self, item: Item) -> Iterator[Item]:
        while item in self.parents:
            yield (item := self.parents[item])


def flatten(read: Items, options: Options, log: Log) -> Tree:
    items, layout = read.listed, read.layout
    parents = parents_of(items, layout, read.directory)
    children: dict[Item, list[Item]] = {item: [] for item in items}
    for item in parents:
        children[parents[item]].append(item)
    top_down = [item for item in items if item not in parents]
    for item in top_down:
        top_down += children[item]
    if len(top_down) < len(items):
        looped = min(set(items) - set(top_down), key=lambda item: item.row.number)
        flat = offer("To plan without parents", "columns.parent", "null")
        log.block(f"the parents of {looped.id} run in a circle.", flat, row=looped.row.number)
        parents, children, top_down = {}, {item: [] for item in items}, list(items)

    families = _Families(
        layout,
        items,
        children,
        additive=(additive := _is_additive(layout, options)),
        whole=options.epic_value == "whole",
    )
    finished = (item for item in items if item.done and (options.under_way or item in parents))
    read.efforts.read_finished(finished, under_way=options.under_way)
    own_efforts = {item: item.effort for item in items if children[item] and item.effort}
    for item in reversed(top_down):
        if not item.done:
            families.settle(item)

    stands_for: dict[Item, list[Item]] = {}
    groups, absorbed = families.groups, set()
    for item in top_down:
        parent = parents.get(item)
        if parent and not item.done and not parent.done and (parent not in groups or parent in absorbed):
            stands_for[item] = stands_for[parent]
            absorbed.add(item)
            for story in stands_for[item]:
                story.started |= item.started
        else:
            stands_for[item] = [] if item.done or item in groups else [item]
    entries = 0
    for item in reversed(top_down):
        if item in groups and item not in absorbed:
            stands_for[item] = [story for child in children[item] for story in stands_for[child]]
            entries += len(stands_for[item])
            at_most(entries, LIMITS.links, f"items under parents in {log.file}")

    if epics := [item.id for item in items if item in groups and item not in absorbed and children[item]]:
        log.note(f"Planned through their children, so not counted themselves: {listing(epics)}.")
    if parts := ids_of(item for item in items if item in absorbed):
        log.note(f"Part of their parents, and planned with them: {parts}.")
    families.describe(log)
    _doubt_epics({item: effort for item, effort in own_efforts.items() if item in groups}, children, read, log)
    closed = {item for item in items if item.done and families.is_epic(item)}
    return Tree(stands_for, parents, (groups - absorbed) | closed, set(own_efforts), additive)


def _doubt_epics(efforts: dict[Item, Exact], children: dict[Item, list[Item]], read: Items, log: Log) -> None:
    """Where an epic's own estimate is well above its stories', the rest may not have been written down yet."""
    above = []
    for epic, own in efforts.items():
        stories = [child for child in children[epic] if not child.dropped]
        total = sum(story.effort or 0 for story in stories)
        if own >= _WELL_ABOVE * total > 0 and all(story.effort is not None for story in stories if story.done):
            above.append(f"{epic.id} ({read.efforts.unit().show(own)} against {decimal(total)})")
    if above:
        log.warn(f"These epics are estimated well above their stories, and only the stories count: {listing(above)}.")


def _is_additive(layout: Layout, options: Options) -> bool:
    """Tell whether a parent's effort leaves out its sub-tasks'. Jira's time does, but for its columns marked Σ."""
    headings, additive = [layout.columns[at] for at in layout.of("effort")], layout.tracker.additive
    own_time = additive and options.effort_unit == "s" and not any(one.field or "Σ" in one.text for one in headings)
    return bool(own_time) or any(heading.field in additive for heading in headings)


class _Families:
    """Decides, from the leaves up, which parents only group their children, and sums the estimates of the others."""

    def __init__(
        self, layout: Layout, items: Sequence[Item], children: dict[Item, list[Item]], *, additive: bool, whole: bool
    ) -> None:
        types = {item: folded(layout.first(item.row, "type")) for item in items}
        self._kind = {item: "story" if kind in layout.tracker.stories else kind for item, kind in types.items()}
        self._children = children
        # Without a parent column, an epic's stories may be in the file unmarked.
        kinds, marked = set(self._kind.values()), layout.of("parent") or any(children.values())
        self._unmarked = not marked and len(kinds) > 1 and not kinds <= WORDS["epics"]
        self._additive, self._whole = additive, whole
        self.groups: set[Item] = set()
        self._unsure: list[str] = []
        self._partial: list[str] = []
        self._guessed: list[str] = []

    def settle(self, item: Item) -> None:
        open_children = [child for child in self._children[item] if not child.done]
        estimated = [child for child in open_children if child.effort is not None]
        if self._only_groups(item, open_children, estimated):
            self.groups.add(item)
        elif self._unmarked and self._kind[item] in WORDS["bare_epics"] | WORDS["sub_tasks"]:
            self.groups.add(item)
            self._unsure.append(item.id)
        elif (not item.effort or self._additive) and 0 < len(estimated) < len(open_children):
            self._partial.append(item.id)
        if estimated and item not in self.groups and not any(self._known(one) for one in (item, *estimated)):
            self._guessed.append(item.id)
        if estimated and (item in self.groups or not item.effort):
            _sum_up(item, estimated)
        elif estimated and self._additive:
            _sum_up(item, [item, *estimated])

    def is_epic(self, item: Item) -> bool:
        kind, below = self._kind[item], {self._kind[child] for child in self._children[item]}
        # The parent of sub-tasks is a plain item, and the parent of stories an epic, whatever their types are called.
        above_stories = kind not in WORDS["stories"] and not below.isdisjoint(WORDS["stories"] | WORDS["epics"])
        return (kind in WORDS["epics"] or above_stories) and not below <= WORDS["sub_tasks"]

    def _only_groups(self, item: Item, open_children: list[Item], estimated: list[Item]) -> bool:
        epic = self.is_epic(item)
        if epic and not open_children:
            return True
        # Children that have estimates and values of their own can be chosen one by one, unless they are sub-tasks.
        rated = any(child.rated for child in open_children)
        unrated_family = (self._whole or not item.rated) and epic
        separate = (rated or unrated_family) and (epic or not any(self._kind[child] for child in open_children))
        return separate and (bool(estimated) or not item.effort)

    def _known(self, item: Item) -> bool:
        kind = self._kind[item]
        return not kind or is_type(kind)

    def describe(self, log: Log) -> None:
        if self._partial:
            log.warn(f"Some sub-tasks have no estimate, so these sums may be low: {listing(reversed(self._partial))}.")
        if self._guessed:
            cause = f"These are planned whole, since their types are not known: {listing(reversed(self._guessed))}."
            log.warn(cause, offer("To plan their children one by one", "columns.type", "null"))
        if self._unsure:
            unsure = listing(reversed(self._unsure))
            cause = f"No parent column shows what these epics and sub-tasks overlap, so they are left out: {unsure}."
            log.warn(cause, offer("If they overlap with no other row", "columns.type", "null"))


def _sum_up(item: Item, parts: Sequence[Item]) -> None:
    shares: dict[str, Exact] = {}
    for team, share in (entry for part in parts for entry in part.shares.items()):
        shares[team] = shares.get(team, 0) + share
    ranges = [part.range or (part.effort or 0,) * 3 for part in parts]
    item.range = tuple(map(sum, zip(*ranges, strict=True))) if any(part.range for part in parts) else None
    item.effort, item.shares = sum(part.effort or 0 for part in parts), shares
