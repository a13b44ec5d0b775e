"""What a cell says by itself, and so what kind of thing a column holds."""

import re
from collections.abc import Callable, Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.backlog.dialects import SCALES, TIME_UNITS, WORDS

KEY = re.compile(r"[^\W\d_]\w{0,19}(?:[-_.]\w{1,12}){0,2}?[-_.]?\d{1,9}[a-z]?")
_NUMBER = re.compile(r"[-+$€£]{0,2}\d[\d., '÷]*[%€]?")
# The colon of "1:High" starts none.
_REMARK = re.compile(r"\(|(?<!\d):|:\s|\s[-–—]\s")
# What people type where they have nothing to say.
_BLANKS = {"", "-", "--", "---", "–", "—", "?", "??", "∅", *WORDS["blank"]}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TICKS = ("✅", "✔", "✓", "☑", "[x]", "[X]")
_UNTICKED = ("⬜", "☐", "🔲", "⏳", "🚧", "[ ]", "[]")


def blank(cell: str) -> bool:
    return len(cell) < 10 and cell.lower() in _BLANKS


def narrow(cell: str) -> str:
    """Replace the full-width digits and brackets of East Asian keyboards."""
    return cell.translate(_FULL_WIDTH)


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    return sum(bool(len(cell) < 200 and test(cell)) for cell in cells) > len(cells) / 2


def without_remark(cell: str) -> tuple[str, str]:
    """Split "M (one screen)" or "High — sales asked" into its head and its remark."""
    head, *remark = _REMARK.split(cell, maxsplit=1)
    return head.strip(), "".join(remark)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def like_effort(cell: str) -> bool:
    words = re.findall(r"[^\W\d_]+", folded(cell))
    measured = any(map(str.isdigit, cell)) and all(word in TIME_UNITS or word in WORDS["points"] for word in words)
    return measured or folded(cell) in SCALES["sizes"]


def like_value(cell: str) -> bool:
    words = folded(cell).split()
    return is_number(cell) or folded(cell) in SCALES["values"] or any(word in SCALES["values"] for word in words[:2])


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
    return False if cell.startswith((*_UNTICKED, "❌", "✗", "✘")) or key in WORDS["no"] else None
