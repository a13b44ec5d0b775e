"""A team's sprints in their order, with their days."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from nrpkit_plugins.planning.history.calendar import calendar_of
from nrpkit_plugins.planning.model.backlog import Backlog, ByTeam
from nrpkit_plugins.planning.model.calendar import Calendar
from nrpkit_plugins.planning.model.settings import RuleSettings
from nrpkit_plugins.planning.model.situation import Situation, Sprint

# So many sprints in a row may hold nothing, and so be missing from a file.
_MOST_EMPTY = 2


def situation_of(backlog: Backlog, settings: RuleSettings) -> Situation:
    calendar = calendar_of(backlog, settings)
    past = [
        Sprint(name=name, state="past", evidence="file", finished=finished)
        for name, finished in backlog.totals.in_past_sprints.items()
    ]
    return Situation(
        today=date.today(),
        teams=tuple(team for team, efforts in backlog.efforts_by_team().items() if any(efforts)),
        calendar=calendar,
        sprints=(*past, *in_a_row(open_sprints(backlog, lengths={}), calendar)),
    )


def open_sprints(backlog: Backlog, lengths: Mapping[str, int]) -> list[Sprint]:
    """Return the file's sprints that are not over, with those that its numbering skips.

    A long gap is filled only if the sprint after it holds an item that needs so many sprints, going by `lengths`.
    """
    skipped = {listed.name: listed.skipped for listed in backlog.sprints}
    finished = backlog.totals.in_open_sprints
    sprints: dict[str, Sprint] = {}
    for name, ids in backlog.open_sprints().items():
        longest = max((lengths.get(id_, 1) for id_ in ids), default=1)
        widest_gap = max(longest - 1, _MOST_EMPTY if sprints else 0)
        if len(skipped[name]) <= widest_gap:
            sprints |= {empty: Sprint(name=empty, state="to_come", evidence="skipped") for empty in skipped[name]}
        listed = Sprint(name=name, state="to_come", evidence="file", items=tuple(ids), finished=finished.get(name))
        sprints[name] = listed
    return list(sprints.values())


def in_a_row(sprints: Sequence[Sprint], calendar: Calendar | None) -> tuple[Sprint, ...]:
    """Let the first of some sprints be the running one, and give each its days."""
    return tuple(
        replace(
            sprint,
            state="to_come" if place else "running",
            days=(calendar.first_day(place), calendar.last_day(place)) if calendar else None,
        )
        for place, sprint in enumerate(sprints)
    )


def by_sprint(by_day: Mapping[date, ByTeam], calendar: Calendar) -> dict[int, ByTeam]:
    """Add up amounts by the sprints of a calendar."""
    sums: dict[int, Counter[str]] = {}
    for day, amounts in by_day.items():
        sums.setdefault(calendar.sprint_of(day), Counter()).update(amounts)
    return dict(sums)
