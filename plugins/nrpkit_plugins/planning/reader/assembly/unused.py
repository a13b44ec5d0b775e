"""Columns that were not read, though they seem to bear on the plan."""

import graphlib
from collections.abc import Sequence
from functools import cache
from itertools import islice

from nrpkit.toolkit import listing, quoted
from nrpkit_plugins.planning.reader.cells import KEY, blank, finished, flag, is_number, is_prose, like_value, mostly
from nrpkit_plugins.planning.reader.columns.heading import Heading
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, ROLE_OF, WORDS
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option, offer
from nrpkit_plugins.planning.reader.scales import usual

Pairs = list[tuple[Item, Item]]
# What a column seems to be, and the offers to read it so.
Doubt = tuple[str, list[Offer]]

_PADDING = ("name", "number", "fix", "custom", "field")
_MOST_STATUSES, _GLANCE = 12, 20
_AS_LINKS = {
    "requires": "If they are what the row needs",
    "required_by": "If they need the row",
    "parent": "If it is the row's parent",
}


def warn_of_unused(items: Items, log: Log) -> None:
    layout = items.layout
    # Jira repeats a heading for each further link.
    by_heading: dict[str | int, list[int]] = {}
    for column in layout.unused():
        heading = layout.columns[column]
        by_heading.setdefault(heading.text if heading.link_type or heading.hint else column, []).append(column)
    used = layout.of_all(*LINK_ROLES, "parent")
    read = {frozenset(pair) for pair in _mentions(items, used, None)[0]} if by_heading else set()
    linking: list[int] = []
    for columns in by_heading.values():
        if doubt := _as_links(items, columns, read):
            linking.append(columns[0])
            doubt[1].extend(_together(layout, linking))
        if doubt := doubt or _as_done(layout, columns[0]) or _as_value(layout, columns[0]):
            row = layout.filled(columns[0]) or layout.header
            log.suggest(f"Row {row.number}: the column {quoted(layout.label(columns[0]))} {doubt[0]}.", *doubt[1])


def _mentions(items: Items, columns: Sequence[int], most: int | None) -> tuple[Pairs, int]:
    """Return the pairs of an item and one that its cells name, and how many entries the cells have in all."""
    every = ((item, item.row.cell(at)) for item in items.listed for at in columns)
    filled = islice(((item, cell) for item, cell in every if not blank(cell) and len(cell) < 500), most)
    split = cache(items.directory.split)
    listed = [(item, one) for item, cell in filled for one in split(cell)]
    return [(item, one) for item, one in listed if isinstance(one, Item)], len(listed)


def _as_links(items: Items, columns: list[int], read: set[frozenset[Item]]) -> Doubt | None:
    """`read` has the pairs that are linked or were asked about. Jira gives each link on both of its rows."""
    layout = items.layout
    heading, sample = layout.columns[columns[0]], layout.sample(columns[0])
    numbers = mostly(sample, lambda cell: is_number(cell) and len(cell) < 4)
    roles = _link_roles(layout, heading, numbers=numbers)
    # Splitting prose at every word is slow, so its first cells must show some promise.
    if not roles or (is_prose(sample) and not _mentions(items, columns, _GLANCE)[0]):
        return None
    named, entries = _mentions(items, columns, SAMPLE)
    pairs = [(item, other) for item, other in named if item is not other]
    if numbers and not (pairs == named and _could_be_links(items, columns, pairs)):
        return None
    keys = mostly(sample, KEY.fullmatch) and bool(pairs)
    if not (len(pairs) > entries / 2 or keys or (heading.link_type and pairs)):
        return None
    if all(frozenset(pair) in read or pair[0].done or pair[1].done for pair in pairs):
        return None
    read.update(map(frozenset, pairs))
    if len({item for item, _ in pairs}) < len(pairs) or heading.link_type:
        roles = [role for role in roles if role != "parent"]
    seems = "has links without a fixed direction" if heading.link_type else "seems to list ids"
    offers = [Offer(_AS_LINKS[role], (layout.option(role, columns[0]),)) for role in roles]
    return f"{'seems to name parents' if roles == ['parent'] else seems} but is not used", offers


def _together(layout: Layout, columns: list[int]) -> list[Offer]:
    """A key that is given twice keeps only its last value, so several columns need a list."""
    if len(columns) < 2 or layout.chosen.get("requires"):
        return []
    names = tuple(str(layout.option("requires", at).value) for at in columns)
    return [offer(f"If all of {layout.headings(columns)} are what the row needs", "columns.requires", names)]


