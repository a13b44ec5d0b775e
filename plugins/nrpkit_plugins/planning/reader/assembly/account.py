"""What the user is told of the file as a whole: which columns were read, and whether pages are missing."""

from collections.abc import Sequence

from nrpkit.toolkit import quoted
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import rank_column
from nrpkit_plugins.planning.reader.dialects import FIELDS
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.sources.sheet import Paging


def describe_columns(layout: Layout, log: Log) -> None:
    """Put the columns that were read, and those that were not, at the top of the notes."""
    rank = rank_column(layout)
    read = [_role_and_source(layout, role, columns) for role, columns in _columns_by_role(layout, rank).items()]

    lines = [f"Columns ({_header_place(layout)}): {'; '.join(read)}."]
    if unused := [column for column in layout.unused() if column != rank]:
        lines.append(f"Columns not used: {layout.headings(unused)}.")
    log.notes[:0] = lines


def _columns_by_role(layout: Layout, rank: int | None) -> dict[str, list[int]]:
    columns = {}
    if layout.of("caption"):
        columns["name"] = layout.of("caption")
    for role in FIELDS:
        if layout.of(role):
            columns[role] = layout.of(role)
    if rank is not None:
        columns["rank"] = [rank]
    return columns


def _role_and_source(layout: Layout, role: str, columns: list[int]) -> str:
    """Word it as "effort from Points". A heading such as "effort" or "value:sales" says its role itself."""
    labels = [layout.label(column) for column in columns]
    if set(labels) == {role} or labels[0].startswith(f"{role}:"):
        return layout.headings(columns)
    return f"{role} from {layout.headings(columns)}"


def _header_place(layout: Layout) -> str:
    """Say where the header is, as in "Jira export, row 1"."""
    parts = []
    if layout.tracker.name:
        parts.append(f"{layout.tracker.name} export")
    if layout.sheet.name and not layout.sheet.section:
        parts.append(f"sheet {quoted(layout.sheet.name)}")
    if layout.header.number:
        parts.append(f"row {layout.header.number}")
    return ", ".join(parts)


def warn_of_missing_pages(answers: Sequence[Paging], log: Log) -> None:
    held = sum(answer.held for answer in answers)
    claimed = max((answer.claimed for answer in answers), default=0)
    says_last = {answer.last for answer in answers if isinstance(answer.last, bool)}
    last_page_missing = says_last == {False}
    if claimed > held or last_page_missing:
        count = f"{held:,} of {claimed:,}" if claimed > held else f"only the first {held:,}"
        log.warn(f"This holds {count} items of the tracker's answer. Fetch the other pages, and name all the files.")
