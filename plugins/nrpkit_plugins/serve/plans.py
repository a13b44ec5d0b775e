"""A plan for the page, from the same pipeline as the command line's: one release, or a board of several."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError, Result, Roadmap
from nrpkit_plugins.serve.backlog import Backlog
from nrpkit_plugins.serve.board_keys import sprint_names
from nrpkit_plugins.serve.keys import job_for, keys_of
from nrpkit_plugins.serve.state import State, Trial
from nrpkit_plugins.showing.changes import headline, listed_moves, worthwhile
from nrpkit_plugins.showing.views.front import FrontView
from nrpkit_plugins.showing.views.roadmap import further_data, roadmap_data

Keys = dict[str, Any]


class Plan(NamedTuple):
    """`keys` plan it again, `data` is the view's, and `summary` is what scenarios are compared by.

    A `conflict` says why it is only the file's own plan.
    """

    found: Result | Roadmap
    keys: Keys
    data: dict[str, Any]
    summary: dict[str, Any]
    details: Callable[[float, Callable[[], object]], dict[str, Any] | None] = lambda seconds, stopped: None
    conflict: str = ""


def plan_for(backlog: Backlog, state: State, seconds: float | None, stop: Event) -> Plan:
    instance, _ = backlog.instance(state)
    keys = keys_of(state, instance)
    if state.mode == "replan" and state.replan.board is None:
        return _replanned(backlog, instance, keys, state.replan.further, stop)
    job = job_for(backlog.job, {**keys, "time_limit": seconds})
    if state.mode != "release":
        return _board(instance, job.roadmap(instance, stop=stop), keys)
    result = job.solve(instance, stop=stop)
    view = FrontView(instance, result)
    release = view.plan.release
    summary = {
        "worth": release.satisfaction,
        "effort": release.effort,
        "chance": view.plan.odds.chance,
        "limit": result.effort_limit,
        "places": dict.fromkeys(release.requirements, "in"),
    }
    return Plan(result, keys, view.data(), summary, view.details)


def _replanned(backlog: Backlog, instance: Instance, keys: Keys, further: int, stop: Event) -> Plan:
    """Return the least repair, or the plan of one of its steps of further moves."""
    try:
        repair = backlog.replanned(instance, keys, stop)
    except NrpkitError as error:
        # The board stays, for the capacities and the cards are what the user must change.
        fixed = _with(keys, moves="keep", board=keys["roadmap"]["fix"] | dict.fromkeys(keys["exclude"], 0))
        kept = job_for(backlog.job, fixed).roadmap(instance)
        return _board(instance, kept, fixed)._replace(
            conflict=f"{error}\nThe board shows the file's plan with your choices."
        )
    taken = worthwhile(repair)[:further]
    if not taken:
        return _board(instance, repair, keys)
    keys = _with(keys, moves="keep", board=_places(instance, repair) | taken[-1]["differs"])
    plan = _board(instance, job_for(backlog.job, keys).roadmap(instance), keys)
    plan.data["current"] |= further_data(repair)
    return plan


def _board(instance: Instance, roadmap: Roadmap, keys: Keys) -> Plan:
    data = roadmap_data(instance, roadmap)
    if keys["task"] == "replan":
        data["nextName"] = next((name for name in sprint_names(instance) if name not in roadmap.names), None)
    summary = {
        "worth": roadmap.objective,
        "effort": sum(map(sum, roadmap.load.values())),
        "chance": min((odds["chance"] for odds in data["odds"]), default=None),
        "places": {id_: roadmap.names[release - 1] for id_, release in roadmap.release_of.items()},
        "releases": len(roadmap.names),
        "done": roadmap.forecast.get("backlog", {}).get("by_85"),
    }
    return Plan(roadmap, keys, data, summary)


def repair_of(backlog: Backlog, instance: Instance, plan: Plan, trial: Trial, stop: Event) -> dict[str, Any]:
    """Return the least repair of a board, as it stands or with one item put elsewhere."""
    if not isinstance(plan.found, Roadmap):
        raise NrpkitError("Only a roadmap can be repaired.")
    tried = {trial.id: trial.release} if trial.id else {}
    board, fix = _places(instance, plan.found) | tried, plan.keys["roadmap"]["fix"] | tried
    keys = _with(plan.keys, moves="repair", board=board, fix=fix, further=[], work=1)
    keys["exclude"] = [id_ for id_ in keys["exclude"] if id_ not in tried]
    try:
        repaired = job_for(backlog.job, keys).roadmap(instance, stop=stop)
    except NrpkitError as error:
        return {"conflict": str(error)}
    return {
        "headline": headline(repaired),
        "moves": listed_moves(repaired),
        "release": list(_places(instance, repaired).values()),
    }


def _places(instance: Instance, roadmap: Roadmap) -> dict[str, int]:
    return {id_: roadmap.release_of.get(id_, 0) for id_ in instance.ids}


def _with(keys: Mapping[str, Any], **roadmap: object) -> Keys:
    return {**keys, "roadmap": {**keys["roadmap"], **roadmap}}
