"""The columns that tell of a plan under way: the sprint, the rank, the remaining estimate, dates and the epic."""

import re

from nrpkit_plugins.planning.reader.cells import is_number, like_effort, mostly
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dates import readings
from nrpkit_plugins.planning.reader.dialects import DATE_ROLES, PLAN_HEADINGS

_PLACE = {heading: place for place, heading in enumerate(PLAN_HEADINGS)}
# Jira's rank, such as 0|i0001b:
_TEXT_RANK = re.compile(r"\d\|\w+:\w*")


def find_plan(layout: Layout) -> None:
    """Give their roles to the sprints, the remaining estimates and the dates, unless the user has."""
    if "release" not in layout.chosen:
        layout.roles["release"] = _release_columns(layout)
    if "remaining" not in layout.chosen:
        layout.roles["remaining"] = _remaining_columns(layout)
    for role in DATE_ROLES:
        if role not in layout.chosen:
            layout.roles[role] = _date_columns(layout, role)


def _release_columns(layout: Layout) -> list[int]:
    found = headed(layout, "sprint") or headed(layout, "version")
    # Jira repeats the heading for each further sprint.
    return [at for at in found if layout.columns[at].key == layout.columns[found[0]].key]


def _remaining_columns(layout: Layout) -> list[int]:
    listed = [at for at in layout.with_field("remaining") if at in layout.unused()]
    candidates = [*listed, *headed(layout, "remaining")]
    return [at for at in candidates if mostly(layout.sample(at), like_effort)][:1]


def _date_columns(layout: Layout, role: str) -> list[int]:
    """Return the fullest column of dates. Finished items may be dated in either of two, such as Resolved and Closed."""
    # The day on which an item was finished may also be what tells that it is.
    dated = [at for at in headed(layout, role, "done") if mostly(layout.sample(at), readings)]
    dated.sort(key=lambda at: -len(layout.sample(at)))
    return dated[:2] if role == "finished_on" else dated[:1]


def headed(layout: Layout, meaning: str, *roles: str) -> list[int]:
    """Return the columns with such a heading, the most telling first, if they are unused or have one of the roles."""
    keys = {at: layout.columns[at].key for at in [*layout.unused(), *layout.of_all(*roles)]}
    found = [at for at, key in keys.items() if PLAN_HEADINGS.get(key) == meaning]
    return sorted(found, key=lambda at: _PLACE[keys[at]])


def rank_column(layout: Layout) -> int | None:
    if "rank" in layout.chosen:
        return next(iter(layout.of("rank")), None)

    # A rank that we took for the value is still a rank. One that the user made the value is not.
    candidates = headed(layout, "rank") if "value" in layout.chosen else headed(layout, "rank", "value")
    for column in candidates:
        sample = layout.sample(column)
        if len(set(sample)) > 1 and mostly(sample, lambda cell: is_number(cell) or _TEXT_RANK.fullmatch(cell)):
            return column
    return None


def holds_versions(layout: Layout) -> bool:
    """An item can be meant for several versions, but it is in several sprints only if it was carried over."""
    keys = [layout.columns[at].key for at in layout.of("release")]
    return any(PLAN_HEADINGS.get(key) == "version" and key != "release" for key in keys)


def holds_sprints(layout: Layout) -> bool:
    return any(PLAN_HEADINGS.get(layout.columns[at].key) == "sprint" for at in layout.of("release"))
