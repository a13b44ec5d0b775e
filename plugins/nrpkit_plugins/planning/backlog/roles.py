"""Settling which columns play each role, by their headings and then by their cells."""

from nrpkit.toolkit import folded, quoted
from nrpkit_plugins.planning.backlog import cells
from nrpkit_plugins.planning.backlog.dialects import FIELD_OF, FIELDS, THREE_POINTS, WORDS
from nrpkit_plugins.planning.backlog.headings import team_in
from nrpkit_plugins.planning.backlog.labels import find_labels
from nrpkit_plugins.planning.backlog.layout import Layout
from nrpkit_plugins.planning.backlog.questions import (
    Log,
    Option,
    Question,
)
from nrpkit_plugins.planning.backlog.sheet import blank

_PLACE = {key: place for place, key in enumerate(FIELD_OF)}
_MOST_TEAMS = 50
_READABLE = {"effort": cells.like_effort, "value": cells.like_value}


def settle(layout: Layout, log: Log) -> None:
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
    find_labels(layout)


def describe(layout: Layout, log: Log) -> None:
    sources = {role: layout.headings(layout.roles[role]) for role in FIELDS if layout.of(role)}
    if layout.of("caption"):
        sources = {"name": layout.headings(layout.of("caption")), **sources}
    read = [source if source.split(":")[0] == role else f"{role} from {source}" for role, source in sources.items()]
    place = [f"{layout.tracker.name} export"] if layout.tracker.name else []
    if layout.sheet.name and not layout.sheet.section:
        place.append(f"sheet {quoted(layout.sheet.name)}")
    if layout.header.number:
        place.append(f"row {layout.header.number}")
    lines = [f"Columns ({', '.join(place)}): {'; '.join(read)}."]
    if unused := layout.unused():
        lines.append(f"Columns not used: {layout.headings(unused)}.")
    log.notes[:0] = map(Question, lines)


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
    if role in _READABLE:
        filled = [column for column in filled if _informative(layout, column, role)] or filled
    elif role == "id":
        # A column headed "Ticket" may hold titles.
        filled = [
            column for column in filled if not cells.mostly(layout.sample(column), lambda cell: " " in cell)
        ] or filled
    first = layout.columns[filled[0]]
    if role == "name" and first.key.startswith("title"):
        return [column for column in sorted(candidates) if layout.columns[column].key.startswith("title")]
    same = [column for column in filled if _same_field(layout, filled[0], column)]
    if role in _READABLE:
        _tell_of_rivals(layout, role, same, [column for column in filled if column not in same], log)
    return same


def _informative(layout: Layout, column: int, role: str) -> bool:
    sample = layout.sample(column)
    return cells.mostly(sample, _READABLE[role]) and any(cell.strip("0.,") for cell in sample)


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
    free = [*layout.of("effort"), *layout.unused()]
    teams = [
        (team, at)
        for at in sorted(free)
        if (team := team_in(layout.columns[at])) and _informative(layout, at, "effort")
    ]
    whole = [at for at in layout.of("effort") if not team_in(layout.columns[at]) and layout.filled(at)]
    only_totals = all(layout.columns[at].field == "total_effort" for at in whole)
    if len(teams) < 2 - layout.tracker.roles_are_teams or not only_totals:
        return []
    if not (whole or layout.tracker.roles_are_teams or all(team in WORDS["roles"] for team, _ in teams)):
        cause = f"The columns {layout.headings(at for _, at in teams)} are added up, as the efforts of teams."
        first = layout.columns[teams[0][1]].text
        log.warn(cause, " If one alone is the estimate, add {}.", Option("columns.effort", first))
    return teams
