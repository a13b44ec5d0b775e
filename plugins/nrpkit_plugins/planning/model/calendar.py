"""The days of the sprints."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from dateutil.relativedelta import relativedelta

_FRIDAY = 4


@dataclass(frozen=True, kw_only=True)
class Calendar:
    """Sprints of one length. They count from 0, and those of the past from -1 down.

    Attributes:
        start: The first day of sprint 0.
        evidence: Where that day comes from: the user's settings, the file's cadence, or the last finished item.
        weekdays: A sprint that would end on a weekend ends on the Friday before.
    """

    start: date
    length: relativedelta
    evidence: Literal["settings", "cadence", "last_finished"]
    weekdays: bool = False

    def first_day(self, sprint: int) -> date:
        # A forecast asks thousands of times, and relativedelta is slow.
        if self.length.days:
            return self.start + timedelta(sprint * self.length.days)
        return self.start + sprint * self.length

    def last_day(self, sprint: int) -> date:
        last = self.first_day(sprint + 1) - timedelta(1)
        if self.weekdays and last.weekday() > _FRIDAY:
            return last - timedelta(last.weekday() - _FRIDAY)
        return last

    def sprint_of(self, day: date) -> int:
        months = self.length.months + 12 * self.length.years
        sprint = (day - self.start).days // (self.length.days or 31 * months)
        # Months differ in length, so that was only a first guess.
        while self.first_day(sprint) > day:
            sprint -= 1
        while self.first_day(sprint + 1) <= day:
            sprint += 1
        return sprint

    def last_by(self, day: date) -> int:
        """Return the last sprint that ends by a day."""
        sprint = self.sprint_of(day)
        return sprint if self.last_day(sprint) <= day else sprint - 1

    def sprints_until(self, day: date) -> float:
        """Return how many sprints have passed when a day ends, with the share of the one that it is in."""
        sprint = self.sprint_of(day)
        days_passed = (day - self.first_day(sprint)).days + 1
        return sprint + days_passed / self._days(sprint)

    def day_after(self, sprints: float) -> date:
        """Return the day on which so many sprints have passed."""
        whole = math.floor(sprints)
        days = math.ceil((sprints - whole) * self._days(whole)) - 1
        return max(self.start, self.first_day(whole) + timedelta(days))

    def _days(self, sprint: int) -> int:
        return (self.first_day(sprint + 1) - self.first_day(sprint)).days
