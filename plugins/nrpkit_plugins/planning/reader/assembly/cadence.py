"""When a table's first open sprint begins, and how long its sprints are."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from nrpkit_plugins.planning.reader.assembly.dating import Dating
from nrpkit_plugins.planning.reader.assembly.sprint_names import is_month, read_name
from nrpkit_plugins.planning.reader.assembly.sprints import Period, Sprints
from nrpkit_plugins.planning.reader.dates import readings
from nrpkit_plugins.planning.reader.items.item import Item

_IN_A_NAME = re.compile(r"\d{4}-\d\d-\d\d|\d{1,2}[ ./-]+(?:\d{1,2}|[^\W\d_]{3,9})[ ./-]+\d{4}")
# A rhythm must explain this share of the finished items, over so many of the last sprints.
_EXPLAINED, _FEWEST, _LATEST = 0.7, 3, 10


def cadence(sprints: Sprints, dating: Dating, finished_on: Mapping[Item, date]) -> dict[str, str] | None:
    """Return the `start`, the `length` and their `source`, if the table tells."""
    periods = sprints.by_offset()
    if not periods:
        return None
    if 0 in periods and is_month(name := read_name(periods[0].name)) and name.year:
        return {
            "start": date(name.year, name.numbers[0], 1).isoformat(),
            "length": "1mo",
            "source": "the releases' names",
        }
    stated = {offset: days for offset, period in periods.items() if (days := _stated(period, dating))}
    if found := _from_dates(stated) if stated else None:
        return _worded(*found, "the sprints' dates")
    done = {
        offset: [finished_on[item] for item in period.items if item in finished_on]
        for offset, period in periods.items()
    }
    recent = dict([(offset, days) for offset, days in done.items() if days and offset <= 0][-_LATEST:])
    found = _from_finishes(recent) if len(recent) >= _FEWEST else None
    return _worded(*found, "the days on which the past sprints' work was finished") if found else None


def _worded(start: date, days: int, source: str) -> dict[str, str]:
    return {"start": start.isoformat(), "length": f"{days}d" if days % 7 else f"{days // 7}w", "source": source}


def _stated(period: Period, dating: Dating) -> list[date]:
    """Return the first day, and the last if it is known."""
    for item in period.items:
        if first := dating.of(item, "sprint_start"):
            return [first, *filter(None, [dating.of(item, "sprint_end")])]
    named = [readings(text) for text in _IN_A_NAME.findall(period[0].spelling[:200])]
    settled = all(len(days) == 1 or (days and dating.day_first is not None) for days in named)
    return [days[0 if dating.day_first else -1] for days in named[:2]] if settled and len(named) > 1 else []


def _from_dates(stated: Mapping[int, Sequence[date]]) -> tuple[date, int] | None:
    steps = [(stated[later][0] - stated[one][0]).days / (later - one) for one, later in pairwise(stated)]
    spans = [(days[1] - days[0]).days for days in stated.values() if len(days) > 1]
    if not (lengths := [length for length in steps or spans if length >= 1]):
        return None
    # A sprint of two weeks may end on its second Friday, or on the day that the next begins.
    length = median_low(lengths)
    days = 7 * round(length / 7) if length % 7 >= 4 or (length % 7 <= 1 and length > 1) else round(length)
    nearest = min(stated, key=abs)
    return stated[nearest][0] - timedelta(nearest * days), days


def _from_finishes(finished: Mapping[int, Sequence[date]]) -> tuple[date, int] | None:
    """Find the whole weeks and the first day with which most items were finished within their own sprints."""
    fits = []
    for days in (7, 14, 21, 28):
        shifted = sorted(day.toordinal() - offset * days for offset, own in finished.items() for day in own)
        middle = median_low(shifted)
        for start in range(middle - days + 1, middle + 1):
            share = sum(start <= day < start + days for day in shifted) / len(shifted)
            on_a_monday = date.fromordinal(start).weekday() == 0
            fits.append((share, on_a_monday, -days, -abs(2 * (middle - start) - days), start, days))
    share, *_, start, days = max(fits)
    return (date.fromordinal(start), days) if share >= _EXPLAINED else None
