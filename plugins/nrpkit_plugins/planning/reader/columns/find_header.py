"""Finding the table: its sheet, and its header row."""

from collections.abc import Iterable
from typing import NamedTuple

from nrpkit import NrpkitError
from nrpkit.toolkit import listing
from nrpkit_plugins.planning.reader.cells import KEY, finished, is_figure, mostly
from nrpkit_plugins.planning.reader.columns.heading import team_in
from nrpkit_plugins.planning.reader.columns.layout import Chosen, Layout
from nrpkit_plugins.planning.reader.columns.pages import refuse_slipped_rows, split_at_headers
from nrpkit_plugins.planning.reader.questions import Log, offer, printable
from nrpkit_plugins.planning.reader.sources.sheet import Row, Sheet

# Titles and remarks may stand above the header, so it is sought in this many rows.
_TITLE_ROWS = 50
_MOST_SHEETS = 12


def find_pages(sheets: Iterable[Sheet], chosen: Chosen, log: Log) -> list[Layout]:
    """Return a file's table, in as many pages as it has headers.

    The header is the first row that names an effort and a value or, failing that, the row that names the most.
    """
    candidates, faults = _candidates(sheets, chosen)
    if not candidates:
        raise next(filter(None, faults), log.error("the file is empty."))

    tables = _backlogs_among(candidates)
    if tables[0].sheet.section:
        tables = _with_sections(tables, candidates, log)
    _refuse_several(tables, log)

    if tables[0].sheet.fault:
        raise tables[0].sheet.fault
    # The likeliest separator failed, and what another made of the text is hardly a table.
    if faults[0] and len(tables[0].roles) < 2:
        raise faults[0]

    pages = [page for table in tables for page in split_at_headers(_with_a_header(table))]
    for page in pages:
        refuse_slipped_rows(page, log)
    return pages


def _candidates(sheets: Iterable[Sheet], chosen: Chosen) -> tuple[list[Layout], list[NrpkitError | None]]:
    """Return each sheet under its likeliest header, and each sheet's fault."""
    candidates = []
    faults = []
    for sheet in sheets:
        faults.append(sheet.fault)
        if layout := _likeliest_header(sheet, chosen):
            candidates.append(layout)
            # The sheets of a text file are one table, split by different separators. One that works is enough.
            if _complete(layout) and sheet.separator and not sheet.section:
                break
    return candidates, faults


def _backlogs_among(candidates: list[Layout]) -> list[Layout]:
    """Return the tables that have an effort and a value or, failing that, the one that comes closest."""
    if complete := [layout for layout in candidates if _complete(layout)]:
        return complete
    if hinted := [layout for layout in candidates if layout.sheet.name and _hinted(layout)]:
        return hinted
    return [max(candidates, key=lambda layout: (_has_columns(layout), _header_score(layout)))]


def _refuse_several(tables: list[Layout], log: Log) -> None:
    """Only the sections of one document are read together, and only if they list the same kind of item."""
    one_kind = len({_kind(table) for table in tables}) == 1
    if len(tables) == 1 or (tables[0].sheet.section and one_kind):
        return
    names = list(dict.fromkeys(str(table.sheet.name) for table in tables))
    offers = [offer(f"To read {name}", "sheet", printable(name)) for name in names[:_MOST_SHEETS]]
    raise log.error(f"several sheets or tables hold a backlog: {listing(names, 30)}.", *offers)


def _likeliest_header(sheet: Sheet, chosen: Chosen) -> Layout | None:
    starts_with_header = sheet.section or sheet.tracker
    candidates: dict[int, Layout] = {}
    for at, row in enumerate(sheet.rows[: 1 if starts_with_header else _TITLE_ROWS]):
        layout = Layout.under(row, sheet, chosen)
        if _complete(layout):
            candidates = {at: layout}
            break
        candidates[at] = layout
    if not candidates:
        return None

    # A title is narrower than the table under it.
    widest = max(map(_width, candidates.values()))
    best = max(candidates, key=lambda at: (_header_score(candidates[at]), _width(candidates[at]) > widest / 2))
    candidates[best].rows = sheet.rows[best + 1 :]
    return candidates[best]


