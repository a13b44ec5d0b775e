"""Columns that were not read, though they seem to bear on the plan."""

import graphlib
from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from nrpkit.toolkit import listing, quoted
from nrpkit_plugins.planning.reader.cells import KEY, blank, finished, flag, is_number, is_prose, like_value, mostly
from nrpkit_plugins.planning.reader.columns.heading import Heading
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, WORDS
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option, offer
from nrpkit_plugins.planning.reader.scales import usual

Pairs = list[tuple[Item, Item]]

# Words that add nothing to a heading, as in "Sprint name".
_PADDING = ("name", "number", "fix", "custom", "field")
_MOST_STATUSES = 12
# Splitting prose at every word is slow, so it is read on only if this many of its first cells name some item.
_FIRST_CELLS = 20
_AS_LINKS = {
    "requires": "If they are what the row needs",
    "required_by": "If they need the row",
    "parent": "If it is the row's parent",
}


class _Doubt(NamedTuple):
    """What a column seems to be, in words that follow its name, and the offers to read it so."""

    finding: str
    offers: list[Offer]


def warn_of_unused(items: Items, log: Log) -> None:
    """Ask about each unused column that seems to hold links, statuses or values."""
    layout = items.layout
    fields = _unused_fields(layout)
    if not fields:
        return

    linked, _ = _mentions(items, layout.of_all(*LINK_ROLES, "parent"), most_cells=None)
    known_pairs = {frozenset(pair) for pair in linked}
    link_columns: list[int] = []
    for columns in fields:
        column = columns[0]
        doubt = _as_links(items, columns, known_pairs)
        if doubt:
            link_columns.append(column)
            doubt.offers.extend(_offers_of_all(layout, link_columns))
        else:
            doubt = _as_done(layout, column) or _as_value(layout, column)

        if doubt:
            row = layout.filled(column) or layout.header
            log.suggest(f"Row {row.number}: the column {quoted(layout.label(column))} {doubt.finding}.", *doubt.offers)


def _unused_fields(layout: Layout) -> list[list[int]]:
    """Group the unused columns. Jira repeats a heading for each further link, and those columns are one field."""
    fields: dict[str | int, list[int]] = {}
    for column in layout.unused():
        heading = layout.columns[column]
        key = heading.text if heading.link_type or heading.hint else column
        fields.setdefault(key, []).append(column)
    return list(fields.values())


def _mentions(items: Items, columns: Sequence[int], *, most_cells: int | None) -> tuple[Pairs, int]:
    """Return the pairs of an item and one that its cells name, and how many entries the cells have in all."""
    cells = ((item, item.row.cell(at)) for item in items.listed for at in columns)
    filled = ((item, cell) for item, cell in cells if not blank(cell) and len(cell) < 500)
    split = cache(items.directory.split)
    entries = [(item, entry) for item, cell in islice(filled, most_cells) for entry in split(cell)]
    pairs = [(item, entry) for item, entry in entries if isinstance(entry, Item)]
    return pairs, len(entries)


def _as_links(items: Items, columns: list[int], known_pairs: set[frozenset[Item]]) -> _Doubt | None:
    """Doubt a field that links open items which are not among the `known_pairs`, and add its pairs to those.

    Jira gives each link on both of its rows, and the user should be asked only once.
    """
    layout = items.layout
    heading = layout.columns[columns[0]]
    small_numbers = mostly(layout.sample(columns[0]), lambda cell: is_number(cell) and len(cell) < 4)
    roles = _link_roles(layout, heading, small_numbers=small_numbers)
    if not roles:
        return None

    pairs = _likely_links(items, columns, small_numbers=small_numbers)
    open_pairs = [(item, other) for item, other in pairs if not item.done and not other.done]
    if known_pairs.issuperset(map(frozenset, open_pairs)):
        return None
    known_pairs.update(map(frozenset, pairs))

    # An item has only one parent.
    some_name_several = len({item for item, _ in pairs}) < len(pairs)
    if some_name_several or heading.link_type:
        roles = [role for role in roles if role != "parent"]

    if roles == ["parent"]:
        finding = "seems to name parents but is not used"
    elif heading.link_type:
        finding = "has links without a fixed direction but is not used"
    else:
        finding = "seems to list ids but is not used"
    return _Doubt(finding, [Offer(_AS_LINKS[role], (layout.option(role, columns[0]),)) for role in roles])


def _likely_links(items: Items, columns: list[int], *, small_numbers: bool) -> Pairs:
    """Return the pairs that a field's cells name, or none if they seem to name items only by chance."""
    sample = items.layout.sample(columns[0])
    if is_prose(sample):
        first_pairs, _ = _mentions(items, columns, most_cells=_FIRST_CELLS)
        if not first_pairs:
            return []

    mentioned, entries = _mentions(items, columns, most_cells=SAMPLE)
    pairs = [(item, other) for item, other in mentioned if item is not other]
    if small_numbers:
        some_name_themselves = len(pairs) < len(mentioned)
        if some_name_themselves or not _could_be_links(items, columns, pairs):
            return []

    most_name_items = len(pairs) > entries / 2
    if most_name_items or mostly(sample, KEY.fullmatch) or items.layout.columns[columns[0]].link_type:
        return pairs
    return []


def _offers_of_all(layout: Layout, columns: list[int]) -> list[Offer]:
    """Offer several link columns at once. A key that is given twice keeps only its last value, so they need a list."""
    if len(columns) < 2 or layout.chosen.get("requires"):
        return []
    names = tuple(str(layout.option("requires", at).value) for at in columns)
    return [offer(f"If all of {layout.headings(columns)} are what the row needs", "columns.requires", names)]


