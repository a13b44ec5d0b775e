"""The columns that say which item a row is: its id and its title."""

import re

from nrpkit_plugins.planning.reader import cells
from nrpkit_plugins.planning.reader.cells import mostly
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, ROLE_OF

_TWO_WORDS = re.compile(r"[^\W\d_] [^\W\d_]")


def find_naming(layout: Layout) -> None:
    """Find what no listed heading gives, by the cells."""
    if "id" not in layout.chosen:
        if not any(map(layout.filled, layout.of("id"))):
            layout.roles["id"] = []
        _find_keys(layout)
    if layout.of("id"):
        layout.roles["alias"] += _link_targets(layout)
    elif "id" not in layout.chosen:
        layout.roles["id"] = _link_targets(layout) or _hinted_ids(layout)
        if not layout.of("id") and 0 in layout.unused() and _numbers_the_rows(layout, 0):
            layout.roles["numbering"] = [0]
    if "name" not in layout.chosen:
        _find_names(layout)


def _find_keys(layout: Layout) -> None:
    """Use a column of keys such as APP-12, whatever its heading. It gives the ids where nothing else serves."""
    free = [at for at in layout.unused() if not layout.columns[at].link_type]
    full = (at for at in free if len(layout.sample(at)) >= 0.8 * min(len(layout.rows), SAMPLE))
    if (keys := next((at for at in full if cells.are_keys(layout.sample(at))), None)) is None:
        return
    known = set(layout.sample(keys))
    others = [*free, *layout.of_all(*LINK_ROLES, "parent")]
    listed = (cell for at in others if at != keys for cell in set(layout.sample(at)) if len(cell) < 500)
    referred_to = any(not known.isdisjoint(cells.KEY.findall(cell)) for cell in listed)
    if not layout.of("id") and (referred_to or not _names_serve(layout)):
        layout.roles["id"] = [keys]
    elif referred_to:
        layout.roles["alias"].append(keys)


def _names_serve(layout: Layout) -> bool:
    names = [layout.first(row, "name") for row in layout.rows]
    return bool(layout.of("name")) and len(set(names)) == len(names)


def _link_targets(layout: Layout) -> list[int]:
    """Where links and parents name no row by its id or title, return the column that they name."""
    linking = [*layout.of_all(*LINK_ROLES, "parent"), *(at for role in LINK_ROLES for at in layout.hinted(role))]
    links = [re.split("[,;]", cell)[0].strip() for at in linking for cell in layout.sample(at)]
    known = {cell for role in ("id", "alias", "name") for row in layout.rows for cell in layout.cells(row, role)}
    for column in layout.unused() if links and known.isdisjoint(links) else ():
        labels = [cell for row in layout.rows if (cell := row.cell(column))]
        distinct = len(set(labels)) == len(labels) >= 0.8 * len(layout.rows)
        # Beside an id column, a second one must be called so: an export's parents may all lie outside the file.
        plausible = column not in linking and (not layout.of("id") or column in layout.hinted("id"))
        if distinct and plausible and not set(labels).isdisjoint(links):
            return [column]
    return []


def _hinted_ids(layout: Layout) -> list[int]:
    hinted = [] if _names_serve(layout) else layout.hinted("id")
    return [at for at in hinted if _distinct(layout, at, 0.6) and mostly(layout.sample(at), _like_id)][:1]


def _numbers_the_rows(layout: Layout, column: int) -> bool:
    """Links may name a row by such a number, whatever its heading."""
    sample = layout.sample(column)
    return all(map(str.isdigit, sample)) and len(set(sample)) == len(sample) and _distinct(layout, column, 1)


def _like_id(cell: str) -> bool:
    return len(cell) < 20 and any(map(str.isdigit, cell))


def _find_names(layout: Layout) -> None:
    """Take a column of distinct text where no heading gives titles, or the one that seems to is a category."""
    if not (named := any(map(layout.filled, layout.of("name")))):
        layout.roles["name"] = []
    if named and (layout.of("id") or not _are_categories(layout)):
        return
    hinted = [at for at in layout.hinted("name") if _like_titles(layout, at, 0.6)]
    hinted.sort(key=lambda at: layout.columns[at].hint == "description")
    candidates = [at for at in layout.unused() if ROLE_OF.get(layout.columns[at].field) != "value"]
    distinct = [at for at in candidates if _like_titles(layout, at, 0.9)]
    distinct = distinct or [at for at in candidates if not named and _like_titles(layout, at, 0.6)]
    # Owners, roles and areas may be distinct too.
    free = [column for column in distinct if not layout.columns[column].mentions("harmless")]
    phrases = [column for column in [*free, *distinct] if mostly(layout.sample(column), _TWO_WORDS.search)]
    # A caption is only shown. A table that gives a plan without any hint keeps its ids r1, r2, …, and so its hash.
    figures = [layout.columns[at] for at in layout.of_all("effort", "value", "formula")]
    guessed = layout.of("derived") or any(heading.field and heading.hint for heading in figures)
    role = "name" if named or layout.of("id") or (hinted and guessed) else "caption"
    if titles := hinted or phrases or free:
        layout.roles |= {"name": [], role: titles[:1]}


def _are_categories(layout: Layout) -> bool:
    names = [name for row in layout.rows if (name := layout.first(row, "name"))]
    estimated = [row for row in layout.rows if layout.has_own(row, "effort")]
    # A category may also be written only on its first row.
    sparse = 3 * sum(not layout.first(row, "name") for row in estimated) > len(estimated) > 3
    return sparse or (len(names) > 3 and len(set(names)) <= len(names) / 2)


def _distinct(layout: Layout, column: int, share: float) -> bool:
    """Tell whether a column has its own entry for this share of the rows, totals and banners aside."""
    items = sum(sum(map(bool, row.cells)) > 2 for row in layout.rows[:SAMPLE]) or min(len(layout.rows), SAMPLE)
    return len(set(layout.sample(column))) >= share * items


def _like_titles(layout: Layout, column: int, share: float) -> bool:
    sample = layout.sample(column)
    # A column of statuses, values or links must stay unused, to be warned about.
    return _distinct(layout, column, share) and not any(map(cells.finished, sample)) and mostly(sample, _like_title)


def _like_title(cell: str) -> bool:
    if cells.finished(cell) is not None or cells.flag(cell) is not None:
        return False
    measured = cells.like_value(cell) or cells.like_effort(cell)
    worded = re.search(r"[^\W\d_]{2}", cells.KEY.sub("", cell))
    return bool(worded) and not measured and (not cells.KEY.search(cell) or len(cell.split()) > 3)
