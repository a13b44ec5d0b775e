"""Warnings about columns that are not used, though their cells look as if they bear on the plan."""

from collections.abc import Sequence
from typing import NamedTuple

from nrpkit.toolkit import listing, quoted
from nrpkit_plugins.planning.backlog import cells
from nrpkit_plugins.planning.backlog.dialects import LINK_ROLES, WORDS
from nrpkit_plugins.planning.backlog.headings import Heading
from nrpkit_plugins.planning.backlog.items import Item
from nrpkit_plugins.planning.backlog.layout import Layout
from nrpkit_plugins.planning.backlog.links import Directory
from nrpkit_plugins.planning.backlog.questions import (
    Log,
    Option,
    ask,
)
from nrpkit_plugins.planning.backlog.sheet import blank
from nrpkit_plugins.planning.backlog.status import finished, flag

_SAMPLE = 500


class _Doubt(NamedTuple):
    cause: str
    advice: str
    options: list[Option]


def _suggest(cause: str, condition: str, role: str, heading: Heading, rest: str = "", *more: Option) -> _Doubt:
    return _Doubt(cause, f" {condition}, add {{}}{rest}.", [Option(f"columns.{role}", heading.text), *more])


def warn_of_unused(layout: Layout, items: Sequence[Item], directory: Directory, log: Log) -> None:
    # Jira repeats a heading for each further link.
    by_heading: dict[str, list[int]] = {}
    for column in layout.unused():
        by_heading.setdefault(layout.header.cells[column] or f"(column {column + 1})", []).append(column)
    used = [column for role in (*LINK_ROLES, "parent") for column in layout.of(role)]
    read = {frozenset(pair) for pair in _mentions(items, used, directory)[0]} if by_heading else set()
    for heading, columns in by_heading.items():
        doubt = _as_links(layout, columns, items, directory, read)
        if doubt := doubt or _as_done(layout, columns[0]) or _as_value(layout, columns[0]):
            row = layout.filled(columns[0]) or layout.header
            cause = f"the column {quoted(heading)} {doubt.cause}"
            log.questions.append(ask(cause, doubt.advice, *doubt.options, place=f"Row {row.number}"))
    _warn_of_missing_pages(log)


def _mentions(
    items: Sequence[Item], columns: Sequence[int], directory: Directory
) -> tuple[list[tuple[Item, Item]], int]:
    """Return the pairs of an item and another that its cells name, and how many entries the cells have in all."""
    filled = (
        (item, cell) for item in items for at in columns if not blank(cell := item.row.cell(at)) and len(cell) < 500
    )
    listed = [
        (item, one) for _, (item, cell) in zip(range(_SAMPLE), filled, strict=False) for one in directory.split(cell)
    ]
    return [(item, one) for item, one in listed if isinstance(one, Item) and one is not item], len(listed)


def _as_links(
    layout: Layout, columns: list[int], items: Sequence[Item], directory: Directory, read: set[frozenset[Item]]
) -> _Doubt | None:
    heading, sample = layout.columns[columns[0]], layout.sample(columns[0])
    if heading.link_type in WORDS["unrelated"] or heading.field:
        return None
    numbers = all(map(str.isdigit, sample))
    mentions_epic = heading.mentions("bare_epics") and not numbers
    harmless = heading.mentions("harmless") if numbers else _harmless(heading)
    if harmless and not (heading.link_type or mentions_epic):
        return None
    # Some item has no prerequisite, so a small number in every row is something else.
    if numbers and len(sample) >= min(len(items), _SAMPLE) and max(map(len, sample)) < 4:
        return None
    pairs, entries = _mentions(items, columns, directory)
    keys = cells.mostly(sample, cells.KEY.fullmatch) and bool(pairs)
    if not (len(pairs) > entries / 2 or keys or (heading.link_type and pairs)):
        return None
    if all(frozenset(pair) in read or pair[0].done or pair[1].done for pair in pairs):
        return None
    if mentions_epic:
        return _suggest("seems to name parents but is not used.", "If it does", "parent", heading)
    seems = "has links without a fixed direction" if heading.link_type else "seems to list ids"
    others = "; for the reverse, use required_by, and for its parent, parent"
    return _suggest(f"{seems} but is not used.", "If they are what the row needs", "requires", heading, others)


def _as_done(layout: Layout, column: int) -> _Doubt | None:
    heading, words = layout.columns[column], list(dict.fromkeys(layout.sample(column)))
    if heading.field or not {"status", "done"}.isdisjoint(layout.chosen):
        return None
    settled = any(layout.filled(other) for role in ("status", "done") for other in layout.of(role))
    if settled and layout.tracker.name:
        return None
    # Without a status column, people write "Done" in their notes.
    noted = not settled and any(map(finished, words))
    if _harmless(heading) and not noted:
        return None
    flags = [flag(word) for word in words]
    suggestive = heading.mentions("done")
    if (None not in flags and any(flags) and (suggestive or not (settled or all(map(str.isdigit, words))))) or (
        suggestive and not settled and not all(map(cells.is_number, words))
    ):
        return _suggest("is not used.", "If it marks finished work", "done", heading)
    if len(words) > 12 or any(len(word) > 40 for word in words):
        return None
    if any(map(finished, words)):
        return _suggest("seems to hold statuses but is not used.", "If it does", "status", heading)
    repeats = 1 < len(words) < min(6, len(layout.sample(column))) and all(map(str.isalpha, (word[0] for word in words)))
    if repeats and not settled and _foreign(layout) and not cells.mostly(words, cells.KEY.fullmatch):
        cause, rest = f"has the words {listing(words)} and is not used.", " and name the finished ones with {}"
        return _suggest(cause, "If they are statuses", "status", heading, rest, Option("done", ["WORD"]))
    return None


def _harmless(heading: Heading) -> bool:
    """Tell whether a heading is known to have no bearing on the plan, as "Sprint" or "Related to" is."""
    words = [
        word for word in heading.words if len(word) > 2 and word not in ("name", "number", "fix", "custom", "field")
    ]
    return bool(words) and set(words) <= WORDS["harmless"]


def _foreign(layout: Layout) -> bool:
    """Tell whether the table is in a language that the dialects lack."""
    known = sum(bool(heading.field or _harmless(heading)) for heading in layout.columns)
    return 2 * known < len(layout.columns)


def _as_value(layout: Layout, column: int) -> _Doubt | None:
    heading, sample = layout.columns[column], layout.sample(column)
    if "value" in layout.chosen or layout.of("formula") or heading.field or heading.link_type:
        return None
    if heading.mentions("worth") and cells.mostly(sample, cells.like_value):
        return _suggest("looks like a value but is not used.", "To plan with it", "value", heading)
    return None


def _warn_of_missing_pages(log: Log) -> None:
    held = sum(page[0] for page in log.pages)
    claimed = max((page[1] for page in log.pages), default=0)
    ends = {page[2] for page in log.pages if isinstance(page[2], bool)}
    if claimed > held or ends == {False}:
        count = f"{held:,} of {claimed:,}" if claimed > held else f"only the first {held:,}"
        log.warn(f"This holds {count} items of the tracker's answer. Fetch the other pages, and name all the files.")
