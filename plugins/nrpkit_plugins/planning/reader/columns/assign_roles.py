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

# The dialects list each field's headings with the most telling first.
_PLACE = {key: place for place, key in enumerate(FIELD_OF)}
_MOST_TEAMS = 50
# They are figures, but not of the work that a size stands for.
_INDIRECT = ("cost", "remaining", "complexity")


def assign_roles(layout: Layout, options: Options, log: Log) -> None:
    """Choose among the columns that could play one role. The value is settled apart, since it may be computed."""
    confirm.ignore_legends(layout)
    roles = layout.roles

    roles["alias"] = [at for at, heading in enumerate(layout.columns) if heading.key in layout.tracker.aliases]
    if "id" in layout.chosen and layout.chosen["id"] is None:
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
    if options.under_way and "effort" not in layout.chosen:
        _prefer_whole_estimates(layout)
    split_by_team = _settle_teams(layout, log)
    if not split_by_team and "effort" not in layout.chosen:
        _settle_effort(layout, log, prefer_numbers=not options.effort_scale)

    if "team" not in layout.chosen and any(len(set(layout.sample(at))) > _MOST_TEAMS for at in layout.of("team")):
        del roles["team"]
    derive.from_relations(layout)


def _prefer_whole_estimates(layout: Layout) -> None:
    """In a plan under way, remaining estimates have a role of their own, unless there are no others."""
    whole = [at for at in layout.of("effort") if layout.columns[at].field != "remaining"]
    if any(map(layout.filled, whole)):
        layout.roles["effort"] = whole


def _settle_effort(layout: Layout, log: Log, *, prefer_numbers: bool) -> None:
    if layout.of("effort") or not layout.of("likely"):
        confirm.confirm_figures(layout, "effort", prefer_numbers=prefer_numbers)
    if not layout.has_filled("effort", "likely"):
        derive.from_labels(layout, "effort", log)
    if prefer_numbers:
        _drop_sizes_beside_numbers(layout, log)
    if layout.of("effort"):
        layout.roles["effort"] = most_telling(layout, "effort", log)
        _doubt_effort(layout, layout.of("effort")[0], log)


def _drop_sizes_beside_numbers(layout: Layout, log: Log) -> None:
    """A column of sizes or of merged cells gives way to one that has a number for at least as many items."""
    candidates = ranked(layout, "effort")
    if len(candidates) < 2:
        return
    precise = [at for at in candidates if in_figures(layout, at) and not merged(layout, at)]
    numbers = [at for at in precise if layout.columns[at].field not in _INDIRECT and informative(layout, at, "effort")]
    most_cells = max((len(layout.sample(at)) for at in numbers), default=0)

    worse = [at for at in candidates if at not in precise and 0 < len(layout.sample(at)) <= most_cells]
    if worse:
        layout.roles["effort"] = [at for at in candidates if at not in worse]
        log.note(f"A number for each item tells more than {layout.headings(worse)}, which is not the effort.")


def _doubt_effort(layout: Layout, column: int, log: Log) -> None:
    """Warn of a heading such as "Market size". Many things besides work are estimated, and many have a size."""
    heading = layout.columns[column]
    if heading.sure or heading.field not in ("estimate", "size"):
        return
    log.warn(
        f"{layout.label(column)} is taken to be the effort.",
        Offer("If it is", (layout.option("effort", column),)),
        Offer("To plan without efforts", (Option("columns.effort", "null"), Option("default_effort", "1"))),
    )


def ranked(layout: Layout, role: str) -> list[int]:
    """Return the columns that could play a role, the most telling first."""

    def rank(column: int) -> tuple[int, int]:
        heading = layout.columns[column]
        if heading.field not in FIELDS[role]:
            return 0, _PLACE["title"]
        return FIELDS[role].index(heading.field), _PLACE.get(heading.key, 0)

    return sorted(layout.of(role), key=rank)


