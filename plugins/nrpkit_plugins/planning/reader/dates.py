"""Dates as trackers and people write them.

dateutil's own parser finds a date in nearly any text, so it gets only the parts of one that has a known form.
"""

import calendar
import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.dialects import MONTHS


class Month(NamedTuple):
    """`all_names` are the twelve of its language. `letters` is the length of an abbreviation, or None."""

    number: int
    all_names: list[str]
    letters: int | None


# Each name of a month, and its abbreviations.
MONTH_OF = {
    folded(name)[:length]: Month(month, names, length)
    for length in (3, 4, 5, None)
    for names in reversed(MONTHS)
    for month, name in enumerate(names, 1)
}
_NUMBER_OF = {"mrz": 3} | {word: month.number for word, month in MONTH_OF.items()}
_TIME = re.compile(r"(?:T|\b)\d{1,2}(?::\d\d|h\d\d| ?[AaPp][Mm]\b).*|(?<=\d{4}) \d{1,2}\.\d\d\b.*")
# After a weekday, perhaps: three numbers with one and the same mark between them.
_IN_FIGURES = re.compile(r"(?:[^\W\d_]+\.?,? )?(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
# A spreadsheet counts days from here, and shows the bare count in a cell that has lost its format.
_EPOCH = datetime.date(1899, 12, 30)
_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")


@lru_cache(maxsize=8192)
def _readings(text: str) -> tuple[datetime.date, ...]:
    if serial := _SERIAL.fullmatch(text):
        return (_EPOCH + datetime.timedelta(int(serial[1])),)
    # 20270301 is 2027-03-01.
    with_marks = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    if found := _IN_FIGURES.fullmatch(with_marks):
        return _in_figures(*found.groups())
    return _with_named_month(text)


def _in_figures(first: str, mark: str, second: str, third: str) -> tuple[datetime.date, ...]:
    if len(first) == 4:
        return _parsed(year=first, month=second, day=third)
    day_first = _parsed(year=third, month=second, day=first)
    # Only a day that comes first is written with dots.
    if mark == ".":
        return day_first
    month_first = _parsed(year=third, month=first, day=second)
    return tuple(dict.fromkeys(day_first + month_first))


def _with_named_month(text: str) -> tuple[datetime.date, ...]:
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", folded(text))
    month_positions = [at for at, token in enumerate(tokens) if token in _NUMBER_OF]
    names_quarter_or_week = re.search(r"\b[QqWw]\d", text)
    if not month_positions or names_quarter_or_week:
        return ()
    position = month_positions[-1]
    month = _NUMBER_OF[tokens[position]]

    numbers = [token for token in tokens if token.isdigit()]
    years = [number for number in numbers if len(number) == 4]
    others = [number for number in numbers if len(number) != 4]
    if len(years) == 1 and len(others) < 2:
        # A month without a day stands for its last.
        _, last_day = calendar.monthrange(int(years[0]) or 1, month)
        day = others[0] if others else str(last_day)
        return _parsed(year=years[0], month=str(month), day=day)

    # A year of two digits is one only as in 01/Mar/27: "15-19 Feb" has none.
    around_month = tokens[max(0, position - 1) : position + 2 : 2]
    if len(others) == 2 and around_month == numbers:
        return _parsed(year=others[1], month=str(month), day=others[0])
    return ()


def _parsed(year: str, month: str, day: str) -> tuple[datetime.date, ...]:
    from dateutil import parser

    if len(year) not in (2, 4):
        return ()
    try:
        full_year = parser.parserinfo().convertyear(int(year))
        found = parser.isoparse(f"{full_year}-{month:0>2}-{day:0>2}").date()
    except ValueError:
        return ()
    return (found,) if 1970 < found.year < 2200 else ()


def readings(cell: str) -> tuple[datetime.date, ...]:
    """Return the days that a cell could mean: none, one, or for 03/04/2027 both 3 April and then 4 March."""
    return _readings(_TIME.sub("", cell[:100]).strip(" ,'"))


def day_comes_first(cell: str) -> bool | None:
    """Tell the order of a date in figures, if only one is possible."""
    found = re.match(r"\W*(\d{1,2})[/-](\d{1,2})[/-]\d", cell)
    if not found:
        return None
    first_is_day = int(found[1]) > 12
    second_is_day = int(found[2]) > 12
    return first_is_day if first_is_day != second_is_day else None


def in_future(cell: str) -> bool | None:
    """Tell whether a date is still to come, whichever way round its day and month are. None if that is not known."""
    # Somewhere it is tomorrow already.
    tomorrow = datetime.date.today() + datetime.timedelta(1)
    found = re.search(r"\b(?:19|20)\d\d\b", cell[:100])
    year = int(found[0]) if found else None
    if year and year < tomorrow.year:
        return False

    days = readings(cell)
    if not days and not year:
        # "3 March" and "3/14" are taken to be in this year.
        days = readings(f"{cell[:40]} {tomorrow.year}") or readings(f"{cell[:40]}/{tomorrow.year}")
    if days:
        return min(days) > tomorrow

    if year == tomorrow.year:
        return None
    return year is not None
