"""The team's record, as an instance's facts: what was finished when, what is due, and how fast work arrives."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from nrpkit.toolkit import Exact
from nrpkit_plugins.planning.reader.assembly.cadence import cadence
from nrpkit_plugins.planning.reader.assembly.dating import Dating
from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.assembly.sprints import Sprints
from nrpkit_plugins.planning.reader.assembly.standing import is_sub_task
from nrpkit_plugins.planning.reader.assembly.teams import by_team
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.questions import Log


def finished_work(items: Items, tree: Tree) -> list[Item]:
    """Return what was carried out, at one level of each family. Without an estimate, only whole items count."""
    counted, summed = [], {tree.parents[item] for item in tree.parents if item.effort}
    for item in (item for item in items.listed if item.done and not item.dropped and item not in tree.epics):
        stories = [above for above in tree.above(item) if above not in tree.epics]
        if item.effort is not None:
            counts = tree.additive or tree.estimated.isdisjoint(stories)
        else:
            counts = not (stories or item in summed or is_sub_task(items.layout, item))
        counted += [item] * counts
    return counted


def facts(
    layout: Layout, planned: Sequence[Item], finished: Sequence[Item], sprints: Sprints, tree: Tree, dating: Dating
) -> dict[str, Any]:
    """Amounts are by team, and days are written as in 2027-02-01."""
    counted, in_sprints, running = set(finished), {}, {}
    for period in sprints.periods:
        if period.over:
            in_sprints[period.name] = _sums(layout, filter(counted.__contains__, period.items))
        elif done := [item for item in period.items if item in counted]:
            running[period.name] = _sums(layout, done)
    due, not_before = (_inherited(planned, tree, dating, *rule) for rule in (("due", min), ("not_before", max)))
    finished_on = dating.without_strays(dating.each(finished, "finished_on", needed=not in_sprints))
    calendar = cadence(sprints, dating, finished_on)
    arrived_on = dating.each([*planned, *finished], "created", needed=False)
    dating.describe()
    return {
        "finished": running,
        "later_releases": sprints.later_names(),
        "skipped_releases": sprints.skipped_names(),
        "finished_in": in_sprints,
        "finished_on": _by_day(layout, finished_on),
        "arrived_on": _by_day(layout, arrived_on),
        "calendar": calendar,
        "due": due,
        "not_before": not_before,
    }


def warn_of_unsprinted(finished: Sequence[Item], sprints: Sprints, log: Log) -> None:
    in_sprints = {item for period in sprints.periods for item in period.items}
    outside = [item for item in finished if item not in in_sprints]
    if sum(period.over for period in sprints.periods) > 2 and len(outside) > len(finished) / 10:
        log.warn(f"These were finished in no sprint, and do not count for the pace of the sprints: {ids_of(outside)}.")


def _inherited(
    planned: Sequence[Item], tree: Tree, dating: Dating, role: str, strictest: Callable[[list[date]], date]
) -> dict[str, str]:
    """An epic's date holds for its stories too."""
    found = {item: list(dating.each([item, *tree.above(item)], role).values()) for item in planned}
    return {item.id: strictest(days).isoformat() for item, days in found.items() if days}


def _by_day(layout: Layout, days: dict[Item, date]) -> dict[str, dict[str, Exact]]:
    items: dict[date, list[Item]] = {}
    for item, day in days.items():
        items.setdefault(day, []).append(item)
    return {day.isoformat(): _sums(layout, items[day]) for day in sorted(items)}


def _sums(layout: Layout, items: Iterable[Item]) -> dict[str, Exact]:
    efforts = by_team(layout, list(items))
    sums = {team: sum(own) for team, own in efforts.items()} if isinstance(efforts, dict) else {"": sum(efforts)}
    return {team: sums[team] for team in sorted(sums) if sums[team]}
