"""Settling which columns play each role, by their headings and then by their cells."""

import re

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.backlog import cells
from nrpkit_plugins.planning.backlog.cells import LOOKS_LIKE, blank, mostly
from nrpkit_plugins.planning.backlog.columns.heading import team_in
from nrpkit_plugins.planning.backlog.columns.layout import SAMPLE, Layout
from nrpkit_plugins.planning.backlog.dialects import FIELD_OF, FIELDS, LINK_ROLES, THREE_POINTS, WORDS
from nrpkit_plugins.planning.backlog.questions import Log, Option

_PLACE = {key: place for place, key in enumerate(FIELD_OF)}
_TWO_WORDS = re.compile(r"[^\W\d_] [^\W\d_]")
_MOST_TEAMS = 50


def assign_roles(layout: Layout, log: Log) -> None:
    """Choose among the columns that could play one role. The value is settled apart, since it may be computed."""
    roles = layout.roles
    roles["alias"] = [at for at, heading in enumerate(layout.columns) if heading.key in layout.tracker.aliases]
    for role in ("id", "name", "type"):
        if role in roles and role not in layout.chosen:
            roles[role] = most_telling(layout, role, log)
    roles["status"] = ranked(layout, "status")
    if not (layout.of("optimistic") and layout.of("pessimistic")):
        for role in THREE_POINTS:
            roles.pop(role, None)
    if not _settle_teams(layout, log) and layout.of("effort") and "effort" not in layout.chosen:
        roles["effort"] = most_telling(layout, "effort", log)
    if "team" not in layout.chosen and any(len(set(layout.sample(at))) > _MOST_TEAMS for at in layout.of("team")):
        del roles["team"]
    _find_keys(layout)
    _find_link_targets(layout)
    _find_names(layout)


def ranked(layout: Layout, role: str) -> list[int]:
    """Return the columns that could play a role, the most telling first."""

    def rank(column: int) -> tuple[int, int]:
        heading = layout.columns[column]
        known = heading.field in FIELDS[role]
        return (FIELDS[role].index(heading.field), _PLACE.get(heading.key, 0)) if known else (0, _PLACE["title"])

    return sorted(layout.of(role), key=rank)


def most_telling(layout: Layout, role: str, log: Log) -> list[int]:
    """Return the most telling column that holds anything of use, with those that are the same field."""
    candidates = ranked(layout, role)
    filled = [column for column in candidates if layout.filled(column)] or candidates
    if role in LOOKS_LIKE:
        filled = [column for column in filled if _informative(layout, column, role)] or filled
    elif role == "id":
        # A column headed "Ticket" may hold titles.
        titles = [column for column in filled if mostly(layout.sample(column), lambda cell: " " in cell)]
        filled = [column for column in filled if column not in titles] or filled
    first = layout.columns[filled[0]]
    if role == "name" and first.key.startswith("title"):
        return [column for column in sorted(candidates) if layout.columns[column].key.startswith("title")]
    same = [column for column in filled if _same_field(layout, filled[0], column)]
    if role in LOOKS_LIKE:
        _tell_of_rivals(layout, role, same, [column for column in filled if column not in same], log)
    return same


def _informative(layout: Layout, column: int, role: str) -> bool:
    sample = layout.sample(column)
    return mostly(sample, LOOKS_LIKE[role]) and any(cell.strip("0.,") for cell in sample)


def _same_field(layout: Layout, first: int, second: int) -> bool:
    one, other = layout.columns[first], layout.columns[second]
    # Jira names its two fields for points differently, and a row fills one or the other.
    if one.field == other.field == "story_points" or (one.key == other.key and one.unit == other.unit):
        return True
    in_turn = all(blank(row.cell(first)) or blank(row.cell(second)) for row in layout.rows)
    return {one.field, other.field} <= layout.tracker.alike and in_turn


def _tell_of_rivals(layout: Layout, role: str, taken: list[int], others: list[int], log: Log) -> None:
    others = [at for at in others if any(row.cell(at) not in ("", "0", row.cell(taken[0])) for row in layout.rows)]
    if not others:
        return
    cause = f"The {role} is read from {layout.headings(taken)}, not from {layout.headings(others)}."
    advice, option = " To change that, add {}.", Option(f"columns.{role}", layout.header.cells[others[0]])
    if all(layout.columns[column].field in ("priority", "complexity") for column in others):
        log.note(cause + advice.format(option), option)
    else:
        log.warn(cause, advice, option)


