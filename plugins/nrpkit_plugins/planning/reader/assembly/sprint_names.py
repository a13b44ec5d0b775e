"""What a sprint's name says: where it comes in the order, whose it is, and what the next one is called."""

import re
from functools import lru_cache
from typing import NamedTuple

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.dates import MONTH_OF
from nrpkit_plugins.planning.reader.dialects import ORDER, WORDS

_WORD = re.compile(r"[^\W\d_]+")
# 5, 24.3 and 2A.
_NUMBER = re.compile(r"[0-9]{1,9}(?:[./_-][0-9]{1,9})*(?:(?<=[0-9])[A-Za-z])?(?![^\W_])")
# PI 2, Release 3, 2027 Q1 and FY27.
_INCREMENT = re.compile(r"(?:(?:pi|fy|q|h|r|[a-z]+ ) ?)?[0-9][0-9 qh]*")
_YEAR = re.compile(r"(?<![0-9])(?:199|2[01][0-9])[0-9](?![0-9])")


class Name(NamedTuple):
    """`numbers` give the place in the order, within the `year` if it has one. `series` is the rest of the name.

    Where a word such as "Sprint" stands before the number, `own` is the name from there to the number's end. What
    follows is taken for dates or a theme.
    """

    text: str
    series: str
    year: int
    numbers: tuple[int, ...]
    own: slice | None = None


@lru_cache(maxsize=4096)
def read_name(text: str) -> Name:
    head = text[:200]
    years, numbers, own = _YEAR.findall(head), list[int](), None
    for found in _NUMBER.finditer(head):
        before = [None, *_WORD.finditer(head, 0, found.start())][-1]
        word = folded(before[0]) if before and not head[before.end() : found.start()].strip(" #:._-") else ""
        if numbers and re.search(r"[:(\[]", head[: found.start()]) and word not in WORDS["sprints"]:
            break
        inside_a_word = head[: found.start()][-1:].isalpha() and found[0][-1].isalpha() and word not in WORDS["sprints"]
        if word not in WORDS["teams"] and not inside_a_word:
            numbers += [
                int(one) if one.isdigit() else ord(one.lower()) for one in re.findall(r"\d+|[A-Za-z]", found[0])
            ]
        if before and word in WORDS["sprints"]:
            own = slice(before.start(), found.end())
            break
    numbers = [number for number in numbers if not _YEAR.fullmatch(str(number))]
    if own:
        return Name(text, _series(head[: own.start]), int(years[0]) if years else 0, tuple(numbers), own)
    words = _WORD.findall(folded(re.split(r"[:(\[]", head)[0]))
    month = [MONTH_OF[word][0] for word in words if word in MONTH_OF][:1]
    worded = [int(ORDER[word]) for word in words if word in ORDER][:1]
    series = " ".join(word for word in words if word not in MONTH_OF and word not in ORDER and len(word) > 1)
    return Name(text, series, int(years[0]) if years else 0, tuple(month + numbers or worded))


def _series(prefix: str) -> str:
    """A team's sprints are one series, also where its path has a folder for each increment or year."""
    *folders, rest = prefix.split("\\")
    kept = [
        one for one in folders[1:] if not _INCREMENT.fullmatch(folded(one)) or WORDS["teams"] & {*folded(one).split()}
    ]
    return folded("\\".join([*folders[:1], *kept, rest]))


def is_month(name: Name) -> bool:
    return _month_in(name) is not None and len(name.numbers) == 1


def _month_in(name: Name) -> re.Match[str] | None:
    return (
        None if name.own else next((one for one in _WORD.finditer(name.text[:200]) if folded(one[0]) in MONTH_OF), None)
    )


def following(text: str) -> str | None:
    """Return the name that comes after one, if it has a number or a month to count on."""
    name = read_name(text)
    if month := _month_in(name):
        return _next_month(name, month) if is_month(name) else None
    head = text[: name.own.stop] if name.own else re.split(r"\s*[:(\[]", text[:200])[0]
    found = [one for one in _NUMBER.finditer(head) if not _YEAR.fullmatch(one[0])] or list(_YEAR.finditer(head))
    if not found or (name.year and len(re.findall(r"\d+", found[-1][0])) > 2):
        return None
    if (last := found[-1])[0][-1].isalpha():
        return None if last[0][-1] in "zZ" else head[: last.end() - 1] + chr(ord(last[0][-1]) + 1)
    parts = list(re.compile(r"\d+").finditer(head, last.start(), last.end()))
    counted = next((one for one in reversed(parts) if not _YEAR.fullmatch(one[0])), parts[-1])
    per_year = {"q": 4, "h": 2}.get(head[: counted.start()][-1:].lower(), 12 if name.year and not name.own else 0)
    wraps = int(counted[0]) == per_year > 0
    number = str(1 if wraps else int(counted[0]) + 1).zfill(len(counted[0]) if counted[0][0] == "0" or wraps else 0)
    return _in_year(head[: counted.start()] + number + head[counted.end() :], wraps)


def _next_month(name: Name, found: re.Match[str]) -> str:
    month, names, length = MONTH_OF[folded(found[0])]
    word = names[month % 12][:length]
    word = word.upper() if found[0].isupper() else word.capitalize() if found[0].istitle() else word.lower()
    return _in_year(name.text[: found.start()] + word + name.text[found.end() :], month == 12)


def _in_year(text: str, next_year: bool) -> str:
    return _YEAR.sub(lambda year: str(int(year[0]) + next_year), text, count=1)