def _link_roles(layout: Layout, heading: Heading, *, small_numbers: bool) -> list[str]:
    """Return what a column of ids could be, going by its heading."""
    if heading.link_type in WORDS["unrelated"] or heading.field:
        return []
    parent = [] if layout.has_filled("parent") else ["parent"]
    if heading.hint == "parent" or (heading.mentions("bare_epics") and not small_numbers):
        return parent
    if heading.hint in _AS_LINKS:
        return [heading.hint]

    # Small numbers are weak evidence, so one word that we know is enough to explain them.
    partly_known = heading.mentions("harmless") or bool(heading.hint)
    explained = partly_known if small_numbers else _harmless(heading)
    if explained and not heading.link_type:
        return []
    return ["requires", "required_by", *parent]


def _could_be_links(items: Items, columns: list[int], pairs: Pairs) -> bool:
    """Small numbers fit ids by chance. As links, they leave some item without one, and run in no circle."""
    # A figure that is worked out from the effort and the value has gaps too, but only where they have.
    figures = {item: (item.effort is not None) + item.rated for item in items.listed}
    most = max(figures.values())
    complete = [item for item, count in figures.items() if item.done or count == most]
    if all(any(is_number(item.row.cell(at)) for at in columns) for item in complete):
        return False
    return not _has_circle(pairs)


def _has_circle(pairs: Pairs) -> bool:
    order: graphlib.TopologicalSorter[Item] = graphlib.TopologicalSorter()
    for pair in pairs:
        order.add(*pair)
    try:
        order.prepare()
    except graphlib.CycleError:
        return True
    return False


def _as_done(layout: Layout, column: int) -> _Doubt | None:
    """Doubt a column that may mark finished work, by ticks or by statuses."""
    heading = layout.columns[column]
    if heading.field or "status" in layout.chosen or "done" in layout.chosen:
        return None

    words = list(dict.fromkeys(layout.sample(column)))
    are_ticks = all(flag(word) is not None for word in words)
    headed_done = heading.mentions("done") or heading.hint == "done"
    if _shows_finished_work(layout):
        marks_done = are_ticks and headed_done and not layout.tracker.name
    elif are_ticks:
        marks_done = headed_done or _unexplained_ticks(layout, column)
    elif headed_done and not mostly(words, is_number):
        marks_done = True
    else:
        return _as_statuses(layout, column, words)

    if not marks_done:
        return None
    return _Doubt("is not used", [Offer("If it marks finished work", (layout.option("done", column),))])


def _shows_finished_work(layout: Layout) -> bool:
    """Tell whether the columns that are read already say which items are finished."""
    statuses = {cell for at in layout.of("status") for cell in layout.sample(at)}
    return layout.has_filled("done") or any(finished(status) is not None for status in statuses)


def _as_statuses(layout: Layout, column: int, words: list[str]) -> _Doubt | None:
    heading = layout.columns[column]
    option = layout.option("status", column)
    if any(map(finished, words)):
        # Without a status column, people write "Done" in their notes. The other notes are no statuses to ask about.
        are_notes = heading.mentions("harmless") or len(words) > _MOST_STATUSES
        options = (option, Option("done", ())) if are_notes else (option,)
        return _Doubt("seems to hold statuses but is not used", [Offer("If it does", options)])

    if layout.has_filled("status") or _harmless(heading):
        return None
    if _is_foreign(layout) and _few_words(layout, column):
        return _Doubt(f"has the words {listing(words)} and is not used", [Offer("If they are statuses", (option,))])
    return None


def _unexplained_ticks(layout: Layout, column: int) -> bool:
    """Yes and no may be about anything. They are doubted only under a heading that may be in another language."""
    heading = layout.columns[column]
    words = set(layout.sample(column))
    if heading.hint or heading.mentions("harmless") or all(map(str.isdigit, words)):
        return False
    check_boxes = not any(word.isalpha() and word.lower() not in ("true", "false", "x") for word in words)
    return _is_foreign(layout) or (check_boxes and len(heading.words) < 2)


def _is_foreign(layout: Layout) -> bool:
    """Where most headings are not known, the table is in a language that the dialects lack."""
    headings = [heading for heading in layout.columns if heading.text]
    known = [heading for heading in headings if heading.field or heading.hint or heading.mentions("harmless")]
    return not known or 2 * len(known) < len(headings)


def _few_words(layout: Layout, column: int) -> bool:
    """Tell whether a column repeats two to five short words, which are no keys, priorities or sizes."""
    sample = layout.sample(column)
    words = set(sample)
    if not 1 < len(words) < min(6, len(sample)):
        return False
    short_words = all(word[0].isalpha() and len(word) <= 40 for word in words)
    on_a_scale = mostly(sample, lambda cell: usual("value", cell) or usual("effort", cell))
    return short_words and not on_a_scale and not mostly(sample, KEY.fullmatch)


def _harmless(heading: Heading) -> bool:
    """Tell whether a heading is known to have no bearing on the plan, as "Sprint" or "Related to" is."""
    words = [word for word in heading.words if len(word) > 2 and word not in _PADDING]
    return bool(words) and set(words) <= WORDS["harmless"]


def _as_value(layout: Layout, column: int) -> _Doubt | None:
    """Doubt a column that looks like a value, beside the one that is read."""
    if "value" in layout.chosen or layout.of("formula"):
        return None
    # Where there is no value at all, the refusal offers the column.
    if not layout.has_filled("value"):
        return None

    heading = layout.columns[column]
    if heading.field or heading.link_type or heading.hinted_role not in ("value", ""):
        return None
    if heading.like_a_value and mostly(layout.sample(column), like_value):
        return _Doubt(
            "looks like a value but is not used", [Offer("To plan with it", (layout.option("value", column),))]
        )
    return None
