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
        found = headed(layout, "sprint") or headed(layout, "version")
        # Jira repeats the heading for each further sprint.
        layout.roles["release"] = [at for at in found if layout.columns[at].key == layout.columns[found[0]].key]
    if "remaining" not in layout.chosen:
        listed = [at for at in layout.with_field("remaining") if at in layout.unused()]
        found = [at for at in [*listed, *headed(layout, "remaining")] if mostly(layout.sample(at), like_effort)]
        layout.roles["remaining"] = found[:1]
    for role in DATE_ROLES:
        if role not in layout.chosen:
            # The day on which an item was finished may also be what tells that it is.
            dated = (at for at in headed(layout, role, "done") if mostly(layout.sample(at), readings))
            layout.roles[role] = sorted(dated, key=lambda at: -len(layout.sample(at)))[
                : 2 if role == "finished_on" else 1
            ]


def headed(layout: Layout, meaning: str, *roles: str) -> list[int]:
    """Return the columns with such a heading, the most telling first, if they are unused or have one of the roles."""
    names = {at: layout.columns[at].key for at in [*layout.unused(), *layout.of_all(*roles)]}
    return sorted((at for at in names if PLAN_HEADINGS.get(names[at]) == meaning), key=lambda at: _PLACE[names[at]])


def rank_column(layout: Layout) -> int | None:
    if "rank" in layout.chosen:
        return next(iter(layout.of("rank")), None)
    for column in headed(layout, "rank", *(() if "value" in layout.chosen else ("value",))):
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
