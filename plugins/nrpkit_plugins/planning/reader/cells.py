"""What a cell says by itself, and so what kind of thing a column holds."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.dialects import SCALES, TIME_UNITS, WORDS
from nrpkit_plugins.planning.reader.scales import usual, without_remark

KEY = re.compile(r"[^\W\d_]\w{0,19}(?:[-_.]\w{1,12}){0,2}?[-_.]?\d{1,9}[a-z]?")
_NUMBER = re.compile(r"[-+$€£]{0,2}\.?\d[\d., '÷]*(?:[eE][-+]?\d{1,3})?[%€]?")
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,9}\1\d{2,4}\b")
# What people type where they have nothing to say.
_BLANKS = {"", "-", "--", "---", "–", "—", "?", "??", "∅", *WORDS["blank"]}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TICKS = ("✅", "✔", "✓", "☑", "[x]", "[X]")
_UNTICKED = ("⬜", "☐", "🔲", "⏳", "🚧", "[ ]", "[]")
_CROSSES = ("❌", "✗", "✘")


def blank(cell: str) -> bool:
    return len(cell) < 10 and cell.lower() in _BLANKS


def narrow(cell: str) -> str:
    """Replace the full-width digits and brackets of East Asian keyboards."""
    return cell.translate(_FULL_WIDTH)


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    """Tell whether more than half of the cells pass a test. Long ones fail without being tested."""
    passing = sum(times for cell, times in Counter(cells).items() if len(cell) < 200 and test(cell))
    return passing > len(cells) / 2


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def like_effort(cell: str) -> bool:
    """Tell whether a cell is a size, or a number with no other words than units."""
    if usual("effort", cell) is not None:
        return True
    if _DATE.match(cell) or "%" in cell:
        return False
    if is_number(cell):
        return True
    words = re.findall(r"[^\W\d_]+", folded(cell))
    only_units = all(word in TIME_UNITS or word in WORDS["points"] for word in words)
    return only_units and any(map(str.isdigit, cell)) and not KEY.fullmatch(cell)


def like_value(cell: str) -> bool:
    return (is_number(cell) and not _DATE.match(cell)) or usual("value", cell) is not None


def priority_in(title: str) -> str:
    """Return the priority that a heading such as "P0 - Must have" or "2. High priority features" gives to its rows."""
    title = re.sub(r"^\W*(\d+[.)]\s*)*", "", title[:100])
    words = folded(title).split()
    is_a_priority = usual("value", title) is not None
    if not is_a_priority and not WORDS["negations"].isdisjoint(words):
        return ""

    if phrase := _priority_among(words):
        return phrase.capitalize()
    if rank := re.match(r"prio\w* (\d)\b", " ".join(words)):
        return rank[1]
    return without_remark(title)[0] if is_a_priority else ""


def _priority_among(words: list[str]) -> str:
    """Return the first phrase that is a priority, of up to three words."""
    # "High-level design" is none, so a plain word needs "priority" or "have" beside it.
    speaks_of_priority = not WORDS["fillers"].isdisjoint(words)
    for start, word in enumerate(words):
        if speaks_of_priority or re.fullmatch(r"p\d", word):
            for length in (3, 2, 1):
                phrase = " ".join(words[start : start + length])
                if phrase in SCALES["values"]:
                    return phrase
    return ""


def is_figure(cell: str) -> bool:
    return len(cell) < 40 and (like_value(cell) or like_effort(cell))


def is_type(cell: str) -> bool:
    return any(folded(cell[:40]) in WORDS[kind] for kind in ("epics", "stories", "sub_tasks", "tasks"))


def is_prose(cells: Sequence[str]) -> bool:
    """Tell sentences from the words of a scale, known or not."""
    return len(set(cells)) > len(cells) / 2 and mostly(cells, lambda cell: len(without_remark(cell)[0].split()) > 3)


def are_keys(cells: Sequence[str]) -> bool:
    """Tell whether each cell is a key of its own, such as APP-12. P0 to P4 are priorities."""
    distinct = len(set(cells)) == len(cells) > 1
    keyed = distinct and all(len(cell) < 60 and KEY.fullmatch(cell) for cell in cells)
    return keyed and not all(map(like_value, cells))


LOOKS_LIKE = {"effort": like_effort, "value": like_value}


def finished(cell: str) -> bool | None:
    """Tell whether a status means that the work is over, or None if that is not known."""
    # "Done (March)" and "3. Done" count as their word.
    for text in (cell[:100], without_remark(cell[:100])[0]):
        key = " ".join(word for word in folded(text).split() if not word.isdigit())
        if key in WORDS["done"] or key in WORDS["open"]:
            return key in WORDS["done"]
    if percent := re.fullmatch(r"(\d{1,3}) ?%", cell):
        return int(percent[1]) == 100
    if cell.startswith(_TICKS):
        return True
    return False if cell.startswith(_UNTICKED) else None


def flag(cell: str) -> bool | None:
    """Read true or false, a tick or a cross."""
    key = folded(cell[:20])
    if cell.startswith(_TICKS) or key in WORDS["yes"]:
        return True
    if cell.startswith((*_UNTICKED, *_CROSSES)) or key in WORDS["no"]:
        return False
    return None
