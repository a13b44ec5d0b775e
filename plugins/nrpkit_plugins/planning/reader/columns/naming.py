"""The columns that say which item a row is: its id and its title."""

import re

from nrpkit_plugins.planning.reader import cells
from nrpkit_plugins.planning.reader.cells import mostly
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES, ROLE_OF

_TWO_WORDS = re.compile(r"[^\W\d_] [^\W\d_]")


def find_naming(layout: Layout) -> None:
    """Find the ids and the titles by the cells, where no listed heading gives them."""
    if "id" not in layout.chosen:
        if not layout.has_filled("id"):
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
    nearly_full = [at for at in free if len(layout.sample(at)) >= 0.8 * layout.sampled_rows]
    column = next((at for at in nearly_full if cells.are_keys(layout.sample(at))), None)
    if column is None:
        return

    keys = set(layout.sample(column))
    others = [at for at in (*free, *layout.of_all(*LINK_ROLES, "parent")) if at != column]
    other_cells = (cell for at in others for cell in set(layout.sample(at)) if len(cell) < 500)
    referred_to = any(not keys.isdisjoint(cells.KEY.findall(cell)) for cell in other_cells)

    if not layout.of("id") and (referred_to or not _names_serve_as_ids(layout)):
        layout.roles["id"] = [column]
    elif referred_to:
        layout.roles["alias"].append(column)


def _names_serve_as_ids(layout: Layout) -> bool:
    names = [layout.first(row, "name") for row in layout.rows]
    return bool(layout.of("name")) and len(set(names)) == len(names)


def _link_targets(layout: Layout) -> list[int]:
    """Where links and parents name no row by its id or title, return the column that they name."""
    hinted_links = [at for role in LINK_ROLES for at in layout.hinted(role)]
    linking = [*layout.of_all(*LINK_ROLES, "parent"), *hinted_links]
    targets = {re.split("[,;]", cell)[0].strip() for at in linking for cell in layout.sample(at)}
    known = {cell for role in ("id", "alias", "name") for row in layout.rows for cell in layout.cells(row, role)}
    if not targets or not known.isdisjoint(targets):
        return []

    candidates = [column for column in layout.unused() if column not in linking]
    if layout.of("id"):
        # Beside an id column, a second one must be called so: an export's parents may all lie outside the file.
        hinted_ids = layout.hinted("id")
        candidates = [column for column in candidates if column in hinted_ids]
    for column in candidates:
        labels = [row.cell(column) for row in layout.rows if row.cell(column)]
        distinct = len(set(labels)) == len(labels)
        nearly_full = len(labels) >= 0.8 * len(layout.rows)
        if distinct and nearly_full and not targets.isdisjoint(labels):
            return [column]
    return []


def _hinted_ids(layout: Layout) -> list[int]:
    if _names_serve_as_ids(layout):
        return []
    distinct = [at for at in layout.hinted("id") if _distinct(layout, at, share=0.6)]
    return [at for at in distinct if mostly(layout.sample(at), _like_id)][:1]


def _numbers_the_rows(layout: Layout, column: int) -> bool:
    """Links may name a row by such a number, whatever its heading."""
    sample = layout.sample(column)
    return all(map(str.isdigit, sample)) and len(set(sample)) == len(sample) and _distinct(layout, column, share=1)


def _like_id(cell: str) -> bool:
    return len(cell) < 20 and any(map(str.isdigit, cell))


def _find_names(layout: Layout) -> None:
    """Take a column of distinct text where no heading gives titles, or the one that seems to is a category."""
    has_names = layout.has_filled("name")
    if not has_names:
        layout.roles["name"] = []
    elif layout.of("id") or not _are_categories(layout):
        return

    hinted = [at for at in layout.hinted("name") if _like_titles(layout, at, share=0.6)]
    hinted.sort(key=lambda at: layout.columns[at].hint == "description")
    titles = hinted or _unhinted_titles(layout, has_names=has_names)
    if not titles:
        return

    # Without ids, a name is the item's id too, whereas a caption is only shown. A table whose effort and value have
    # listed headings gets a caption, so that its ids stay r1, r2, … and its hash does not depend on this guess.
    figures = [layout.columns[at] for at in layout.of_all("effort", "value", "formula")]
    figures_are_guessed = layout.of("derived") or any(heading.field and heading.hint for heading in figures)
    role = "name" if has_names or layout.of("id") or (hinted and figures_are_guessed) else "caption"
    layout.roles["name"] = []
    layout.roles[role] = titles[:1]


def _unhinted_titles(layout: Layout, *, has_names: bool) -> list[int]:
    """Return the unused columns whose cells look like titles, the likeliest first."""
    candidates = [at for at in layout.unused() if ROLE_OF.get(layout.columns[at].field) != "value"]
    distinct = [at for at in candidates if _like_titles(layout, at, share=0.9)]
    if not distinct and not has_names:
        distinct = [at for at in candidates if _like_titles(layout, at, share=0.6)]

    # Owners, roles and areas may be distinct too.
    unexplained = [at for at in distinct if not layout.columns[at].mentions("harmless")]
    phrases = [at for at in [*unexplained, *distinct] if mostly(layout.sample(at), _TWO_WORDS.search)]
    return phrases or unexplained


def _are_categories(layout: Layout) -> bool:
    """Tell whether the column that is taken for titles repeats itself, or is often empty."""
    names = [name for row in layout.rows if (name := layout.first(row, "name"))]
    repeats = len(names) > 3 and len(set(names)) <= len(names) / 2

    # A category may also be written only on its first row.
    estimated = [row for row in layout.rows if layout.has_own(row, "effort")]
    unnamed = [row for row in estimated if not layout.first(row, "name")]
    sparse = len(estimated) > 3 and 3 * len(unnamed) > len(estimated)
    return repeats or sparse


def _distinct(layout: Layout, column: int, *, share: float) -> bool:
    """Tell whether a column has its own entry for this share of the items."""
    # Rows of one or two cells are likely to be totals or banners.
    items = sum(row.filled_cells > 2 for row in layout.rows[:SAMPLE]) or layout.sampled_rows
    return len(set(layout.sample(column))) >= share * items


def _like_titles(layout: Layout, column: int, *, share: float) -> bool:
    sample = layout.sample(column)
    if not _distinct(layout, column, share=share):
        return False
    # A column of statuses, values or links must stay unused, to be warned about.
    return not any(map(cells.finished, sample)) and mostly(sample, _like_title)


def _like_title(cell: str) -> bool:
    if cells.finished(cell) is not None or cells.flag(cell) is not None:
        return False
    if cells.like_value(cell) or cells.like_effort(cell):
        return False
    has_words = re.search(r"[^\W\d_]{2}", cells.KEY.sub("", cell))
    # Such as "after APP-3".
    like_a_link = cells.KEY.search(cell) and len(cell.split()) <= 3
    return bool(has_words) and not like_a_link
