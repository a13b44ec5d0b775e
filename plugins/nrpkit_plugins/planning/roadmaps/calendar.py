"""The days of the releases."""

import math
import re
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import quoted
from nrpkit_plugins.planning.reader.dates import readings

_LENGTH = re.compile(r"([1-9][0-9]{0,2})\s*(d|days?|w|wks?|weeks?|mo|months?)")
_USUAL = "2w"


@dataclass(frozen=True)
class Calendar:
    """Releases count from 0, and those of the past from -1 down. A fraction is a share of a release.

    With `weekdays`, a release that would end on a weekend ends on the Friday before.
    """

    start: date
    length: relativedelta
    weekdays: bool = False

    def first_day(self, release: int) -> date:
        # A forecast asks thousands of times, and relativedelta is slow.
        return self.start + (timedelta(release * self.length.days) if self.length.days else release * self.length)

    def last_day(self, release: int) -> date:
        last = self.first_day(release + 1) - timedelta(1)
        return last - timedelta(max(0, last.weekday() - 4) * self.weekdays)

    def release_of(self, day: date) -> int:
        release = (day - self.start).days // (self.length.days or 31 * (self.length.months + 12 * self.length.years))
        while self.first_day(release) > day:
            release -= 1
        while self.first_day(release + 1) <= day:
            release += 1
        return release

    def last_by(self, day: date) -> int:
        """Return the last release that ends by a day."""
        release = self.release_of(day)
        return release if self.last_day(release) <= day else release - 1

    def releases_until(self, day: date) -> float:
        """Return how many releases have passed when a day ends."""
        release = self.release_of(day)
        return release + ((day - self.first_day(release)).days + 1) / self._days(release)

    def day_after(self, releases: float) -> date:
        """Return the day on which so many releases have passed."""
        whole = math.floor(releases)
        days = math.ceil((releases - whole) * self._days(whole)) - 1
        return max(self.start, self.first_day(whole) + timedelta(days))

    def _days(self, release: int) -> int:
        return (self.first_day(release + 1) - self.first_day(release)).days


def calendar_of(instance: Instance, start: date | str | None, length: str | None) -> tuple[Calendar | None, list[str]]:
    """Return the calendar that the keys give, or else the file, and a note on what was not given."""
    told, finished_on = instance.facts.get("calendar") or {}, instance.facts.get("finished_on")
    step = _length(length or told.get("length", _USUAL))
    if start is not None:
        first, source = day_in(start, "roadmap.start"), ""
    elif told:
        first, source = date.fromisoformat(told["start"]), f", going by {told['source']}"
    elif finished_on and not (instance.groups.get("release") and instance.facts.get("finished_in")):
        first, source = date.fromisoformat(max(finished_on)) + timedelta(1), ", the day after the last finished item"
    elif length is not None:
        raise NrpkitError("roadmap.length needs the first release's first day, as in roadmap.start=2027-02-01.")
    else:
        return None, []
    taken = "" if length or told else "taken to be "
    said = (
        f"The first release begins on {first}{source}, and each is {taken}{length or told.get('length', _USUAL)} long."
    )
    calendar = Calendar(first, step, weekdays=start is None and step.days >= 7)
    if start is None and calendar.first_day(1) < date.today():
        said += " That release is over by now, so the file may be old."
    notes = [] if start and length else [f"{said} roadmap.start and roadmap.length change that."]
    if told and step != _length(told["length"]):
        notes.append(f"The file's own sprints take {told['length']}, and what was finished in them is not converted.")
    return calendar, notes


def day_in(given: object, key: str) -> date:
    if len(days := readings(str(given))) != 1:
        cause = "may have its day or its month first" if days else "is no date"
        raise NrpkitError(f"{key} has {quoted(given)}, which {cause}. Write it as in 2027-02-01.")
    return days[0]


def _length(given: str) -> relativedelta:
    if not (found := _LENGTH.fullmatch(given.strip().lower())):
        raise NrpkitError(f"roadmap.length must be days, weeks or months, as in 10d, 2w or 1mo, not {quoted(given)}.")
    count, unit = int(found[1]), found[2][0]
    if count > {"d": 366, "w": 53, "m": 12}[unit]:
        raise NrpkitError(f"roadmap.length is {given}, and a release can be a year long at most.")
    return relativedelta(months=count) if unit == "m" else relativedelta(days=count * (7 if unit == "w" else 1))