def _link_roles(layout: Layout, heading: Heading, *, numbers: bool) -> list[str]:
    """Return what a column of ids could be, going by its heading."""
    parent = [] if any(map(layout.filled, layout.of("parent"))) else ["parent"]
    if heading.link_type in WORDS["unrelated"] or heading.field:
        return []
    if heading.hint == "parent" or (heading.mentions("bare_epics") and not numbers):
        return parent
    if heading.hint in _AS_LINKS:
        return [heading.hint]
    harmless = heading.mentions("harmless") or bool(heading.hint) if numbers else _harmless(heading)
    return [] if harmless and not heading.link_type else ["requires", "required_by", *parent]


def _could_be_links(items: Items, columns: list[int], pairs: Pairs) -> bool:
    """Small numbers fit ids by chance. As links, they leave some item without one, and run in no circle."""
    # A figure that is worked out from the effort and the value has gaps too, but only where they have.
    figures = {item: (item.effort is not None) + item.rated for item in items.listed}
    most = max(figures.values())
    whole = (item for item, count in figures.items() if item.done or count == most)
    if all(any(is_number(item.row.cell(at)) for at in columns) for item in whole):
        return False
    order: graphlib.TopologicalSorter[Item] = graphlib.TopologicalSorter()
    for pair in pairs:
        order.add(*pair)
    try:
        order.prepare()
    except graphlib.CycleError:
        return False
    return True


def _as_done(layout: Layout, column: int) -> Doubt | None:
    heading, words = layout.columns[column], list(dict.fromkeys(layout.sample(column)))
    if heading.field or not {"status", "done"}.isdisjoint(layout.chosen):
        return None
    as_done = "is not used", [Offer("If it marks finished work", (layout.option("done", column),))]
    ticks, suggestive = None not in map(flag, words), heading.mentions("done") or heading.hint == "done"
    statuses = [cell for at in layout.of("status") for cell in set(layout.sample(at))]
    if any(map(layout.filled, layout.of("done"))) or any(finished(status) is not None for status in statuses):
        return as_done if ticks and suggestive and not layout.tracker.name else None
    if (ticks and (suggestive or _unexplained_ticks(layout, column))) or (suggestive and not mostly(words, is_number)):
        return as_done
    option = layout.option("status", column)
    if any(map(finished, words)) and not ticks:
        # Without a status column, people write "Done" in their notes. The other notes are no statuses to ask about.
        notes = heading.mentions("harmless") or len(words) > _MOST_STATUSES
        options = (option, Option("done", ())) if notes else (option,)
        return "seems to hold statuses but is not used", [Offer("If it does", options)]
    if not (ticks or statuses or _harmless(heading)) and _is_foreign(layout) and _few_words(layout, column):
        return f"has the words {listing(words)} and is not used", [Offer("If they are statuses", (option,))]
    return None


def _unexplained_ticks(layout: Layout, column: int) -> bool:
    """Yes and no may be about anything. They are doubted only under a heading that may be in another language."""
    heading, words = layout.columns[column], set(layout.sample(column))
    if heading.hint or heading.mentions("harmless") or all(map(str.isdigit, words)):
        return False
    check_boxes = not any(word.isalpha() and word.lower() not in ("true", "false", "x") for word in words)
    return _is_foreign(layout) or (check_boxes and len(heading.words) < 2)


def _is_foreign(layout: Layout) -> bool:
    """Where most headings are not known, the table is in a language that the dialects lack."""
    known = [one for one in layout.columns if one.field or one.hint or one.mentions("harmless")]
    return 2 * len(known) < sum(bool(one.text) for one in layout.columns) or not known


def _few_words(layout: Layout, column: int) -> bool:
    sample = layout.sample(column)
    words = set(sample)
    worded = all(word[0].isalpha() and len(word) <= 40 for word in words) and not mostly(sample, KEY.fullmatch)
    on_a_scale = mostly(sample, lambda cell: usual("value", cell) or usual("effort", cell))
    return 1 < len(words) < min(6, len(sample)) and worded and not on_a_scale


def _harmless(heading: Heading) -> bool:
    """Tell whether a heading is known to have no bearing on the plan, as "Sprint" or "Related to" is."""
    words = [word for word in heading.words if len(word) > 2 and word not in _PADDING]
    return bool(words) and set(words) <= WORDS["harmless"]


def _as_value(layout: Layout, column: int) -> Doubt | None:
    heading, sample = layout.columns[column], layout.sample(column)
    if "value" in layout.chosen or layout.of("formula") or heading.field or heading.link_type:
        return None
    # Where there is no value at all, the refusal offers the column.
    if not any(map(layout.filled, layout.of("value"))) or ROLE_OF.get(heading.hint, heading.hint) not in ("value", ""):
        return None
    if heading.mentions("worth") and not heading.mentions("aside") and mostly(sample, like_value):
        return "looks like a value but is not used", [Offer("To plan with it", (layout.option("value", column),))]
    return None
