"""Dates as trackers and people write them. dateutil reads them, once their months are in English."""

import calendar
import datetime
import re
from functools import lru_cache

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.backlog.dialects import MONTHS

# Each name of a month and its abbreviations, with its number, its language's months, and the letters that it keeps.
MONTH_OF = {
    folded(name)[:length]: (month, names, length)
    for length in (3, 4, 5, None)
    for names in reversed(MONTHS)
    for month, name in enumerate(names, 1)
}
_NUMBER_OF = {"mrz": 3} | {word: month for word, (month, _, _) in MONTH_OF.items()}
_ENGLISH = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = re.compile(r"(?:T|\b)\d{1,2}(?::\d\d|h\d\d).*")
# A spreadsheet counts days from here, and shows the bare count in a cell that has lost its format.
_EPOCH, _SERIAL = datetime.date(1899, 12, 30), re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")


@lru_cache(maxsize=8192)
def _readings(text: str) -> tuple[datetime.date, ...]:
    from dateutil import parser

    if serial := _SERIAL.fullmatch(text):
        return (_EPOCH + datetime.timedelta(int(serial[1])),)
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", folded(text))
    months = [_ENGLISH[_NUMBER_OF[token] - 1] for token in tokens if token in _NUMBER_OF][-1:]
    numbers = [token for token in tokens if token.isdigit()]
    if months and len(numbers) == 1 and len(numbers[0]) == 4:
        # A month stands for its last day.
        numbers.insert(0, str(calendar.monthrange(max(1, int(numbers[0])), _ENGLISH.index(months[0]) + 1)[1]))
    if len(numbers) + len(months) != 3:
        return ()
    # Only a day that comes first is written with dots.
    orders = [False] if months or len(numbers[0]) == 4 else [True] if re.search(r"\d\. ?\d+\.", text) else [True, False]
    found = []
    for day_first in orders:
        try:
            found.append(parser.parse("/".join([*months, *numbers]), dayfirst=day_first).date())
        except (ValueError, ArithmeticError):
            return ()
    return tuple(day for day in dict.fromkeys(found) if 1970 < day.year < 2200)


def readings(cell: str) -> tuple[datetime.date, ...]:
    """Return the day that a cell gives, if any. If it could be either of two, that with the day first comes first."""
    return _readings(_TIME.sub("", cell[:100]).strip(" ,'"))


def day_comes_first(cell: str) -> bool | None:
    """Tell the order of a date in figures, if only one is possible."""
    if not (found := re.match(r"\W*(\d{1,2})[/-](\d{1,2})[/-]\d", cell)):
        return None
    first, second = int(found[1]) > 12, int(found[2]) > 12
    return first if first != second else None


def in_future(cell: str) -> bool | None:
    """Tell whether a date is still to come, whichever way round its day and month are. None if that is not known."""
    # Somewhere it is tomorrow already.
    tomorrow = datetime.date.today() + datetime.timedelta(1)
    year = re.search(r"\b(?:19|20)\d\d\b", cell[:100])
    if year and int(year[0]) < tomorrow.year:
        return False
    if days := readings(cell) or (() if year else readings(f"{cell[:40]} {tomorrow.year}")):
        return min(days) > tomorrow
    return (int(year[0]) > tomorrow.year or None) if year else False
