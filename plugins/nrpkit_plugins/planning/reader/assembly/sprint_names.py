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
_DIGITS = re.compile(r"\d+")
# What begins a theme or dates, as in "R2: Payments" and "R2 (1 to 14 March)".
_REMARK = re.compile(r"[:(\[]")
# Quarters and halves.
_PER_YEAR = {"q": 4, "h": 2}


class Name(NamedTuple):
    """The name of a sprint or a release. The examples are for "Web Sprint 12: Payments".

    Attributes:
        text: The name as it is written.
        series: What it shares with the same team's other sprints: "web".
        year: The year that it names, or 0.
        numbers: Its place in the order, within the year if it has one: (12,). A month counts as its number.
        core: Where "Sprint 12" stands in the text. It is None if no word such as "Sprint" precedes a number.
    """

    text: str
    series: str
    year: int
    numbers: tuple[int, ...]
    core: slice | None = None


@lru_cache(maxsize=4096)
def read_name(text: str) -> Name:
    head = text[:200]
    found_year = _YEAR.search(head)
    year = int(found_year[0]) if found_year else 0
    numbers, core = _numbers_and_core(head)
    if core:
        return Name(text, _series(head[: core.start]), year, tuple(numbers), core)

    # The order may also be in words, such as "March" or "Next".
    words = _WORD.findall(folded(_REMARK.split(head)[0]))
    months = [MONTH_OF[word].number for word in words if word in MONTH_OF]
    places = [int(ORDER[word]) for word in words if word in ORDER]
    numbers = (months[:1] + numbers) or places[:1]
    series = " ".join(word for word in words if word not in MONTH_OF and word not in ORDER and len(word) > 1)
    return Name(text, series, year, tuple(numbers))


def _numbers_and_core(text: str) -> tuple[list[int], slice | None]:
    """Read the numbers up to the end of the core. Years, a team's number and those in a remark tell no order."""
    numbers: list[int] = []
    core = None
    for found in _NUMBER.finditer(text):
        before = text[: found.start()]
        word, word_start = _last_word(before)
        is_sprints = word in WORDS["sprints"]
        if numbers and not is_sprints and _REMARK.search(before):
            break

        # As the 2 of "B2B" is.
        inside_a_word = before[-1:].isalpha() and found[0][-1].isalpha() and not is_sprints
        if word not in WORDS["teams"] and not inside_a_word:
            parts = re.findall(r"\d+|[A-Za-z]", found[0])
            numbers += [int(part) if part.isdigit() else ord(part.lower()) for part in parts]
        if is_sprints:
            core = slice(word_start, found.end())
            break
    return [number for number in numbers if not _YEAR.fullmatch(str(number))], core


def _last_word(text: str) -> tuple[str, int]:
    """Return the word that a text ends in, signs such as # aside, and where it starts. It is empty if there is none."""
    words = list(_WORD.finditer(text))
    if not words or text[words[-1].end() :].strip(" #:._-"):
        return "", len(text)
    return folded(words[-1][0]), words[-1].start()


def _series(prefix: str) -> str:
    """A team's sprints are one series, also where its path has a folder for each increment or year."""
    *folders, rest = prefix.split("\\")
    kept = [folder for folder in folders[1:] if not _is_increment(folded(folder))]
    return folded("\\".join([*folders[:1], *kept, rest]))


def _is_increment(folder: str) -> bool:
    """Tell "pi 2" and "release 3" from "team 2"."""
    return bool(_INCREMENT.fullmatch(folder)) and WORDS["teams"].isdisjoint(folder.split())


def is_month(name: Name) -> bool:
    return _month_in(name) is not None and len(name.numbers) == 1


def _month_in(name: Name) -> re.Match[str] | None:
    if name.core:
        return None
    return next((word for word in _WORD.finditer(name.text[:200]) if folded(word[0]) in MONTH_OF), None)


def following(text: str) -> str | None:
    """Return the name that comes after one, if it has a number or a month to count on. A theme is left off."""
    name = read_name(text)
    if month := _month_in(name):
        return _next_month(name, month) if is_month(name) else None

    head = text[: name.core.stop] if name.core else re.split(r"\s*[:(\[]", text[:200])[0]
    numbers = [found for found in _NUMBER.finditer(head) if not _YEAR.fullmatch(found[0])]
    numbers = numbers or list(_YEAR.finditer(head))
    if not numbers:
        return None

    last = numbers[-1]
    is_date = name.year and len(_DIGITS.findall(last[0])) > 2
    if is_date:
        return None
    if last[0][-1].isalpha():
        return _next_letter(head[: last.end()])
    return _next_number(name, head, last)


def _next_letter(text: str) -> str | None:
    """Go from "Sprint 2A" to "Sprint 2B"."""
    if text[-1] in "zZ":
        return None
    return text[:-1] + chr(ord(text[-1]) + 1)


def _next_number(name: Name, head: str, number: re.Match[str]) -> str:
    """Count on in a number's last part that is no year. "2026 Q4" leads to "2027 Q1", and "2026-12" to "2027-01"."""
    parts = list(_DIGITS.finditer(head, number.start(), number.end()))
    counter = next((part for part in reversed(parts) if not _YEAR.fullmatch(part[0])), parts[-1])
    before = head[: counter.start()]
    digits = counter[0]
    after = head[counter.end() :]

    counts_months = name.year and not name.core
    per_year = _PER_YEAR.get(before[-1:].lower(), 12 if counts_months else None)
    if int(digits) == per_year:
        return _in_next_year(before + "1".zfill(len(digits)) + after)

    width = len(digits) if digits.startswith("0") else 0
    return before + str(int(digits) + 1).zfill(width) + after


def _next_month(name: Name, found: re.Match[str]) -> str:
    """Write the next month in the same language, length and letter case."""
    month = MONTH_OF[folded(found[0])]
    word = month.all_names[month.number % 12][: month.letters]
    if found[0].isupper():
        word = word.upper()
    elif found[0].istitle():
        word = word.capitalize()
    else:
        word = word.lower()

    text = name.text[: found.start()] + word + name.text[found.end() :]
    return _in_next_year(text) if month.number == 12 else text


def _in_next_year(text: str) -> str:
    return _YEAR.sub(lambda year: str(int(year[0]) + 1), text, count=1)
