"""The sprints that a table's cells name, and where their numbers or months begin again."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.assembly.sprint_names import Name, is_month, read_name
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.item import Item

# A gap in the numbers that is this wide may be the turn of a year.
_YEAR_GAP = 8


def names_by_item(layout: Layout, items: Iterable[Item]) -> dict[Item, list[Name]]:
    listed = {item: [name for cell in layout.cells(item.row, "release") for name in _listed(cell)] for item in items}
    # Azure DevOps keeps what has no sprint at a root of its iteration paths.
    paths = {name for names in listed.values() for name in names}
    roots = {path[: found.start()] for path in paths for found in re.finditer(r"\\", path[:500])}
    if any(layout.columns[at].key == "iteration path" for at in layout.of("release")):
        roots |= {name for names in listed.values() for name in names if "\\" not in name and not read_name(name).own}
    real = {item: [read_name(name) for name in names if name not in roots] for item, names in listed.items()}
    return {item: names for item, names in real.items() if names}


def _listed(cell: str) -> Iterator[str]:
    for part in cell.split(";"):
        pieces = part.split(",")
        for name in pieces if all(read_name(piece).own for piece in pieces) else [part]:
            last = name.rpartition("\\")[2]
            if not blank(name.strip()) and folded(last[:100]) not in WORDS["unplanned"]:
                yield name.strip()


def first_month(names: Iterable[Name]) -> int:
    """Months without a year begin after the longest gap, so that January can follow December."""
    months = sorted({name.numbers[0] for name in names if is_month(name) and not name.year})
    gaps = [((month - before) % 12, -month) for before, month in pairwise([*months[-1:], *months])]
    return -max(gaps, default=(0, -1))[1]


def new_year(named: Mapping[Item, list[Name]]) -> dict[str, tuple[int, int]]:
    """Find each series that counts from 1 again, as Sprint 25, 26, 1, 2 do. Return its first and its highest number.

    The high numbers come first if they have been worked on, and those below a wide gap have not.
    """
    worked_on: dict[str, dict[int, bool]] = {}
    for item, own in named.items():
        for name in (name for name in own if len(name.numbers) == 1 and not name.year):
            numbers, number = worked_on.setdefault(name.series, {}), name.numbers[0]
            numbers[number] = numbers.get(number, False) or (item.done and not item.dropped) or item.started
    found = {}
    for series, numbers in worked_on.items():
        gap, first = max(((later - one, later) for one, later in pairwise(sorted(numbers))), default=(0, 0))
        earlier_year = [numbers[one] for one in numbers if one >= first]
        if gap >= _YEAR_GAP and min(numbers) <= 2 and max(numbers) <= 53 and any(earlier_year):
            below = [one for one in numbers if one < first]
            if not numbers[max(below)] or all(earlier_year):
                found[series] = first, max(numbers)
    return found
