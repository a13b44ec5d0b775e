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
    spelling: dict[str, str] = {}
    for at, item in enumerate(items):
        team = next((cell for cell in layout.cells(item.row, "team") if not blank(cell)), "")
        # What no team's column or sub-task accounts for is the item's own team's.
        shares = {**item.shares}
        if rest := (item.effort or 0) - sum(shares.values()):
            shares[team] = shares.get(team, 0) + rest
        for name, share in shares.items():
            name = spelling.setdefault(name.casefold(), name)
            if name not in efforts:
                efforts[name] = [0] * len(items)
            efforts[name][at] += share
    return efforts or [0] * len(items)


def warn_of_several(layout: Layout, items: Sequence[Item], log: Log) -> None:
    if several := [item.id for item in items if len(set(layout.cells(item.row, "team"))) > 1]:
        log.warn(f"These have several teams, and count for the first: {listing(several)}.")
