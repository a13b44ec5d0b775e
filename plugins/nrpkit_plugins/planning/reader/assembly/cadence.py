"""When a table's first open sprint begins, and how long its sprints are."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from nrpkit_plugins.planning.model.backlog import Cadence
from nrpkit_plugins.planning.reader.assembly.dating import Dating
from nrpkit_plugins.planning.reader.assembly.sprint_names import is_month, read_name
from nrpkit_plugins.planning.reader.assembly.sprints import Period, Sprints
from nrpkit_plugins.planning.reader.dates import readings
from nrpkit_plugins.planning.reader.items.item import Item

_IN_A_NAME = re.compile(r"\d{4}-\d\d-\d\d|\d{1,2}[ ./-]+(?:\d{1,2}|[^\W\d_]{3,9})[ ./-]+\d{4}")
# Without dates, the calendar is fitted to the days on which the work of the latest sprints was finished.
_FEWEST_SPRINTS = 3
_MOST_SPRINTS = 10
# The fit is believed if at least this share of those items was finished within its own sprint.
_LEAST_SHARE = 0.7


def cadence(sprints: Sprints, dating: Dating, finished_on: Mapping[Item, date]) -> Cadence | None:
    """Return None unless the table tells.

    Throughout, a sprint's offset counts from the first open one: that is 0, and the one before it is -1.
    """
    periods = sprints.by_offset()
    if not periods:
        return None

    if 0 in periods:
        name = read_name(periods[0].name)
        if is_month(name) and name.year:
            start = date(name.year, name.numbers[0], 1)
            return Cadence(start, "1mo", "the releases' names")

    stated = {offset: days for offset, period in periods.items() if (days := _stated_days(period, dating))}
    if found := _from_dates(stated):
        return _cadence(*found, evidence="the sprints' dates")
    if found := _from_finishes(_recent_finishes(periods, finished_on)):
        return _cadence(*found, evidence="the days on which the past sprints' work was finished")
    return None


def _cadence(start: date, days: int, *, evidence: str) -> Cadence:
    length = f"{days}d" if days % 7 else f"{days // 7}w"
    return Cadence(start, length, evidence)


def _stated_days(period: Period, dating: Dating) -> list[date]:
    """Return a sprint's first day, and its last if that is known: from its items' columns, or else from its name."""
    for item in period.items:
        if first := dating.of(item, "sprint_start"):
            last = dating.of(item, "sprint_end")
            return [first, last] if last else [first]

    # A date has two readings if its day and its month could be swapped.
    in_name = [readings(text) for text in _IN_A_NAME.findall(period[0].spelling[:200])]
    unambiguous = all(len(days) == 1 or (days and dating.day_first is not None) for days in in_name)
    if len(in_name) < 2 or not unambiguous:
        return []
    return [days[0 if dating.day_first else -1] for days in in_name[:2]]


def _from_dates(stated: Mapping[int, Sequence[date]]) -> tuple[date, int] | None:
    """Return the start and the length in days. The steps between starts tell the length better than a sprint's span."""
    steps = [(stated[later][0] - stated[earlier][0]).days / (later - earlier) for earlier, later in pairwise(stated)]
    spans = [(days[1] - days[0]).days for days in stated.values() if len(days) > 1]
    lengths = [length for length in steps or spans if length >= 1]
    if not lengths:
        return None

    # A sprint of two weeks may end on its second Friday, or on the day that the next begins.
    length = median_low(lengths)
    about_whole_weeks = length % 7 >= 4 or (length % 7 <= 1 and length > 1)
    days = 7 * round(length / 7) if about_whole_weeks else round(length)

    nearest = min(stated, key=abs)
    return stated[nearest][0] - timedelta(nearest * days), days


def _recent_finishes(periods: Mapping[int, Period], finished_on: Mapping[Item, date]) -> dict[int, list[date]]:
    """Return the days on which items were finished, for the latest sprints up to the first open one."""
    finishes = []
    for offset, period in periods.items():
        days = [finished_on[item] for item in period.items if item in finished_on]
        if days and offset <= 0:
            finishes.append((offset, days))
    return dict(finishes[-_MOST_SPRINTS:])


def _from_finishes(finished: Mapping[int, Sequence[date]]) -> tuple[date, int] | None:
    """Find the whole weeks and the first day with which most items were finished within their own sprints."""
    if len(finished) < _FEWEST_SPRINTS:
        return None

    fits = []
    for length in (7, 14, 21, 28):
        # If the length is right, this moves every finish into the first open sprint.
        shifted = sorted(day.toordinal() - offset * length for offset, days in finished.items() for day in days)
        middle = median_low(shifted)
        for start in range(middle - length + 1, middle + 1):
            share = sum(start <= day < start + length for day in shifted) / len(shifted)
            on_a_monday = date.fromordinal(start).weekday() == 0
            off_centre = abs(2 * (middle - start) - length)
            # Among equal shares, prefer a Monday, then a short sprint, then finishes around its middle.
            fits.append((share, on_a_monday, -length, -off_centre, start, length))

    share, *_, start, length = max(fits)
    return (date.fromordinal(start), length) if share >= _LEAST_SHARE else None
