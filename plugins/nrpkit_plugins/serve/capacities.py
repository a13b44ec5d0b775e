"""The capacities that the page's fields show: the user's, or else the command's, the past's or a first guess."""

import math
from statistics import median
from typing import NamedTuple

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import Floats
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.inputs.capacity import NO_TEAM
from nrpkit_plugins.planning.model.settings import RuleSettings, Settings

# Until the user sets capacities, a roadmap has room for this share of the work.
_ROOM = 0.7
# A backlog without any sprint is first spread over so many.
_SPRINTS = 6


class Usual(NamedTuple):
    """Each team's capacity in a sprint, before the user has set any."""

    amounts: dict[str, float]
    from_past: bool = False


def commanded(serving: Job, instance: Instance) -> dict[str, list[float]]:
    """Return the amounts of the command's `roadmap.capacity` by team, if it gives any."""
    if serving.config.get("roadmap", {}).get("capacity") in (None, "past"):
        return {}
    return service.given_capacity(serving, instance)


def by_release(settings: Settings, instance: Instance, given: dict[str, list[float]]) -> dict[str, list[float]]:
    """Return each team's capacity in each release of a roadmap. The last that is set is carried on to further ones."""
    count = settings.roadmap.releases
    defaults = given or {
        team: [math.ceil(max(_ROOM * efforts.sum() / count, efforts.max()))]
        for team, efforts in _teams(instance).items()
    }
    rows = {team: settings.roadmap.capacity.get(team) or default for team, default in defaults.items()}
    return {team: (row + row[-1:] * count)[:count] for team, row in rows.items()}


def usual(settings: Settings, instance: Instance, given: dict[str, list[float]]) -> Usual:
    if given:
        return Usual({team: row[-1] for team, row in given.items()})

    try:
        known = service.usual_capacity(instance, settings.replan)
    except NrpkitError:
        # The run itself says what is wrong with a date.
        known = service.usual_capacity(instance, RuleSettings())
    if known is not None:
        return Usual(known, from_past=True)

    position = {id_: at for at, id_ in enumerate(instance.ids)}
    sprints = [[position[id_] for id_ in ids] for ids in instance.groups.get("release", {}).values()]
    guesses: dict[str, float] = {}
    for team, efforts in _teams(instance).items():
        loads = [efforts[sprint].sum() for sprint in sprints if efforts[sprint].any()]
        guesses[team] = math.ceil(median(loads) if loads else max(efforts.sum() / _SPRINTS, efforts.max()))
    return Usual(guesses)


def _teams(instance: Instance) -> dict[str, Floats]:
    working = {team or NO_TEAM: efforts for team, efforts in instance.teams.items() if efforts.any()}
    return working or {"": instance.efforts}
