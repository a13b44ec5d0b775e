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
    """Add a column with the priority or the size that labels give, as "priority::high" and "3 points" do.

    Tell whether any label gives one.
    """
    columns = layout.with_field("labels") or [at for at in layout.hinted("labels") if layout.filled(at)]
    if not columns:
        return False

    texts = [";".join(row.cell(at)[:1000] for at in columns) for row in layout.rows]
    named = [_named(text, role) for text in texts]
    named_or_bare = [figure or _bare(text, role) for figure, text in zip(named, texts, strict=True)]
    # A lone "critical" or "small" is a remark. Only on most of the rows are such labels a scale.
    on_most_rows = 2 * sum(map(bool, named_or_bare)) > len(texts)
    cells = named_or_bare if on_most_rows else named
    if not any(cells):
        return False

    field = _FIELDS[role]
    layout.add_column(f"{layout.label(columns[0])} ({field})", field, cells)
    layout.roles["labels"] = columns
    log.note(f"No column gives the {role}, so the labels that name a {field} do.")
    return True


def _labels(text: str) -> Iterator[str]:
    # Trello adds each label's colour in brackets.
    return (re.sub(r"\s*\(\w+\)$", "", label.strip()) for label in re.split(r"[,;|\n]", text) if len(label) < 40)


def _named(text: str, role: str) -> str:
    """Return the figure of the first label that also says what it is, as "size/M" does."""
    if role == "value":
        for found in _PRIORITY_LABEL.finditer(text):
            if not _denied(text[: found.start()]):
                return (found[1] or found[2]).strip()

    for label in _labels(text):
        for name, figure in _splits(label):
            if _names_role(name, role) and LOOKS_LIKE[role](figure):
                # The unit of "2 days" stays with it.
                has_unit = role == "effort" and label[0].isdigit() and LOOKS_LIKE[role](label)
                return label if has_unit else figure
    return ""


def _splits(label: str) -> Iterator[tuple[str, str]]:
    """Yield each way to cut a label into a name and a figure. Either may come first."""
    for gap in _GAP.finditer(label):
        left = label[: gap.start()]
        right = label[gap.end() :]
        yield left, right
        yield right, left


def _names_role(name: str, role: str) -> bool:
    field = read_heading(name).field
    return field in ("priority", "moscow") if role == "value" else ROLE_OF.get(field) == role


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
        filled = [cell for cell in row.cells if cell]
        if len(filled) == 1 and not row.priority:
            banner = priority_in(filled[0])
        found.append(row.priority or banner)
    if any(found):
        # The priority is not the row's own, so it makes no item of a total or a banner.
        layout.add_column("the headings above the rows", "priority", found, shared=True)
        log.note("No column gives the value, so the headings that name a priority do.")


def from_relations(layout: Layout) -> None:
    """Add link columns for cells such as Redmine's "Blocks #2, Related to #3", and Pivotal Tracker's blockers."""
    candidates = [*layout.with_field("relations"), *layout.with_field("blocker")]
    unused = set(layout.unused()) if candidates else set()
    columns = [at for at in candidates if at in unused]
    if not columns:
        return

    links_by_row = [[link for at in columns for link in _links(layout, row, at)] for row in layout.rows]
    for role in LINK_ROLES:
        cells = [";".join(id_ for kind, id_ in links if kind == role) for links in links_by_row]
        turned_off = role in layout.chosen and not layout.chosen[role]
        if any(cells) and not turned_off:
            layout.add_column(layout.label(columns[0]), role, cells)
    layout.roles["relations"] = columns


def _links(layout: Layout, row: Row, column: int) -> list[tuple[str | None, str]]:
    """Return the role and the id of each link in a cell. The role is None where its words are not known."""
    cell = row.cell(column)[:10_000]
    if layout.columns[column].field == "blocker":
        # The next column has the blocker's status.
        if folded(row.cell(column + 1)[:20]) in WORDS["done"]:
            return []
        return [("requires", id_) for id_ in re.findall(r"(?:#|/story/show/)(\d+)", cell)]

    links = []
    for part in cell.split(","):
        if found := _RELATION.fullmatch(part.strip()[:200]):
            words = folded(found[1])
            links.append((FIELD_OF.get(words) or HINTS.get(words), found[2]))
    return links
