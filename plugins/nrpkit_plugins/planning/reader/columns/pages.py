"""A table in several parts, each under a header of its own: pages, sections, or files."""

from collections import Counter
from collections.abc import Sequence

from nrpkit.toolkit import at_most, quoted
from nrpkit_plugins.planning.reader.cells import LOOKS_LIKE, is_figure
from nrpkit_plugins.planning.reader.columns.heading import Heading, loosely, read_heading
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import ROLE_OF
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.sources.sheet import MOST_CELLS, Row


def split_at_headers(layout: Layout) -> list[Layout]:
    known = set(map(str.lower, layout.header.cells)) - {""}
    pages = [layout]
    rows = layout.rows
    figures = [at for role in LOOKS_LIKE for at in (layout.of(role) or layout.hinted(role))[:1]]
    layout.rows = []
    for row in rows:
        repeated = len(known.intersection(map(str.lower, row.cells)))
        alike = repeated > 1 and repeated >= 0.6 * min(len(set(row.cells) - {""}), len(known))
        reworded = len(figures) > 1 and all(_is_heading(row.cell(at)) for at in figures) and _heads_both(row)
        if (alike or reworded) and not row.copied:
            pages.append(Layout.under(row, layout.sheet, layout.chosen))
        else:
            pages[-1].rows.append(row)
    return pages


def _is_heading(cell: str) -> bool:
    return cell[:1].isalpha() and _role(read_heading(cell)) is not None and not is_figure(cell)


def _heads_both(row: Row) -> bool:
    return {"effort", "value"} <= {_role(read_heading(cell)) for cell in row.cells} and not any(
        map(is_figure, row.cells)
    )


def _role(heading: Heading) -> str | None:
    return ROLE_OF.get(heading.field or heading.hint)


def set_slipped_rows_aside(layout: Layout, log: Log) -> None:
    """Refuse each row whose cells have slipped sideways. A separator at the end of every row is harmless."""
    width = len(layout.header.cells)
    separator = layout.sheet.separator
    widths = [len(row.cells) for row in layout.rows if sum(map(bool, row.cells)) > 1]
    is_table = len(layout.roles) > 1 or 2 * widths.count(width) > len(widths)
    if not (separator and is_table):
        return
    named = max((at for at, cell in enumerate(layout.header.cells) if cell), default=width) + 1
    allowed = max(width, min(widths) if len(widths) > 1 else 0)
    remedy = f"Put quotes around any text or number that holds a {quoted(separator)}."
    for at, row in enumerate(layout.rows):
        slipped = (any(row.cells[width:]) or len(row.cells) > allowed) and any(row.cells[1:]) and any(row.cells[:named])
        # A remark that happens to hold separators has no figures in it.
        if slipped and not (row.cells[0].startswith("#") and not any(cell[:1].isdigit() for cell in row.cells)):
            log.block(f"there are {len(row.cells)} cells, but the header has {width}. {remedy}", row=row.number)
            # As finished work it raises no further question, and links to it still find it.
            layout.rows[at] = row._replace(struck=True)


def join(pages: Sequence[Layout], log: Log) -> Layout:
    """Put pages under one header. Jira gives each page its own number of link and label columns."""
    if len(pages) == 1:
        return pages[0]
    columns: dict[tuple[str, int], int] = {}
    headings: dict[int, str] = {}
    rows: list[Row] = []
    for page in pages:
        seen: Counter[str] = Counter()
        target = []
        for heading in _in_the_words_of(pages[0], page):
            seen[key := loosely(heading)] += 1
            target.append(columns.setdefault((key, seen[key]), len(columns)))
            headings.setdefault(target[-1], heading)
        at_most(len(headings) * (len(rows) + len(page.rows)), MOST_CELLS, f"cells in {log.file}")
        rows += [_moved(row, target, len(headings)) for row in page.rows]
    joined = Layout.under(Row(pages[0].header.number, list(headings.values())), pages[0].sheet, pages[0].chosen)
    joined.rows = _without_overlap(rows, joined)
    log.note(f"{len(pages):,} pages or tables are read as one, with {len(joined.rows):,} rows.")
    return joined


def _in_the_words_of(first: Layout, page: Layout) -> list[str]:
    """Return a page's headings. "Activity" in the place of the first page's "Story" is the same column."""
    headings = list(page.header.cells)
    ours = set(map(loosely, headings))
    theirs = set(map(loosely, first.header.cells))
    new = [at for at, heading in enumerate(page.columns) if loosely(heading.text) not in theirs]
    for position, earlier in enumerate(first.columns):
        if loosely(earlier.text) in ours:
            continue
        same = [at for at in new if _says_the_same(earlier, page.columns[at])]
        if not same and _role(earlier) == "name" and position in new and not _role(page.columns[position]):
            same = [position]
        for at in same[:1]:
            headings[at] = earlier.text
            new.remove(at)
    return headings


def _says_the_same(one: Heading, other: Heading) -> bool:
    """Hours are not points, and a priority is not an amount of value."""
    role = _role(one)
    if role != _role(other) or one.owner != other.owner:
        return False
    if role == "effort":
        return one.unit == other.unit or {one.unit, other.unit} == {"points", None}
    return role in ("id", "name", "status") or (role == "value" and one.like_a_rank == other.like_a_rank)


def _moved(row: Row, target: list[int], width: int) -> Row:
    cells = [""] * width
    for column, cell in zip(target, row.cells, strict=False):
        cells[column] = cell
    return row._replace(cells=cells, copied=frozenset(target[at] for at in row.copied if at < len(target)))


def _without_overlap(rows: list[Row], layout: Layout) -> list[Row]:
    """Keep a row once where pages overlap. Without ids, equal rows may be different items."""
    if not layout.of("id"):
        return rows
    distinct: dict[tuple[str, ...], Row] = {}
    for row in rows:
        distinct.setdefault(tuple(filter(None, row.cells)), row)
    return list(distinct.values())
