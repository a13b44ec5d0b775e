"""Whose work each item is."""

from collections.abc import Sequence

from nrpkit.toolkit import Exact, listing
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.questions import Log


def by_team(layout: Layout, items: Sequence[Item]) -> list[Exact] | dict[str, list[Exact]]:
    """Return the efforts, split by team where the table has teams. What belongs to none goes under ""."""
    if not layout.teams and not any(layout.filled(column) for column in layout.of("team")):
        return [item.effort or 0 for item in items]

    efforts: dict[str, list[Exact]] = {team: [0] * len(items) for team in layout.teams}
    first_spelling: dict[str, str] = {}
    for position, item in enumerate(items):
        for name, share in _shares(layout, item).items():
            team = first_spelling.setdefault(name.casefold(), name)
            if team not in efforts:
                efforts[team] = [0] * len(items)
            efforts[team][position] += share
    return efforts or [0] * len(items)


def _shares(layout: Layout, item: Item) -> dict[str, Exact]:
    """Split an item's effort. What no team's column or sub-task accounts for goes to the item's own team."""
    shares = dict(item.shares)
    rest = (item.effort or 0) - sum(shares.values())
    if rest:
        team = next((cell for cell in layout.cells(item.row, "team") if not blank(cell)), "")
        shares[team] = shares.get(team, 0) + rest
    return shares


def warn_of_several(layout: Layout, items: Sequence[Item], log: Log) -> None:
    if several := [item.id for item in items if len(set(layout.cells(item.row, "team"))) > 1]:
        log.warn(f"These have several teams, and count for the first: {listing(several)}.")
