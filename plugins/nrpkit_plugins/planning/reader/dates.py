"""Dates as trackers and people write them. dateutil's own parser finds a date in nearly any text, so it gets
only the parts of one that has a known form.
"""

import calendar
import datetime
import re
from functools import lru_cache

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.dialects import MONTHS

# Each name of a month and its abbreviations, with its number, its language's months, and the letters that it keeps.
MONTH_OF = {
    folded(name)[:length]: (month, names, length)
    for length in (3, 4, 5, None)
    for names in reversed(MONTHS)
    for month, name in enumerate(names, 1)
}
_NUMBER_OF = {"mrz": 3} | {word: month for word, (month, _, _) in MONTH_OF.items()}
_TIME = re.compile(r"(?:T|\b)\d{1,2}(?::\d\d|h\d\d| ?[AaPp][Mm]\b).*|(?<=\d{4}) \d{1,2}\.\d\d\b.*")
# After a weekday, perhaps: three numbers with one and the same mark between them.
_IN_FIGURES = re.compile(r"(?:[^\W\d_]+\.?,? )?(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
# A spreadsheet counts days from here, and shows the bare count in a cell that has lost its format.
_EPOCH, _SERIAL = datetime.date(1899, 12, 30), re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")


@lru_cache(maxsize=8192)
def _readings(text: str) -> tuple[datetime.date, ...]:
    if serial := _SERIAL.fullmatch(text):
        return (_EPOCH + datetime.timedelta(int(serial[1])),)
    if found := _IN_FIGURES.fullmatch(re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)):
        first, mark, second, third = found.groups()
        if len(first) == 4:
            return _parsed(first, second, third)
        # Only a day that comes first is written with dots.
        day_first = _parsed(third, second, first)
        return tuple(dict.fromkeys(day_first if mark == "." else day_first + _parsed(third, first, second)))
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", folded(text))
    named = [at for at, token in enumerate(tokens) if token in _NUMBER_OF]
    if not named or re.search(r"\b[QqWw]\d", text):
        return ()
    month, numbers = _NUMBER_OF[tokens[named[-1]]], [token for token in tokens if token.isdigit()]
    years, days = ([one for one in numbers if (len(one) == 4) == whole] for whole in (True, False))
    if len(years) == 1 and len(days) < 2:
        # A month stands for its last day.
        return _parsed(
            years[0], str(month), days[0] if days else str(calendar.monthrange(int(years[0]) or 1, month)[1])
        )
    # A year of two digits is one only as in 01/Mar/27: "15-19 Feb" has none.
    around = tokens[max(0, named[-1] - 1) : named[-1] + 2 : 2]
    return _parsed(days[1], str(month), days[0]) if len(days) == 2 and around == numbers else ()


def _parsed(year: str, month: str, day: str) -> tuple[datetime.date, ...]:
    from dateutil import parser

    if len(year) not in (2, 4):
        return ()
    try:
        found = parser.isoparse(f"{parser.parserinfo().convertyear(int(year))}-{month:0>2}-{day:0>2}").date()
    except ValueError:
        return ()
    return (found,) if 1970 < found.year < 2200 else ()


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
    if days := readings(cell) or (
        () if year else readings(f"{cell[:40]} {tomorrow.year}") or readings(f"{cell[:40]}/{tomorrow.year}")
    ):
        return min(days) > tomorrow
    return (int(year[0]) > tomorrow.year or None) if year else False
