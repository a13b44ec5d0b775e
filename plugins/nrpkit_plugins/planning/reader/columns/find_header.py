"""Finding the table: its sheet, and its header row."""

from collections.abc import Iterable

from nrpkit.toolkit import listing
from nrpkit_plugins.planning.reader.cells import KEY, finished, is_figure, mostly
from nrpkit_plugins.planning.reader.columns.heading import team_in
from nrpkit_plugins.planning.reader.columns.layout import Chosen, Layout
from nrpkit_plugins.planning.reader.columns.pages import set_slipped_rows_aside, split_at_headers
from nrpkit_plugins.planning.reader.questions import Log, offer, printable
from nrpkit_plugins.planning.reader.sources.sheet import Row, Sheet

_TITLE_ROWS = 50
_MOST_SHEETS = 12


def find_pages(sheets: Iterable[Sheet], chosen: Chosen, log: Log) -> list[Layout]:
    """Return a file's table, in as many pages as it has headers.

    The header is the first row that names an effort and a value or, failing that, the row that names the most.
    """
    tried: list[Layout] = []
    faults = []
    for sheet in sheets:
        faults.append(sheet.fault)
        if layout := _likeliest_header(sheet, chosen):
            tried.append(layout)
            if _complete(layout) and sheet.separator and not sheet.section:
                break
    if not tried:
        raise next(filter(None, faults), log.error("the file is empty."))
    found = [one for one in tried if _complete(one)] or [one for one in tried if one.sheet.name and _hinted(one)]
    found = found or [max(tried, key=lambda layout: (_has_columns(layout), _promise(layout)))]
    if found[0].sheet.section:
        found = _with_sections(found, tried, log)
    if len({_core(layout) for layout in found}) > 1 or (len(found) > 1 and not found[0].sheet.section):
        names = list(dict.fromkeys(str(other.sheet.name) for other in found))
        offers = (offer(f"To read {name}", "sheet", printable(name)) for name in names[:_MOST_SHEETS])
        raise log.error(f"several sheets or tables hold a backlog: {listing(names, 30)}.", *offers)
    if fault := found[0].sheet.fault or (len(found[0].roles) < 2 and faults[0]):
        raise fault
    pages = [page for layout in found for page in split_at_headers(_with_a_header(layout))]
    for page in pages:
        set_slipped_rows_aside(page, log)
    return pages


def _likeliest_header(sheet: Sheet, chosen: Chosen) -> Layout | None:
    candidates = []
    for at, header in enumerate(sheet.rows[: 1 if sheet.section or sheet.tracker else _TITLE_ROWS]):
        candidates.append((at, Layout.under(header, sheet, chosen)))
        if _complete(candidates[-1][1]):
            candidates = candidates[-1:]
            break
    if not candidates:
        return None
    # A title is narrower than the table under it.
    widest = max(_width(layout) for _, layout in candidates)
    at, best = max(candidates, key=lambda one: (_promise(one[1]), _width(one[1]) > widest / 2))
    best.rows = sheet.rows[at + 1 :]
    return best


def _has_columns(layout: Layout) -> bool:
    """With the wrong separator, most rows stay in one piece."""
    rows = layout.rows[:_TITLE_ROWS]
    return 2 * sum(len(row.cells) > 1 for row in rows) > len(rows)


def _width(layout: Layout) -> int:
    return sum(map(bool, layout.header.cells))


def _with_a_header(layout: Layout) -> Layout:
    """Give empty headings to a table that begins with an item: its first row has figures wherever the others do."""
    first = layout.header
    below = layout.rows[:_TITLE_ROWS]
    if layout.sheet.tracker or _promise(layout)[0] or layout.of_all("id", *layout.chosen):
        return layout
    columns = [at for at in range(len(first.cells)) if mostly([row.cell(at) for row in below], is_figure)]
    if not (columns and all(is_figure(first.cells[at]) for at in columns)):
        return layout
    headless = Layout.under(Row(0, [""] * len(first.cells)), layout.sheet, layout.chosen)
    headless.rows = [first, *layout.rows]
    return headless


def _complete(layout: Layout) -> bool:
    teams = sum(bool(team_in(heading)) for heading in layout.columns)
    scored = any(heading.field == "ratio" for heading in layout.columns)
    return bool((layout.of("effort") or layout.of("likely") or teams > 1) and (layout.of("value") or scored))


def _hinted(layout: Layout) -> bool:
    """Tell whether a table is complete, if the words of its headings and of its own title are to be believed."""
    efforts, values = (layout.of(role) or layout.hinted(role) for role in ("effort", "value"))
    return bool(efforts and (values or any(row.priority for row in layout.rows[:1])))


def _promise(layout: Layout) -> tuple[int, bool]:
    """Rate a row as the header. An item's row may hold "Story" and "Done" too, but beside figures and keys."""
    cells = list(filter(None, layout.header.cells))
    figures = sum(is_figure(cell) or ("-" in cell and bool(KEY.fullmatch(cell[:60]))) for cell in cells)
    roles = () if figures > 1 or len(cells) < 2 else ("id", "name", "effort", "value")
    named = len(layout.roles) + sum(bool(not layout.of(role) and layout.hinted(role)) for role in roles)
    return max(0, named - min(figures, 2)), len(cells) > 1


def _core(layout: Layout) -> tuple[frozenset[str], ...]:
    """Return what two tables must agree on to be one backlog: a summary by epic has other ids than its stories."""
    columns = (layout.of(role) or layout.hinted(role) for role in (layout.naming, "effort"))
    return tuple(frozenset(layout.columns[column].key for column in some[:1]) for some in columns)


def _with_sections(found: list[Layout], tried: list[Layout], log: Log) -> list[Layout]:
    """Add the tables of a document that list the same kind of item, though some of their columns are missing."""
    kinds = {_core(layout)[0] for layout in found} - {frozenset()}
    alike = [one for one in tried if one in found or (_core(one)[0] in kinds and _core(one) == _core(found[0]))]
    others = [one for one in tried if one not in alike and _core(one)[0] in kinds and not _all_done(one)]
    if names := listing(str(one.sheet.name) for one in others):
        log.warn(f"These tables seem to list items but lack the estimates, and are not read: {names}.")
    return alike


def _all_done(layout: Layout) -> bool:
    return all(row.struck or finished(layout.first(row, "status")) for row in layout.rows)
