"""How many sprints are planned, and what they are called."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from nrpkit import NrpkitError
from nrpkit.toolkit import LIMITS, at_most, listing
from nrpkit_plugins.planning.history.situation import by_sprint, in_a_row
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.model.settings import RoadmapSettings
from nrpkit_plugins.planning.model.situation import Situation, Sprint


class Count(NamedTuple):
    """If it is `open_ended`, the number is the most that can be planned, and a plan takes as many as it needs."""

    number: int
    open_ended: bool


def count(settings: RoadmapSettings, capacity_lists: Mapping[str, int], *, own: int, items: int) -> Count:
    """Return the number on which the keys agree, or else the backlog's `own`."""
    told = dict(capacity_lists)
    if settings.weights is not None:
        told["roadmap.weights"] = len(settings.weights)
    if settings.names is not None:
        told["roadmap.names"] = len(settings.names)
    if isinstance(settings.releases, int):
        told["roadmap.releases"] = settings.releases

    if len(set(told.values())) > 1 or 0 in told.values():
        each = listing(f"{key} gives {number}" for key, number in told.items())
        raise NrpkitError(f"The number of releases must be one and the same, and at least 1: {each}.")
    if settings.releases == "all" and not told:
        return Count(min(LIMITS.releases, LIMITS.placements // items), open_ended=True)

    number = next(iter(told.values()), own or 1)
    at_most(number, LIMITS.releases, "releases")
    at_most(number * items, LIMITS.placements, "placements (requirements × releases)")
    return Count(number, open_ended=False)


def to_plan(
    backlog: Backlog, situation: Situation, listed: Sequence[Sprint], names: Sequence[str] | None, number: int
) -> tuple[Sprint, ...]:
    """Return the sprints that the user `names`, or else those that the file has `listed` and as many more as needed."""
    if names:
        by_name = {sprint.name: sprint for sprint in listed}
        sprints = [by_name.get(name) or Sprint(name=name, state="to_come", evidence="settings") for name in names]
    else:
        sprints = list(itertools.islice(_continued(listed, backlog.later_sprints), number))

    # Without sprints in the file, the days tell what has been finished in each.
    if situation.calendar and not listed:
        finished = by_sprint(backlog.totals.finished_on, situation.calendar)
        sprints = [replace(sprint, finished=finished.get(place) or None) for place, sprint in enumerate(sprints)]
    return in_a_row(sprints, situation.calendar)


def _continued(listed: Sequence[Sprint], later: Sequence[str]) -> Iterator[Sprint]:
    yield from listed
    taken = {sprint.name for sprint in listed}
    plain = (f"Release {number}" for number in itertools.count(len(listed) + len(later) + 1))
    for name in itertools.chain(later, (name for name in plain if name not in taken)):
        yield Sprint(name=name, state="to_come", evidence="continued")


def tracker_plan(listed: Sequence[Sprint], planned: tuple[Sprint, ...]) -> tuple[Plan | None, list[str]]:
    """Return the file's own plan within the planned sprints, and a note on what it has outside them."""
    if not listed:
        return None, []
    own_names = [sprint.name for sprint in listed]
    names = [sprint.name for sprint in planned]
    # If the user's names are all new, they stand for the file's first sprints.
    order = own_names[: len(names)] if set(own_names).isdisjoint(names) else names
    place_of = {id_: order.index(sprint.name) for sprint in listed if sprint.name in order for id_ in sprint.items}

    outside = listing(name for name in own_names if name not in order)
    note = f"The backlog's own {outside} lie outside these {len(names)} releases, and count as unplanned."
    return Plan(planned, place_of), [note] if outside else []
