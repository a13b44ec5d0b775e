"""The `roadmap.*` keys of the page's settings, for a roadmap and for a plan under way.

With them go those that `nrpkit serve` was given, such as `roadmap.due`, for which the page has no control.
"""

from dataclasses import fields
from typing import Any

from nrpkit import Instance
from nrpkit.plugin import Job
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.inputs.naming import entries
from nrpkit_plugins.planning.model.settings import RuleSettings, Settings
from nrpkit_plugins.serve import capacities
from nrpkit_plugins.serve.jobs import job_for
from nrpkit_plugins.serve.passed_keys import passed_on


def roadmap_keys(serving: Job, settings: Settings, instance: Instance) -> dict[str, Any]:
    own = settings.roadmap
    ids = set(instance.ids)
    keys = _common_keys(own, passed_on(serving, settings))
    capacity = capacities.by_release(settings, instance, capacities.commanded(serving, instance))
    keys["capacity"] = capacity.get("", capacity)
    keys["fix"] |= {id_: release for id_, release in own.fix.items() if id_ in ids and release <= own.releases}
    return keys


def replan_keys(serving: Job, settings: Settings, instance: Instance) -> dict[str, Any]:
    """What names an item that is finished, or a sprint that is over, is left out."""
    own = settings.replan
    ids = set(instance.ids)
    keys = _common_keys(own, passed_on(serving, settings))
    usual = capacities.usual(settings, instance, capacities.commanded(serving, instance))

    def of_known_teams(amounts: dict[str, float]) -> dict[str, float]:
        return {team: amount for team, amount in amounts.items() if team in usual.amounts}

    amounts = of_known_teams(own.capacity)
    keys["capacity"] = "past" if usual.from_past and not amounts else _for_one_or_each(usual.amounts | amounts)

    # Which sprints there are depends on the capacity, since a large item fills those that the numbering skips.
    names = service.sprint_names(job_for(serving, {"task": "replan", "roadmap": keys}), instance)
    exceptions = {sprint: of_known_teams(amounts) for sprint, amounts in own.capacity_in.items() if sprint in names}
    keys["capacity_in"] = dict(keys.get("capacity_in") or {})
    keys["capacity_in"] |= {sprint: _for_one_or_each(amounts) for sprint, amounts in exceptions.items() if amounts}
    keys["fix"] |= {id_: sprint for id_, sprint in own.fix.items() if id_ in ids and sprint in names}
    return keys


def _common_keys(own: RuleSettings, given: dict[str, Any]) -> dict[str, Any]:
    plain = {field.name: getattr(own, field.name) for field in fields(RuleSettings)}
    return {**plain, **given, "fix": dict(entries(given.get("fix"), "roadmap.fix"))}


def _for_one_or_each(amounts: dict[str, float]) -> float | dict[str, float]:
    return amounts.get("", amounts)
