"""Finding the table: its sheet, its header row, and the pages that continue it."""

from collections import Counter
from collections.abc import Iterable, Sequence

from nrpkit.toolkit import at_most, listing, quoted
from nrpkit_plugins.planning.backlog.columns.heading import loosely, team_in
from nrpkit_plugins.planning.backlog.columns.layout import Chosen, Layout
from nrpkit_plugins.planning.backlog.questions import Log, Option
from nrpkit_plugins.planning.backlog.sources.sheet import MOST_CELLS, Row, Sheet

_TITLE_ROWS = 50


def find_pages(sheets: Iterable[Sheet], chosen: Chosen, log: Log) -> list[Layout]:
    """Return a file's table, in as many pages as it has headers.

    The header is the first row that names an effort and a value or, failing that, the row that names the most.
    """
    tried: list[Layout] = []
    for sheet in sheets:
        if layout := _likeliest_header(sheet, chosen):
            tried.append(layout)
            if _complete(layout) and sheet.separator and not sheet.section:
                break
        elif sheet.fault:
            raise sheet.fault
    if not tried:
        raise log.error("the file is empty.")
    found = [layout for layout in tried if _complete(layout)] or [max(tried, key=_promise)]
    if found[0].sheet.section:
        found = _with_sections(found, tried, log)
    if len({_core(layout) for layout in found}) > 1 or (len(found) > 1 and not found[0].sheet.section):
        names = listing(dict.fromkeys(str(other.sheet.name) for other in found))
        cause = f"several sheets or tables hold a backlog: {names}."
        raise log.error(cause, '\nChoose one with "{}".', Option("sheet", "NAME"))
    if fault := found[0].sheet.fault or (len(found[0].roles) < 2 and tried[0].sheet.fault):
        raise fault
    pages = [page for layout in found for page in _split_at_headers(layout)]
    for page in pages:
        if len(page.roles) > 1:
            _check_widths(page, log)
    return pages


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
        for heading in page.header.cells:
            seen[key := loosely(heading)] += 1
            target.append(columns.setdefault((key, seen[key]), len(columns)))
            headings.setdefault(target[-1], heading)
        at_most(len(headings) * (len(rows) + len(page.rows)), MOST_CELLS, f"cells in {log.file}")
        rows += [_moved(row, target, len(headings)) for row in page.rows]
    joined = Layout.under(Row(pages[0].header.number, list(headings.values())), pages[0].sheet, pages[0].chosen)
    joined.rows = _without_overlap(rows, joined)
    log.note(f"{len(pages):,} pages or tables are read as one, with {len(joined.rows):,} rows.")
    return joined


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


def _likeliest_header(sheet: Sheet, chosen: Chosen) -> Layout | None:
    best = None
    for at, header in enumerate(sheet.rows[: 1 if sheet.section or sheet.tracker else _TITLE_ROWS]):
        layout = Layout.under(header, sheet, chosen)
        if best is None or _complete(layout) or _promise(layout) > _promise(best):
            best, best.rows = layout, sheet.rows[at + 1 :]
        if _complete(layout):
            break
    return best


def _complete(layout: Layout) -> bool:
    teams = sum(bool(team_in(heading)) for heading in layout.columns)
    scored = any(heading.field == "ratio" for heading in layout.columns)
    return bool((layout.of("effort") or layout.of("likely") or teams > 1) and (layout.of("value") or scored))


def _promise(layout: Layout) -> tuple[int, bool]:
    return len(layout.roles), sum(map(bool, layout.header.cells)) > 1


def _core(layout: Layout) -> tuple[frozenset[str], ...]:
    """Return what two tables must agree on to be one backlog: a summary by epic has other ids than its stories."""
    roles = layout.naming, "effort"
    return tuple(frozenset(layout.columns[column].key for column in layout.of(role)[:1]) for role in roles)


def _with_sections(found: list[Layout], tried: list[Layout], log: Log) -> list[Layout]:
    """Add the tables of a document that list the same kind of item, though some of their columns are missing."""
    kinds = {_core(layout)[0] for layout in found} - {frozenset()}
    alike = [one for one in tried if one in found or (_core(one)[0] in kinds and _core(one) == _core(found[0]))]
    if others := [str(one.sheet.name) for one in tried if one not in alike and _core(one)[0] in kinds]:
        log.warn(f"These tables seem to list items but lack the estimates, and are not read: {listing(others)}.")
    return alike


def _split_at_headers(layout: Layout) -> list[Layout]:
    known, pages, rows = set(map(str.lower, layout.header.cells)) - {""}, [layout], layout.rows
    layout.rows = []
    for row in rows:
        repeated = len(known.intersection(map(str.lower, row.cells)))
        if repeated > 1 and not row.copied and repeated >= 0.6 * min(len(set(row.cells) - {""}), len(known)):
            pages.append(Layout.under(row, layout.sheet, layout.chosen))
        else:
            pages[-1].rows.append(row)
    return pages


def _check_widths(layout: Layout, log: Log) -> None:
    """Refuse a row whose cells have slipped sideways. A separator at the end of every row is harmless."""
    width = len(layout.header.cells)
    named = max(at for at, cell in enumerate(layout.header.cells) if cell) + 1
    widths = [len(row.cells) for row in layout.rows if sum(map(bool, row.cells)) > 1]
    allowed = max(width, min(widths) if len(widths) > 1 else 0)
    for row in layout.rows:
        slipped = any(row.cells[width:]) or len(row.cells) > allowed
        if layout.sheet.separator and slipped and any(row.cells[1:]) and sum(map(bool, row.cells[:named])) > 0:
            # A remark that happens to hold separators has no figures in it.
            if row.cells[0].startswith("#") and not any(cell[:1].isdigit() for cell in row.cells):
                continue
            remedy = f"Put quotes around any text or number that holds a {quoted(layout.sheet.separator)}."
            raise log.error(f"there are {len(row.cells)} cells, but the header has {width}.\n{remedy}", row=row.number)
