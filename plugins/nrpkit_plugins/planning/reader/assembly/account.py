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
    read = []
    for role, headings in _headings_by_role(layout, rank).items():
        # A heading such as "effort" or "value:sales" says its role itself.
        says_its_role = headings.split(":")[0] == role
        read.append(headings if says_its_role else f"{role} from {headings}")

    lines = [f"Columns ({_header_place(layout)}): {'; '.join(read)}."]
    if unused := [column for column in layout.unused() if column != rank]:
        lines.append(f"Columns not used: {layout.headings(unused)}.")
    log.notes[:0] = lines


def _headings_by_role(layout: Layout, rank: int | None) -> dict[str, str]:
    headings = {}
    if layout.of("caption"):
        headings["name"] = layout.headings(layout.of("caption"))
    for role in FIELDS:
        if layout.of(role):
            headings[role] = layout.headings(layout.of(role))
    if rank is not None:
        headings["rank"] = layout.label(rank)
    return headings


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