def _settle_teams(layout: Layout, log: Log) -> bool:
    """Find the columns that split the effort by team, if there are any. A column with their total stays aside."""
    columns, named = layout.columns, layout.chosen.get("effort")
    teams = [(columns[at].owner, at) for at in layout.of("effort") if columns[at].owner]
    if named and not teams and len(named) > 1:
        # Columns that never disagree are one estimate under two names.
        differ = any(len({cell for cell in layout.cells(row, "effort") if not blank(cell)}) > 1 for row in layout.rows)
        teams = [(columns[at].text, at) for at in layout.of("effort") if differ]
    elif not teams and "effort" not in layout.chosen:
        teams = _guess_teams(layout, log)
    if len({folded(team) for team, _ in teams}) < len(teams):
        raise log.error("two effort columns name the same team. Rename one.", row=layout.header.number)
    if teams:
        layout.teams = dict(teams)
        totals = [at for at in ranked(layout, "effort") if at not in layout.teams.values() and layout.filled(at)]
        layout.roles |= {"effort": list(layout.teams.values()), "total": totals[:1], "team": []}
    return bool(teams)


def _guess_teams(layout: Layout, log: Log) -> list[tuple[str, int]]:
    free = [(team_in(layout.columns[at]), at) for at in sorted([*layout.of("effort"), *layout.unused()])]
    teams = [(team, at) for team, at in free if team and _informative(layout, at, "effort")]
    whole = [at for at in layout.of("effort") if not team_in(layout.columns[at]) and layout.filled(at)]
    only_totals = all(layout.columns[at].field == "total_effort" for at in whole)
    if len(teams) < 2 - layout.tracker.roles_are_teams or not only_totals:
        return []
    if not (whole or layout.tracker.roles_are_teams or all(team in WORDS["roles"] for team, _ in teams)):
        cause = f"The columns {layout.headings(at for _, at in teams)} are added up, as the efforts of teams."
        first = layout.columns[teams[0][1]].text
        log.warn(cause, " If one alone is the estimate, add {}.", Option("columns.effort", first))
    return teams


def _find_keys(layout: Layout) -> None:
    """Use a column of keys such as APP-12, whatever its heading. It gives the ids where nothing else serves."""
    if "id" in layout.chosen:
        return
    free = [at for at in layout.unused() if not layout.columns[at].link_type]
    full = (at for at in free if len(layout.sample(at)) >= 0.8 * min(len(layout.rows), SAMPLE))
    if (keys := next((at for at in full if cells.are_keys(layout.sample(at))), None)) is None:
        return
    names = [layout.first(row, "name") for row in layout.rows]
    known = set(layout.sample(keys))
    others = [*free, *layout.of_all(*LINK_ROLES, "parent")]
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
    links = [re.split("[,;]", cell)[0].strip() for at in layout.of_all(*LINK_ROLES) for cell in layout.sample(at)]
    titles = {layout.first(row, "name") for row in layout.rows}
    for column in layout.unused() if titles.isdisjoint(links) else ():
        labels = [cell for row in layout.rows if (cell := row.cell(column))]
        if len(set(labels)) == len(labels) >= 0.8 * len(layout.rows) and not set(labels).isdisjoint(links):
            layout.roles["id"] = [column]
            return


def _find_names(layout: Layout) -> None:
    """Take the first column of distinct text where no heading gives titles, or the one that seems to is a category."""
    titled = layout.of("name") and (layout.of("id") or not _are_categories(layout))
    if titled or "name" in layout.chosen:
        return
    # A caption is only shown: the rows keep their ids r1, r2, …, and so the instance its hash.
    role = "name" if layout.of_all("id", "name") else "caption"
    distinct = [column for column in layout.unused() if _like_titles(layout, column)]
    phrases = [column for column in distinct if mostly(layout.sample(column), _TWO_WORDS.search)]
    # Single words may also be owners or areas.
    words = [column for column in distinct if not layout.columns[column].mentions("harmless")]
    if titles := phrases or words:
        layout.roles[role] = titles[:1]


def _are_categories(layout: Layout) -> bool:
    names = [name for row in layout.rows if (name := layout.first(row, "name"))]
    return len(names) > 3 and len(set(names)) <= len(names) / 2


def _like_titles(layout: Layout, column: int) -> bool:
    sample = layout.sample(column)
    if len(set(sample)) < 0.9 * min(len(layout.rows), SAMPLE):
        return False
    # A column of statuses, values or links must stay unused, to be warned about.
    return not any(map(cells.finished, sample)) and mostly(sample, _like_title)


def _like_title(cell: str) -> bool:
    if cells.finished(cell) is not None or cells.flag(cell) is not None:
        return False
    measured = cells.like_value(cell) or cells.like_effort(cell)
    return bool(re.search(r"[^\W\d_]{2}", cell)) and not cells.KEY.search(cell) and not measured
