"""What kind of thing a column holds, going by its cells alone."""

import re
from collections.abc import Callable, Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.backlog.dialects import SCALES, TIME_UNITS, WORDS

KEY = re.compile(r"[^\W\d_]\w{0,19}(?:[-_.]\w{1,12}){0,2}?[-_.]?\d{1,9}[a-z]?")
_NUMBER = re.compile(r"[-+$€£]{0,2}\d[\d., '÷]*[%€]?")
_REMARK = re.compile(r"[(:]|\s[-–—]\s")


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
    return (
        distinct and all(len(cell) < 60 and KEY.fullmatch(cell) for cell in cells) and not all(map(like_value, cells))
    )
