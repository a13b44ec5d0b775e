"""Finding the ids and titles by their cells, where the headings do not give them."""

import re

from nrpkit_plugins.planning.backlog import cells
from nrpkit_plugins.planning.backlog.dialects import LINK_ROLES
from nrpkit_plugins.planning.backlog.layout import Layout
from nrpkit_plugins.planning.backlog.status import finished, flag

_TWO_WORDS = re.compile(r"[^\W\d_] [^\W\d_]")


def find_labels(layout: Layout) -> None:
    _find_keys(layout)
    _find_link_targets(layout)
    _find_names(layout)


def _find_keys(layout: Layout) -> None:
    """Use a column of keys such as APP-12, whatever its heading. It gives the ids where nothing else serves."""
    if "id" in layout.chosen:
        return
    free = [at for at in layout.unused() if not layout.columns[at].link_type]
    full = (at for at in free if len(layout.sample(at)) >= 0.8 * min(len(layout.rows), 500))
    if (keys := next((at for at in full if cells.are_keys(layout.sample(at))), None)) is None:
        return
    names = [layout.first(row, "name") for row in layout.rows]
    known = set(layout.sample(keys))
    others = [*free, *(at for role in (*LINK_ROLES, "parent") for at in layout.of(role))]
    listed = (cell for at in others if at != keys for cell in layout.sample(at) if len(cell) < 500)
    referred_to = any(not known.isdisjoint(cells.KEY.findall(cell)) for cell in listed)
    if not layout.of("id") and (referred_to or len(set(names)) < len(names) or not layout.of("name")):
        layout.roles["id"] = [keys]
    elif referred_to:
        layout.roles["alias"].append(keys)


def _find_link_targets(layout: Layout) -> None:
    """Where rows have no ids and links do not name their titles, take the column that the links name."""
    if layout.of("id") or "id" in layout.chosen:
        return
    links = [
        re.split("[,;]", cell)[0].strip() for role in LINK_ROLES for at in layout.of(role) for cell in layout.sample(at)
    ]
    titles = {layout.first(row, "name") for row in layout.rows}
    for column in layout.unused() if titles.isdisjoint(links) else ():
        labels = [cell for row in layout.rows if (cell := row.cell(column))]
        if len(set(labels)) == len(labels) >= 0.8 * len(layout.rows) and not set(labels).isdisjoint(links):
            layout.roles["id"] = [column]
            return


def _find_names(layout: Layout) -> None:
    """Take the first column of distinct text where no heading gives titles, or the one that seems to is a category."""
    if "name" in layout.chosen:
        return
    if not layout.of("name"):
        # A caption is only shown: the rows keep their ids r1, r2, …, and so the instance its hash.
        role = "name" if layout.of("id") else "caption"
    elif not layout.of("id") and _are_categories(layout):
        role = "name"
    else:
        return
    distinct = [column for column in layout.unused() if _like_titles(layout, column)]
    phrases = [column for column in distinct if cells.mostly(layout.sample(column), _TWO_WORDS.search)]
    # Single words may also be owners or areas.
    words = [column for column in distinct if not layout.columns[column].mentions("harmless")]
    if titles := phrases or words:
        layout.roles[role] = titles[:1]


def _are_categories(layout: Layout) -> bool:
    names = [name for row in layout.rows if (name := layout.first(row, "name"))]
    return len(names) > 3 and len(set(names)) <= len(names) / 2


def _like_titles(layout: Layout, column: int) -> bool:
    sample = layout.sample(column)
    if len(set(sample)) < 0.9 * min(len(layout.rows), 500):
        return False
    # A column of statuses, values or links must stay unused, to be warned about.
    return not any(map(finished, sample)) and cells.mostly(sample, _like_title)


def _like_title(cell: str) -> bool:
    if finished(cell) is not None or flag(cell) is not None:
        return False
    measured = cells.like_value(cell) or cells.like_effort(cell)
    return bool(re.search(r"[^\W\d_]{2}", cell)) and not cells.KEY.search(cell) and not measured