def _has_columns(layout: Layout) -> bool:
    """With the wrong separator, most rows stay in one piece."""
    rows = layout.rows[:_TITLE_ROWS]
    return 2 * sum(len(row.cells) > 1 for row in rows) > len(rows)


def _width(layout: Layout) -> int:
    return layout.header.filled_cells


def _with_a_header(layout: Layout) -> Layout:
    """Give empty headings to a table that begins with an item: its first row has figures wherever the others do."""
    named_roles, _ = _header_score(layout)
    if layout.sheet.tracker or named_roles or layout.of_all("id", *layout.chosen):
        return layout

    first = layout.header
    below = layout.rows[:_TITLE_ROWS]
    columns = [at for at in range(len(first.cells)) if mostly([row.cell(at) for row in below], is_figure)]
    if not columns or not all(is_figure(first.cells[at]) for at in columns):
        return layout

    headless = Layout.under(Row(0, [""] * len(first.cells)), layout.sheet, layout.chosen)
    headless.rows = [first, *layout.rows]
    return headless


def _complete(layout: Layout) -> bool:
    """Tell whether a header names an effort and a value."""
    teams = [heading for heading in layout.columns if team_in(heading)]
    has_effort = layout.of("effort") or layout.of("likely") or len(teams) > 1
    has_value = layout.of("value") or any(heading.field == "ratio" for heading in layout.columns)
    return bool(has_effort and has_value)


def _hinted(layout: Layout) -> bool:
    """Tell whether a table is complete, if the words of its headings and of its own title are to be believed."""
    title_names_priority = any(row.priority for row in layout.rows[:1])
    has_value = layout.of_or_hinted("value") or title_names_priority
    return bool(layout.of_or_hinted("effort") and has_value)


def _header_score(layout: Layout) -> tuple[int, bool]:
    """Rate a row as the header: by the roles that it names, and then by whether it has several cells.

    An item's row may hold "Story" and "Done" too, but beside figures and keys, so those count against it.
    """
    cells = [cell for cell in layout.header.cells if cell]
    figures = [cell for cell in cells if is_figure(cell) or ("-" in cell and KEY.fullmatch(cell[:60]))]
    named = len(layout.roles)
    if len(cells) > 1 and len(figures) < 2:
        named += sum(1 for role in ("id", "name", "effort", "value") if not layout.of(role) and layout.hinted(role))
    return max(0, named - min(len(figures), 2)), len(cells) > 1


class _Kind(NamedTuple):
    """The headings that two tables must share to be one backlog: a summary by epic has other ids than its stories."""

    naming: str | None
    effort: str | None


def _kind(layout: Layout) -> _Kind:
    def heading_of(role: str) -> str | None:
        columns = layout.of_or_hinted(role)
        return layout.columns[columns[0]].key if columns else None

    return _Kind(heading_of(layout.naming), heading_of("effort"))


def _with_sections(found: list[Layout], candidates: list[Layout], log: Log) -> list[Layout]:
    """Add the tables of a document that list the same kind of item, though some of their columns are missing."""
    namings = {_kind(table).naming for table in found} - {None}
    read = []
    unread = []
    for table in candidates:
        lists_items = _kind(table).naming in namings
        if table in found or (lists_items and _kind(table) == _kind(found[0])):
            read.append(table)
        elif lists_items and not _all_done(table):
            unread.append(table)

    if names := listing(str(table.sheet.name) for table in unread):
        log.warn(f"These tables seem to list items but lack the estimates, and are not read: {names}.")
    return read


def _all_done(layout: Layout) -> bool:
    return all(row.struck or finished(layout.first(row, "status")) for row in layout.rows)