def most_telling(layout: Layout, role: str, log: Log) -> list[int]:
    """Return the most telling column that holds anything of use, with those that are the same field."""
    candidates = ranked(layout, role)
    useful = [column for column in candidates if layout.filled(column)] or candidates
    if role in LOOKS_LIKE:
        useful = [column for column in useful if informative(layout, column, role)] or useful
    elif role == "id":
        # A column headed "Ticket" may hold titles.
        titles = [column for column in useful if mostly(layout.sample(column), lambda cell: " " in cell)]
        useful = [column for column in useful if column not in titles] or useful
    best = useful[0]

    # A tree export from Azure DevOps spreads the titles over "Title 1", "Title 2" and so on.
    if role == "name" and layout.columns[best].key.startswith("title"):
        return [column for column in sorted(candidates) if layout.columns[column].key.startswith("title")]

    taken = [column for column in useful if _same_field(layout, best, column)]
    if role in LOOKS_LIKE:
        others = [column for column in useful if column not in taken]
        _tell_of_others(layout, role, taken, others, log)
    return taken


def _same_field(layout: Layout, first: int, second: int) -> bool:
    one = layout.columns[first]
    other = layout.columns[second]
    # Jira names its two fields for points differently, and a row fills one or the other.
    if one.field == other.field == "story_points" or (one.key == other.key and one.unit == other.unit):
        return True
    never_both_filled = all(blank(row.cell(first)) or blank(row.cell(second)) for row in layout.rows)
    return {one.field, other.field} <= layout.tracker.alike and never_both_filled


def _tell_of_others(layout: Layout, role: str, taken: list[int], others: list[int], log: Log) -> None:
    """Say which columns were passed over, if they differ from the one that was taken."""
    others = [at for at in others if any(row.cell(at) not in ("", "0", row.cell(taken[0])) for row in layout.rows)]
    if not others:
        return
    cause = f"The {role} is read from {layout.headings(taken)}, not from {layout.headings(others)}."
    if all(layout.columns[column].field in ("priority", "complexity") for column in others):
        log.note(f"{cause} To change that, add {layout.option(role, others[0])}")
    else:
        offers = [Offer(f"To read {layout.label(at)}", (layout.option(role, at),)) for at in others[:3]]
        log.suggest(cause, *offers)


def _settle_teams(layout: Layout, log: Log) -> bool:
    """Find the columns that split the effort by team, and tell whether there are any."""
    teams = _team_columns(layout, log)
    if not teams:
        return False
    if len({folded(team) for team, _ in teams}) < len(teams):
        raise log.error("two effort columns name the same team. Rename one.", row=layout.header.number)

    layout.teams = dict(teams)
    columns = list(layout.teams.values())
    # A column with the total is only compared with the teams' sum.
    totals = [at for at in ranked(layout, "effort") if at not in columns and layout.filled(at)]
    layout.roles |= {"effort": columns, "total": totals[:1], "team": []}
    return True


def _team_columns(layout: Layout, log: Log) -> list[tuple[str, int]]:
    """Return each team and its column: by headings such as "effort:web", by the user's choice, or by a guess."""
    efforts = layout.of("effort")
    if stated := [(layout.columns[at].owner, at) for at in efforts if layout.columns[at].owner]:
        return stated
    if "effort" not in layout.chosen:
        return _guess_teams(layout, log)
    if len(layout.chosen["effort"] or ()) < 2:
        return []

    # Columns that never disagree are one estimate under two names.
    differ = any(len({cell for cell in layout.cells(row, "effort") if not blank(cell)}) > 1 for row in layout.rows)
    return [(layout.columns[at].text, at) for at in efforts] if differ else []


def _guess_teams(layout: Layout, log: Log) -> list[tuple[str, int]]:
    """Take headings such as "QA days" and "Design days" for teams, unless another column is the plain effort."""
    teams = []
    for at in sorted([*layout.of("effort"), *layout.unused()]):
        team = team_in(layout.columns[at])
        if team and informative(layout, at, "effort"):
            teams.append((team, at))
    fewest = 1 if layout.tracker.roles_are_teams else 2
    whole = [at for at in layout.of("effort") if not team_in(layout.columns[at]) and layout.filled(at)]
    if len(teams) < fewest or any(layout.columns[at].field != "total_effort" for at in whole):
        return []

    sure = whole or layout.tracker.roles_are_teams or all(team in WORDS["roles"] for team, _ in teams)
    if not sure:
        columns = [at for _, at in teams]
        offers = [
            Offer(f"If {layout.label(at)} alone is the estimate", (layout.option("effort", at),)) for at in columns[:4]
        ]
        log.warn(f"The columns {layout.headings(columns)} are added up, as the efforts of teams.", *offers)
    return teams
