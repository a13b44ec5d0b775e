"""The plan that a backlog already has, in its column of sprints or versions."""

import re
from collections.abc import Sequence

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.backlog.dialects import WORDS
from nrpkit_plugins.planning.backlog.items import Item
from nrpkit_plugins.planning.backlog.layout import Layout
from nrpkit_plugins.planning.backlog.sheet import blank


def current_releases(layout: Layout, items: Sequence[Item]) -> dict[str, list[str]]:
    """Return the ids in each release, earliest first. An item that was carried over counts for its last."""
    releases: dict[str, list[str]] = {}
    for item in items:
        named = [part.strip() for cell in layout.cells(item.row, "release") for part in cell.split(";")]
        if named := [one for one in named if not blank(one) and folded(one) not in WORDS["unplanned"]]:
            releases.setdefault(max(named, key=_natural), []).append(item.id)
    numbered = all(re.search(r"\d", name) for name in releases)
    return dict(sorted(releases.items(), key=lambda entry: _natural(entry[0]))) if numbered else releases


def _natural(name: str) -> list[int]:
    """Order names by their numbers, a year first: Sprint 9 before Sprint 10, and Q4 2026 before Q1 2027."""
    numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", name[:100])]
    return sorted(numbers, key=lambda number: not 1990 < number < 2200)
