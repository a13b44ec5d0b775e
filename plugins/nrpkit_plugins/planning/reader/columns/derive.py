"""Columns that are worked out from others: from labels, from the headings above rows, and from worded relations."""

import re
from collections.abc import Iterator

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.cells import LOOKS_LIKE, priority_in
from nrpkit_plugins.planning.reader.columns.heading import read_heading
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import FIELD_OF, HINTS, LINK_ROLES, ROLE_OF, WORDS
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.scales import usual
from nrpkit_plugins.planning.reader.sources.sheet import Row

_PRIORITY_LABEL = re.compile(r"(?:priority|prio)\s*(?:::?|/|-)\s*([^,;]+)|\b(P[0-4])\b", re.IGNORECASE)
_GAP = re.compile(r"\s*(?:::?|[/=_-])\s*|\s+")
_RELATION = re.compile(r"([^\W\d_][^#,(]*?)\s*(?:\([^()]*\)\s*)?#(\d+)")
_FIELDS = {"value": "priority", "effort": "size"}


def from_labels(layout: Layout, role: str, log: Log) -> bool:
    """Add a column with the priority or the size that labels give, as "priority::high" and "3 points" do."""
    columns = layout.with_field("labels") or list(filter(layout.filled, layout.hinted("labels")))
    labels = [";".join(row.cell(at)[:1000] for at in columns) for row in layout.rows] if columns else []
    found = [_named(text, role) for text in labels]
    bare = [named or _bare(text, role) for named, text in zip(found, labels, strict=True)]
    # A lone "critical" or "small" is a remark. Only on most of the rows are such labels a scale.
    if 2 * sum(map(bool, bare)) > len(bare):
        found = bare
    if any(found):
        layout.add_column(f"{layout.label(columns[0])} ({_FIELDS[role]})", _FIELDS[role], found)
        layout.roles["labels"] = columns
        log.note(f"No column gives the {role}, so the labels that name a {_FIELDS[role]} do.")
    return any(found)


def _labels(text: str) -> Iterator[str]:
    # Trello adds each label's colour in brackets.
    return (re.sub(r"\s*\(\w+\)$", "", label.strip()) for label in re.split(r"[,;|\n]", text) if len(label) < 40)


def _named(text: str, role: str) -> str:
    """Return the figure of a label that also says what it is, before or after it."""
    for found in _PRIORITY_LABEL.finditer(text) if role == "value" else ():
        if not _denied(text[: found.start()]):
            return (found[1] or found[2]).strip()
    for label in _labels(text):
        for gap in _GAP.finditer(label):
            ends = label[: gap.start()], label[gap.end() :]
            for name, figure in (ends, ends[::-1]):
                field = read_heading(name).field
                fits = field in ("priority", "moscow") if role == "value" else ROLE_OF.get(field) == role
                if fits and LOOKS_LIKE[role](figure):
                    # The unit of "2 days" stays with it.
                    return label if label[0].isdigit() and role == "effort" and LOOKS_LIKE[role](label) else figure
    return ""


def _denied(before: str) -> bool:
    """Tell whether the word before a priority takes it back, as in "not-p0" and "was P1"."""
    last = re.search(r"(\w+)[ :/-]+$", before[-20:])
    return last is not None and folded(last[1]) in WORDS["negations"] | WORDS["former"]


def _bare(text: str, role: str) -> str:
    """Return a label that is only a word of the scale. "High" is a size too, but is taken for a priority."""
    worded = (label for label in _labels(text) if usual(role, label) is not None)
    return next((label for label in worded if role == "value" or usual("value", label) is None), "")


def from_headings(layout: Layout, log: Log) -> None:
    """Add a column with the priority that the heading of each row's table gives, or the banner above the row."""
    found = []
    banner = ""
    for row in layout.rows:
        if len(filled := list(filter(None, row.cells))) == 1 and not row.priority:
            banner = priority_in(filled[0])
        found.append(row.priority or banner)
    if any(found):
        # The priority is not the row's own, so it makes no item of a total or a banner.
        layout.add_column("the headings above the rows", "priority", found, shared=True)
        log.note("No column gives the value, so the headings that name a priority do.")


def from_relations(layout: Layout) -> None:
    """Add link columns for cells such as Redmine's "Blocks #2, Related to #3", and Pivotal Tracker's blockers."""
    relations = layout.with_field("relations")
    blockers = layout.with_field("blocker")
    free = set(layout.unused()) if relations or blockers else set()
    if not (columns := [at for at in (*relations, *blockers) if at in free]):
        return
    links = [[link for at in columns for link in _links(row, at, at in blockers)] for row in layout.rows]
    for role in LINK_ROLES:
        cells = [";".join(id_ for kind, id_ in own if kind == role) for own in links]
        if any(cells) and layout.chosen.get(role, True):
            layout.add_column(layout.label(columns[0]), role, cells)
    layout.roles["relations"] = columns


def _links(row: Row, column: int, is_blocker: bool) -> list[tuple[str | None, str]]:
    cell = row.cell(column)[:10_000]
    if is_blocker:
        # The next column has the blocker's status.
        lapsed = folded(row.cell(column + 1)[:20]) in WORDS["done"]
        return [] if lapsed else [("requires", id_) for id_ in re.findall(r"(?:#|/story/show/)(\d+)", cell)]
    worded = (found for part in cell.split(",") if (found := _RELATION.fullmatch(part.strip()[:200])))
    return [(FIELD_OF.get(folded(found[1])) or HINTS.get(folded(found[1])), found[2]) for found in worded]
