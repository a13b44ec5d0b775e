"""What a team has been finishing, sprint by sprint."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from nrpkit_plugins.planning.history.situation import by_sprint
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.calendar import Calendar
from nrpkit_plugins.planning.model.pace import LATEST, Pace, share_of
from nrpkit_plugins.planning.model.situation import Situation

# A record of fewer sprints gives no pace.
FEWEST = 3
# A record that is counted by days goes back so many sprints, so that one stray date cannot stretch it.
_LONGEST = 120


def pace_of(backlog: Backlog, situation: Situation) -> Pace | None:
    """Count finished work by its sprints, or else by its days. Return None if neither gives a long enough record."""
    records = map(_from_first_finished, _records(backlog, situation))
    pace = next((one for one in records if len(one.sprints) >= FEWEST and any(one.finished[-LATEST:])), None)
    if pace is None:
        return None

    each_has_a_record = any(situation.teams) and all(pace.usual(team) for team in situation.teams)
    return replace(
        pace,
        teams=situation.teams if each_has_a_record else (),
        new_work=_new_work(backlog, situation.calendar) if situation.calendar else None,
        last_finished=max(backlog.totals.finished_on, default=None),
    )


def describe_basis(pace: Pace) -> str:
    """Name the sprints on which the usual amounts rest."""
    latest = pace.sprints[-LATEST:]
    began = "which began on " if pace.by_day else ""
    return f"the last {len(latest)} releases, {began}{latest[0]} to {latest[-1]}"


def _records(backlog: Backlog, situation: Situation) -> Iterator[Pace]:
    past = situation.past_sprints
    names = tuple(sprint.name for sprint in past)
    yield Pace(sprints=names, finished=tuple(sprint.finished or {} for sprint in past), by_day=False)

    calendar = situation.calendar
    if calendar is None:
        return
    finished = by_sprint(backlog.totals.finished_on, calendar)
    # The record ends with the last finished item. What follows may only be the time since the export.
    last = max((sprint for sprint in finished if sprint < 0), default=None)
    if last is not None:
        sprints = range(last - _LONGEST + 1, last + 1)
        first_days = tuple(calendar.first_day(sprint).isoformat() for sprint in sprints)
        yield Pace(sprints=first_days, finished=tuple(finished.get(sprint, {}) for sprint in sprints), by_day=True)


def _from_first_finished(pace: Pace) -> Pace:
    first = next((at for at, amounts in enumerate(pace.finished) if amounts), len(pace.finished))
    return replace(pace, sprints=pace.sprints[first:], finished=pace.finished[first:])


def _new_work(backlog: Backlog, calendar: Calendar) -> float | None:
    """Take the median, which a backlog that was typed in at one go cannot sway."""
    created = by_sprint(backlog.totals.created_on, calendar)
    # The first sprint with any new item holds all that was there at the start.
    recent = range(max(-LATEST, min(created, default=0) + 1), 0)
    if len(recent) < FEWEST:
        return None
    return median(float(share_of(None, created.get(sprint, {}))) for sprint in recent) or None
