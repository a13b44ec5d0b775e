"""The sprints' calendar, from the settings or else from the file."""

import re
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from nrpkit import NrpkitError
from nrpkit.toolkit import quoted
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.calendar import Calendar
from nrpkit_plugins.planning.model.settings import RuleSettings
from nrpkit_plugins.planning.model.situation import Situation
from nrpkit_plugins.planning.reader.dates import readings

_LENGTH = re.compile(r"([1-9][0-9]{0,2})\s*(d|days?|w|wks?|weeks?|mo|months?)")
_USUAL_LENGTH = "2w"
_MOST_IN_A_YEAR = {"d": 366, "w": 53, "m": 12}


def calendar_of(backlog: Backlog, settings: RuleSettings) -> Calendar | None:
    """Return None if neither the settings nor the file tell on which day the first sprint begins."""
    length = _read_length(_length_in_use(backlog, settings))
    if settings.start is not None:
        return Calendar(start=day_in(settings.start, "roadmap.start"), length=length, evidence="settings")

    weekdays = length.days >= 7
    if backlog.cadence:
        return Calendar(start=backlog.cadence.start, length=length, evidence="cadence", weekdays=weekdays)

    # Between past and open sprints, the last finished item says nothing of where a sprint begins.
    past_and_open_sprints = len({sprint.over for sprint in backlog.sprints}) == 2
    last_finished = max(backlog.totals.finished_on, default=None)
    if last_finished and not past_and_open_sprints:
        start = last_finished + timedelta(1)
        return Calendar(start=start, length=length, evidence="last_finished", weekdays=weekdays)

    if settings.length is not None:
        raise NrpkitError("roadmap.length needs the first release's first day, as in roadmap.start=2027-02-01.")
    return None


def calendar_notes(backlog: Backlog, settings: RuleSettings, situation: Situation) -> list[str]:
    """Say what was assumed of the calendar, and how to correct it."""
    calendar = situation.calendar
    if calendar is None:
        return []

    cadence = backlog.cadence
    evidence = {
        "settings": "",
        "cadence": f", going by {cadence.evidence}" if cadence else "",
        "last_finished": ", the day after the last finished item",
    }[calendar.evidence]
    taken = "" if settings.length or cadence else "taken to be "
    length = _length_in_use(backlog, settings)
    assumed = f"The first release begins on {calendar.start}{evidence}, and each is {taken}{length} long."
    if calendar.evidence != "settings" and calendar.first_day(1) < situation.today:
        assumed += " That release is over by now, so the file may be old."

    notes = []
    if not (settings.start and settings.length):
        notes.append(f"{assumed} roadmap.start and roadmap.length change that.")
    if cadence and calendar.length != _read_length(cadence.length):
        notes.append(f"The file's own sprints take {cadence.length}, and what was finished in them is not converted.")
    return notes


def day_in(given: object, key: str) -> date:
    """Read a date that the user gave in a key."""
    days = readings(str(given))
    if len(days) != 1:
        cause = "may have its day or its month first" if days else "is no date"
        raise NrpkitError(f"{key} has {quoted(given)}, which {cause}. Write it as in 2027-02-01.")
    return days[0]


def _length_in_use(backlog: Backlog, settings: RuleSettings) -> str:
    return settings.length or (backlog.cadence.length if backlog.cadence else _USUAL_LENGTH)


def _read_length(given: str) -> relativedelta:
    found = _LENGTH.fullmatch(given.strip().lower())
    if not found:
        raise NrpkitError(f"roadmap.length must be days, weeks or months, as in 10d, 2w or 1mo, not {quoted(given)}.")
    count = int(found[1])
    unit = found[2][0]
    if count > _MOST_IN_A_YEAR[unit]:
        raise NrpkitError(f"roadmap.length is {given}, and a release can be a year long at most.")
    if unit == "m":
        return relativedelta(months=count)
    return relativedelta(days=7 * count if unit == "w" else count)
