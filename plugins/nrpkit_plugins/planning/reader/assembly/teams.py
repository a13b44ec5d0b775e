"""Whose work each item is."""

from collections.abc import Sequence

from nrpkit.toolkit import Exact, listing
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.questions import Log


def has_teams(layout: Layout) -> bool:
    return bool(layout.teams) or any(layout.filled(column) for column in layout.of("team"))


def own_team(layout: Layout, item: Item) -> str:
    return next((cell for cell in layout.cells(item.row, "team") if not blank(cell)), "")


def shares(layout: Layout, item: Item) -> dict[str, Exact]:
    """Split an item's effort. What no team's column or sub-task accounts for goes to the item's own team."""
    by_team = dict(item.shares)
    if rest := (item.effort or 0) - sum(by_team.values()):
        team = own_team(layout, item)
        by_team[team] = by_team.get(team, 0) + rest
    return by_team


def warn_of_several(layout: Layout, items: Sequence[Item], log: Log) -> None:
    if several := [item.id for item in items if len(set(layout.cells(item.row, "team"))) > 1]:
        log.warn(f"These have several teams, and count for the first: {listing(several)}.")
