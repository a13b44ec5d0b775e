"""The account of a reading: which columns were read, and whether the file is all there."""

from collections.abc import Sequence

from nrpkit.toolkit import quoted
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import rank_column
from nrpkit_plugins.planning.reader.dialects import FIELDS
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.sources.sheet import Paging


def describe_columns(layout: Layout, log: Log) -> None:
    sources = {"name": layout.headings(layout.of("caption"))} if layout.of("caption") else {}
    sources |= {role: layout.headings(layout.of(role)) for role in FIELDS if layout.of(role)}
    sources |= {} if (rank := rank_column(layout)) is None else {"rank": layout.label(rank)}
    read = [source if source.split(":")[0] == role else f"{role} from {source}" for role, source in sources.items()]
    place = [f"{layout.tracker.name} export"] if layout.tracker.name else []
    if layout.sheet.name and not layout.sheet.section:
        place.append(f"sheet {quoted(layout.sheet.name)}")
    if layout.header.number:
        place.append(f"row {layout.header.number}")
    lines = [f"Columns ({', '.join(place)}): {'; '.join(read)}."]
    if unused := [column for column in layout.unused() if column != rank]:
        lines.append(f"Columns not used: {layout.headings(unused)}.")
    log.notes[:0] = lines


def warn_of_missing_pages(answers: Sequence[Paging], log: Log) -> None:
    held = sum(answer.held for answer in answers)
    claimed = max((answer.claimed for answer in answers), default=0)
    ends = {answer.last for answer in answers if isinstance(answer.last, bool)}
    if claimed > held or ends == {False}:
        count = f"{held:,} of {claimed:,}" if claimed > held else f"only the first {held:,}"
        log.warn(f"This holds {count} items of the tracker's answer. Fetch the other pages, and name all the files.")
