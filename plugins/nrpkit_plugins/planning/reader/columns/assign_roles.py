"""Settling which columns play each role, by their headings and then by their cells."""

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.cells import LOOKS_LIKE, blank, mostly
from nrpkit_plugins.planning.reader.columns import confirm, derive
from nrpkit_plugins.planning.reader.columns.confirm import in_figures, informative, merged
from nrpkit_plugins.planning.reader.columns.heading import team_in
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import FIELD_OF, FIELDS, THREE_POINTS, WORDS
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option

_PLACE = {key: place for place, key in enumerate(FIELD_OF)}
_MOST_TEAMS = 50
# They are figures, but not of the work that a size stands for.
_INDIRECT = ("cost", "remaining", "complexity")


def assign_roles(layout: Layout, options: Options, log: Log) -> None:
    """Choose among the columns that could play one role. The value is settled apart, since it may be computed."""
    confirm.set_legends_aside(layout)
    roles = layout.roles
    roles["alias"] = [at for at, heading in enumerate(layout.columns) if heading.key in layout.tracker.aliases]
    if layout.chosen.get("id", True) is None:
        # Links still name the rows by the ids that the user has turned off.
        roles["alias"] += layout.with_field(*FIELDS["id"])
    for role in ("id", "name", "type"):
        if layout.of(role) and role not in layout.chosen:
            roles[role] = most_telling(layout, role, log)
    confirm.confirm_progress(layout)
    roles["status"] = ranked(layout, "status")
    if not (layout.of("optimistic") and layout.of("pessimistic")):
        for role in THREE_POINTS:
            roles.pop(role, None)
    whole = [at for at in layout.of("effort") if layout.columns[at].field != "remaining"]
    if options.under_way and "effort" not in layout.chosen and any(map(layout.filled, whole)):
        roles["effort"] = whole
    if not _settle_teams(layout, log) and "effort" not in layout.chosen:
        _settle_effort(layout, log, numbers_win=not options.effort_scale)
    if "team" not in layout.chosen and any(len(set(layout.sample(at))) > _MOST_TEAMS for at in layout.of("team")):
        del roles["team"]
    derive.from_relations(layout)


def _settle_effort(layout: Layout, log: Log, *, numbers_win: bool) -> None:
    if layout.of("effort") or not layout.of("likely"):
        confirm.confirm_figures(layout, "effort", or_better=numbers_win)
    if not any(map(layout.filled, layout.of_all("effort", "likely"))):
        derive.from_labels(layout, "effort", log)
    if numbers_win and len(candidates := ranked(layout, "effort")) > 1:
        direct = [at for at in candidates if layout.columns[at].field not in _INDIRECT and not merged(layout, at)]
        numbers = [at for at in direct if in_figures(layout, at) and informative(layout, at, "effort")]
        most = max((len(layout.sample(at)) for at in numbers), default=0)
        worse = [at for at in candidates if merged(layout, at) or not in_figures(layout, at)]
        if numbers and (worse := [at for at in worse if 0 < len(layout.sample(at)) <= most]):
            layout.roles["effort"] = [at for at in candidates if at not in worse]
            log.note(f"A number for each item tells more than {layout.headings(worse)}, which is not the effort.")
    if layout.of("effort"):
        layout.roles["effort"] = most_telling(layout, "effort", log)
        _doubt_effort(layout, layout.of("effort")[0], log)


def _doubt_effort(layout: Layout, column: int, log: Log) -> None:
    """Many things are estimated, and many have a size."""
    if not layout.columns[column].sure and layout.columns[column].field in ("estimate", "size"):
        without = Option("columns.effort", "null"), Option("default_effort", "1")
        offers = Offer("If it is", (layout.option("effort", column),)), Offer("To plan without efforts", without)
        log.warn(f"{layout.label(column)} is taken to be the effort.", *offers)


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
        filled = [column for column in filled if informative(layout, column, role)] or filled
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


def _same_field(layout: Layout, first: int, second: int) -> bool:
    one = layout.columns[first]
    other = layout.columns[second]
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
    if all(layout.columns[column].field in ("priority", "complexity") for column in others):
        log.note(f"{cause} To change that, add {layout.option(role, others[0])}")
    else:
        log.suggest(cause, *(Offer(f"To read {layout.label(at)}", (layout.option(role, at),)) for at in others[:3]))


def _settle_teams(layout: Layout, log: Log) -> bool:
    """Find the columns that split the effort by team, if there are any. A column with their total stays aside."""
    columns = layout.columns
    named = layout.chosen.get("effort")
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
    teams = [(team, at) for team, at in free if team and informative(layout, at, "effort")]
    whole = [at for at in layout.of("effort") if not team_in(layout.columns[at]) and layout.filled(at)]
    only_totals = all(layout.columns[at].field == "total_effort" for at in whole)
    if len(teams) < 2 - layout.tracker.roles_are_teams or not only_totals:
        return []
    if not (whole or layout.tracker.roles_are_teams or all(team in WORDS["roles"] for team, _ in teams)):
        cause = f"The columns {layout.headings(at for _, at in teams)} are added up, as the efforts of teams."
        alone = (
            Offer(f"If {layout.label(at)} alone is the estimate", (layout.option("effort", at),)) for _, at in teams
        )
        log.warn(cause, *list(alone)[:4])
    return teams
