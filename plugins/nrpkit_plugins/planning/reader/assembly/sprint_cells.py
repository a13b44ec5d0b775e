"""The sprints that a table's cells name, and where their numbers or months begin again."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.assembly.sprint_names import Name, is_month, read_name
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.item import Item

# A gap in the numbers that is this wide may be the turn of a year.
_YEAR_GAP = 8


def names_by_item(layout: Layout, items: Iterable[Item]) -> dict[Item, list[Name]]:
    """Return the sprints that each item's cells name, for the items that are in any."""
    listed = {item: [text for cell in layout.cells(item.row, "release") for text in _listed(cell)] for item in items}
    folders = _folders(layout, {text for texts in listed.values() for text in texts})
    named = {item: [read_name(text) for text in texts if text not in folders] for item, texts in listed.items()}
    return {item: names for item, names in named.items() if names}


def _folders(layout: Layout, paths: set[str]) -> set[str]:
    r"""Return the iteration paths that are no sprints. Azure DevOps keeps unplanned work in Shop, not Shop\Sprint 1."""
    folders = {path[: found.start()] for path in paths for found in re.finditer(r"\\", path[:500])}
    if any(layout.columns[at].key == "iteration path" for at in layout.of("release")):
        folders |= {path for path in paths if "\\" not in path and not read_name(path).core}
    return folders


def _listed(cell: str) -> Iterator[str]:
    """Yield the names in a cell, except for those such as "Backlog" that mean no sprint."""
    for part in cell.split(";"):
        # The comma of "Sprint 1, Sprint 2" separates, and that of "Sprint 1, payments" does not.
        pieces = part.split(",")
        names = pieces if all(read_name(piece).core for piece in pieces) else [part]
        for name in names:
            last_of_path = name.rpartition("\\")[2]
            if not blank(name.strip()) and folded(last_of_path[:100]) not in WORDS["unplanned"]:
                yield name.strip()


def first_month(names: Iterable[Name]) -> int:
    """Return the month that comes first among those without a year.

    It is the one after the longest gap, so that November, December and January begin with November.
    """
    months = sorted({name.numbers[0] for name in names if is_month(name) and not name.year})
    if not months:
        return 1
    gap_before = {month: (month - before) % 12 for before, month in pairwise([months[-1], *months])}
    return max(months, key=gap_before.__getitem__)


class Restart(NamedTuple):
    """The numbers of the earlier year, in a series that counts from 1 again: 25 and 26 in Sprint 25, 26, 1, 2."""

    first: int
    last: int


def restarts(named: Mapping[Item, list[Name]]) -> dict[str, Restart]:
    """Find each series whose numbers begin again with a new year."""
    worked_on: dict[str, dict[int, bool]] = {}
    for item, names in named.items():
        has_work = item.started or (item.done and not item.dropped)
        for name in names:
            if len(name.numbers) == 1 and not name.year:
                by_number = worked_on.setdefault(name.series, {})
                number = name.numbers[0]
                by_number[number] = has_work or by_number.get(number, False)
    return {series: restart for series, by_number in worked_on.items() if (restart := _restart(by_number))}


def _restart(worked_on: Mapping[int, bool]) -> Restart | None:
    """The numbers above a wide gap come first if they have been worked on, and the last one below it has not."""
    numbers = sorted(worked_on)
    gap, first = max(((later - earlier, later) for earlier, later in pairwise(numbers)), default=(0, 0))
    within_a_year = numbers[0] <= 2 and numbers[-1] <= 53
    if gap < _YEAR_GAP or not within_a_year:
        return None

    above_gap = [worked_on[number] for number in numbers if number >= first]
    last_below_gap = worked_on[first - gap]
    if all(above_gap) or (any(above_gap) and not last_below_gap):
        return Restart(first, numbers[-1])
    return None
