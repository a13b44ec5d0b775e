"""The team's record: what was finished, and the days on which work was created, finished or due."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from nrpkit_plugins.planning.model.backlog import Cadence
from nrpkit_plugins.planning.reader.assembly.cadence import cadence
from nrpkit_plugins.planning.reader.assembly.dating import Dating
from nrpkit_plugins.planning.reader.assembly.epics import is_sub_task
from nrpkit_plugins.planning.reader.assembly.families import Tree
from nrpkit_plugins.planning.reader.assembly.sprints import Sprints
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.questions import Log


class Days(NamedTuple):
    """Each has the items that have such a day."""

    created: Mapping[Item, date] = {}
    finished_on: Mapping[Item, date] = {}
    not_before: Mapping[Item, date] = {}
    due: Mapping[Item, date] = {}
    cadence: Cadence | None = None


def finished_work(items: Items, tree: Tree) -> list[Item]:
    """Return what was carried out, at one level of each family. Without an estimate, only whole items count."""
    has_estimated_parts = {parent for item, parent in tree.parents.items() if item.effort}

    def counts(item: Item) -> bool:
        stories = [above for above in tree.above(item) if above not in tree.epics]
        if item.effort is not None:
            return tree.additive or tree.estimated.isdisjoint(stories)
        return not (stories or item in has_estimated_parts or is_sub_task(items.layout, item))

    carried_out = (item for item in items.listed if item.done and not item.dropped and item not in tree.epics)
    return list(filter(counts, carried_out))


def read_days(planned: Sequence[Item], finished: Sequence[Item], sprints: Sprints, tree: Tree, dating: Dating) -> Days:
    due = _inherited(planned, tree, dating, "due", strictest=min)
    not_before = _inherited(planned, tree, dating, "not_before", strictest=max)
    # Past sprints tell the pace by themselves, so a doubtful day then stops nothing.
    has_past_sprints = any(period.over for period in sprints.periods)
    finished_on = dating.without_strays(dating.each(finished, "finished_on", needed=not has_past_sprints))
    found = cadence(sprints, dating, finished_on)
    created = dating.each([*planned, *finished], "created", needed=False)
    dating.describe()
    return Days(created=created, finished_on=finished_on, not_before=not_before, due=due, cadence=found)


def warn_of_unsprinted(finished: Sequence[Item], sprints: Sprints, log: Log) -> None:
    in_sprints = {item for period in sprints.periods for item in period.items}
    outside = [item for item in finished if item not in in_sprints]
    if sum(period.over for period in sprints.periods) > 2 and len(outside) > len(finished) / 10:
        log.warn(f"These were finished in no sprint, and do not count for the pace of the sprints: {ids_of(outside)}.")


def _inherited(
    planned: Sequence[Item], tree: Tree, dating: Dating, role: str, *, strictest: Callable[[list[date]], date]
) -> dict[Item, date]:
    """An epic's date holds for its stories too."""
    found = {item: list(dating.each([item, *tree.above(item)], role).values()) for item in planned}
    return {item: strictest(days) for item, days in found.items() if days}
