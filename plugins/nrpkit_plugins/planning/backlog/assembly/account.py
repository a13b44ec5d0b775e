"""The account of the columns: which were read, and which were not though they seem to bear on the plan."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from nrpkit.toolkit import listing, quoted
from nrpkit_plugins.planning.backlog.cells import KEY, blank, finished, flag, is_number, like_value, mostly
from nrpkit_plugins.planning.backlog.columns.heading import Heading
from nrpkit_plugins.planning.backlog.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.backlog.dialects import FIELDS, LINK_ROLES, WORDS
from nrpkit_plugins.planning.backlog.items import Items
from nrpkit_plugins.planning.backlog.items.item import Item
from nrpkit_plugins.planning.backlog.questions import Log, Option, Question, ask
from nrpkit_plugins.planning.backlog.sources.sheet import Paging

_PADDING = ("name", "number", "fix", "custom", "field")


def describe_columns(layout: Layout, log: Log) -> None:
    sources = {"name": layout.headings(layout.of("caption"))} if layout.of("caption") else {}
    sources |= {role: layout.headings(layout.of(role)) for role in FIELDS if layout.of(role)}
    read = [source if source.split(":")[0] == role else f"{role} from {source}" for role, source in sources.items()]
    place = [f"{layout.tracker.name} export"] if layout.tracker.name else []
    if layout.sheet.name and not layout.sheet.section:
        place.append(f"sheet {quoted(layout.sheet.name)}")
    if layout.header.number:
        place.append(f"row {layout.header.number}")
    lines = [f"Columns ({', '.join(place)}): {'; '.join(read)}."]
    if unused := layout.unused():
        lines.append(f"Columns not used: {layout.headings(unused)}.")
    log.notes[:0] = map(Question, lines)


def warn_of_unused(items: Items, log: Log) -> None:
    layout = items.layout
    # Jira repeats a heading for each further link.
    by_heading: dict[str, list[int]] = {}
    for column in layout.unused():
        by_heading.setdefault(layout.header.cells[column] or f"(column {column + 1})", []).append(column)
    used = layout.of_all(*LINK_ROLES, "parent")
    read = {frozenset(pair) for pair in _mentions(items, used)[0]} if by_heading else set()
    for heading, columns in by_heading.items():
        doubt = _as_links(items, columns, read)
        if doubt := doubt or _as_done(layout, columns[0]) or _as_value(layout, columns[0]):
            row, subject = layout.filled(columns[0]) or layout.header, f"the column {quoted(heading)} "
            doubt = replace(doubt, text=subject + doubt.text, wording=subject + doubt.wording)
            log.questions.append(replace(doubt, place=f"Row {row.number}"))


def _suggest(cause: str, condition: str, role: str, heading: Heading, rest: str = "", *more: Option) -> Question:
    return ask(cause, f" {condition}, add {{}}{rest}.", Option(f"columns.{role}", heading.text), *more)


def _mentions(items: Items, columns: Sequence[int]) -> tuple[list[tuple[Item, Item]], int]:
    """Return the pairs of an item and another that its cells name, and how many entries the cells have in all."""
    every = ((item, item.row.cell(at)) for item in items.listed for at in columns)
    filled = ((item, cell) for item, cell in every if not blank(cell) and len(cell) < 500)
    listed = [(item, one) for item, cell in islice(filled, SAMPLE) for one in items.directory.split(cell)]
    return [(item, one) for item, one in listed if isinstance(one, Item) and one is not item], len(listed)


def _as_links(items: Items, columns: list[int], read: set[frozenset[Item]]) -> Question | None:
    heading, sample = items.layout.columns[columns[0]], items.layout.sample(columns[0])
    if heading.link_type in WORDS["unrelated"] or heading.field:
        return None
    numbers = all(map(str.isdigit, sample))
    mentions_epic = heading.mentions("bare_epics") and not numbers
    harmless = heading.mentions("harmless") if numbers else _harmless(heading)
    if harmless and not (heading.link_type or mentions_epic):
        return None
    # Some item has no prerequisite, so a small number in every row is something else.
    if numbers and len(sample) >= min(len(items.listed), SAMPLE) and max(map(len, sample)) < 4:
        return None
    pairs, entries = _mentions(items, columns)
    keys = mostly(sample, KEY.fullmatch) and bool(pairs)
    if not (len(pairs) > entries / 2 or keys or (heading.link_type and pairs)):
        return None
    if all(frozenset(pair) in read or pair[0].done or pair[1].done for pair in pairs):
        return None
    if mentions_epic:
        return _suggest("seems to name parents but is not used.", "If it does", "parent", heading)
    seems = "has links without a fixed direction" if heading.link_type else "seems to list ids"
    others = "; for the reverse, use required_by, and for its parent, parent"
    return _suggest(f"{seems} but is not used.", "If they are what the row needs", "requires", heading, others)


def _as_done(layout: Layout, column: int) -> Question | None:
    heading, words = layout.columns[column], list(dict.fromkeys(layout.sample(column)))
    if heading.field or not {"status", "done"}.isdisjoint(layout.chosen):
        return None
    settled = any(map(layout.filled, layout.of_all("status", "done")))
    if settled and layout.tracker.name:
        return None
    # Without a status column, people write "Done" in their notes.
    noted = not settled and any(map(finished, words))
    if _harmless(heading) and not noted:
        return None
    flags = [flag(word) for word in words]
    suggestive = heading.mentions("done")
    ticks = None not in flags and any(flags) and (suggestive or not (settled or all(map(str.isdigit, words))))
    if ticks or (suggestive and not settled and not all(map(is_number, words))):
        return _suggest("is not used.", "If it marks finished work", "done", heading)
    if len(words) > 12 or any(len(word) > 40 for word in words):
        return None
    if any(map(finished, words)):
        return _suggest("seems to hold statuses but is not used.", "If it does", "status", heading)
    repeats = 1 < len(words) < min(6, len(layout.sample(column))) and all(map(str.isalpha, (word[0] for word in words)))
    # Where most headings are not known, the table is in a language that the dialects lack.
    foreign = 2 * sum(bool(one.field or _harmless(one)) for one in layout.columns) < len(layout.columns)
    if repeats and foreign and not settled and not mostly(words, KEY.fullmatch):
        cause, rest = f"has the words {listing(words)} and is not used.", " and name the finished ones with {}"
        return _suggest(cause, "If they are statuses", "status", heading, rest, Option("done", ["WORD"]))
    return None


def _harmless(heading: Heading) -> bool:
    """Tell whether a heading is known to have no bearing on the plan, as "Sprint" or "Related to" is."""
    words = [word for word in heading.words if len(word) > 2 and word not in _PADDING]
    return bool(words) and set(words) <= WORDS["harmless"]


def _as_value(layout: Layout, column: int) -> Question | None:
    heading, sample = layout.columns[column], layout.sample(column)
    if "value" in layout.chosen or layout.of("formula") or heading.field or heading.link_type:
        return None
    if heading.mentions("worth") and mostly(sample, like_value):
        return _suggest("looks like a value but is not used.", "To plan with it", "value", heading)
    return None


def warn_of_missing_pages(answers: Sequence[Paging], log: Log) -> None:
    held = sum(answer.held for answer in answers)
    claimed = max((answer.claimed for answer in answers), default=0)
    ends = {answer.last for answer in answers if isinstance(answer.last, bool)}
    if claimed > held or ends == {False}:
        count = f"{held:,} of {claimed:,}" if claimed > held else f"only the first {held:,}"
        log.warn(f"This holds {count} items of the tracker's answer. Fetch the other pages, and name all the files.")
