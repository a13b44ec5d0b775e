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
    """Begin a new page at each row that repeats the header, in the same words or in others."""
    headings = {cell.lower() for cell in layout.header.cells if cell}
    figure_columns = [at for role in LOOKS_LIKE for at in layout.of_or_hinted(role)[:1]]

    rows = layout.rows
    layout.rows = []
    pages = [layout]
    for row in rows:
        if not row.copied and (_repeats(row, headings) or _is_reworded_header(row, figure_columns)):
            pages.append(Layout.under(row, layout.sheet, layout.chosen))
        else:
            pages[-1].rows.append(row)
    return pages


def _repeats(row: Row, headings: set[str]) -> bool:
    repeated = len(headings.intersection(map(str.lower, row.cells)))
    return repeated > 1 and repeated >= 0.6 * min(len(set(row.cells) - {""}), len(headings))


def _is_reworded_header(row: Row, figure_columns: list[int]) -> bool:
    """Tell whether a row has headings where the effort and the value should be, and no figure anywhere."""
    if len(figure_columns) < 2 or not all(_is_heading(row.cell(at)) for at in figure_columns):
        return False
    roles = {_role(read_heading(cell)) for cell in row.cells}
    return {"effort", "value"} <= roles and not any(map(is_figure, row.cells))


def _is_heading(cell: str) -> bool:
    return cell[:1].isalpha() and _role(read_heading(cell)) is not None and not is_figure(cell)


def _role(heading: Heading) -> str | None:
    return ROLE_OF.get(heading.field or heading.hint)


def refuse_slipped_rows(layout: Layout, log: Log) -> None:
    """Refuse each row whose cells have slipped sideways, as they do where a title holds a comma without quotes."""
    separator = layout.sheet.separator
    width = len(layout.header.cells)
    widths = [len(row.cells) for row in layout.rows if row.filled_cells > 1]
    is_table = len(layout.roles) > 1 or 2 * widths.count(width) > len(widths)
    if not (separator and is_table):
        return

    # A separator at the end of every row is harmless.
    allowed_width = max(width, min(widths) if len(widths) > 1 else 0)
    last_heading = max((at for at, cell in enumerate(layout.header.cells) if cell), default=width)
    remedy = f"Put quotes around any text or number that holds a {quoted(separator)}."
    for at, row in enumerate(layout.rows):
        too_wide = any(row.cells[width:]) or len(row.cells) > allowed_width
        if too_wide and not _is_remark(row, last_heading):
            log.block(f"there are {len(row.cells)} cells, but the header has {width}. {remedy}", row=row.number)
            # As finished work it raises no further question, and links to it still find it.
            layout.rows[at] = row._replace(struck=True)


def _is_remark(row: Row, last_heading: int) -> bool:
    """Tell whether a row is one cell, stands wholly beside the table, or begins with # and has no figures."""
    if not any(row.cells[1:]) or not any(row.cells[: last_heading + 1]):
        return True
    return row.cells[0].startswith("#") and not any(cell[:1].isdigit() for cell in row.cells)


def join(pages: Sequence[Layout], log: Log) -> Layout:
    """Put pages under one header. Jira gives each page its own number of link and label columns."""
    if len(pages) == 1:
        return pages[0]

    first = pages[0]
    # The second "Labels" of each page goes to the column ("labels", 2).
    column_of: dict[tuple[str, int], int] = {}
    headings: list[str] = []
    rows: list[Row] = []
    for page in pages:
        seen: Counter[str] = Counter()
        targets = []
        for heading in _in_the_words_of(first, page):
            name = loosely(heading)
            seen[name] += 1
            if (name, seen[name]) not in column_of:
                column_of[name, seen[name]] = len(headings)
                headings.append(heading)
            targets.append(column_of[name, seen[name]])
        at_most(len(headings) * (len(rows) + len(page.rows)), MOST_CELLS, f"cells in {log.file}")
        rows += [_moved(row, targets, len(headings)) for row in page.rows]

    joined = Layout.under(Row(first.header.number, headings), first.sheet, first.chosen)
    joined.rows = _without_overlap(rows, joined)
    log.note(f"{len(pages):,} pages or tables are read as one, with {len(joined.rows):,} rows.")
    return joined


def _in_the_words_of(first: Layout, page: Layout) -> list[str]:
    """Return a page's headings, with the first page's for those that mean the same."""
    headings = list(page.header.cells)
    on_this_page = set(map(loosely, headings))
    on_first_page = set(map(loosely, first.header.cells))
    new = [at for at, heading in enumerate(page.columns) if loosely(heading.text) not in on_first_page]

    for position, earlier in enumerate(first.columns):
        if loosely(earlier.text) in on_this_page:
            continue
        same = [at for at in new if _says_the_same(earlier, page.columns[at])]
        # A heading that we do not know, in the place of the first page's titles, holds titles too.
        if not same and _role(earlier) == "name" and position in new and not _role(page.columns[position]):
            same = [position]
        if same:
            headings[same[0]] = earlier.text
            new.remove(same[0])
    return headings


def _says_the_same(one: Heading, other: Heading) -> bool:
    """Hours are not points, and a priority is not an amount of value."""
    role = _role(one)
    if role != _role(other) or one.owner != other.owner:
        return False
    if role == "effort":
        return one.unit == other.unit or {one.unit, other.unit} == {"points", None}
    return role in ("id", "name", "status") or (role == "value" and one.like_a_rank == other.like_a_rank)


def _moved(row: Row, targets: list[int], width: int) -> Row:
    """Put each cell of a row in its target column."""
    cells = [""] * width
    for column, cell in zip(targets, row.cells, strict=False):
        cells[column] = cell
    copied = frozenset(targets[at] for at in row.copied if at < len(targets))
    return row._replace(cells=cells, copied=copied)


def _without_overlap(rows: list[Row], layout: Layout) -> list[Row]:
    """Keep a row once where pages overlap. Without ids, equal rows may be different items."""
    if not layout.of("id"):
        return rows
    distinct: dict[tuple[str, ...], Row] = {}
    for row in rows:
        distinct.setdefault(tuple(filter(None, row.cells)), row)
    return list(distinct.values())
