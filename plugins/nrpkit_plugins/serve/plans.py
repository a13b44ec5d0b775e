"""A plan for the page, from the same service and pipeline as the command line's: one release, or a board."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError, Result
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.answer import Answer, Run
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.serve.jobs import job_for
from nrpkit_plugins.serve.keys import keys_of
from nrpkit_plugins.serve.requests import Trial
from nrpkit_plugins.serve.uploads import Uploads
from nrpkit_plugins.showing.changes import headline, listed_moves, worthwhile
from nrpkit_plugins.showing.views.front import FrontView
from nrpkit_plugins.showing.views.roadmap import further_data, roadmap_data

Keys = dict[str, Any]


class Shown(NamedTuple):
    """What the page shows of one plan.

    Attributes:
        keys: Those with which the command line gives the same plan.
        data: The view's.
        summary: What scenarios are compared by.
        details: Works out the prices of a release, within some seconds or until it is stopped.
        conflict: Why this is only the file's own plan.
    """

    found: Result | Answer
    keys: Keys
    data: dict[str, Any]
    summary: dict[str, Any]
    details: Callable[[float, Callable[[], object]], dict[str, Any] | None] = lambda seconds, stopped: None
    conflict: str = ""

    @property
    def cut_short(self) -> bool:
        return isinstance(self.found, Result | Run) and self.found.status == "time_limit"


def plan_for(uploads: Uploads, settings: Settings, seconds: float | None, stop: Event) -> Shown:
    instance = uploads.edited(settings).instance
    keys = keys_of(uploads.job, settings, instance)
    if settings.mode == "release":
        result = job_for(uploads.job, {**keys, "time_limit": seconds}).solve(instance, stop=stop)
        return _release(instance, result, keys)

    board = settings.roadmap.board if settings.mode == "roadmap" else settings.replan.board
    if board is not None:
        return _arranged(uploads, instance, keys, _still_there(board, uploads, instance, keys))
    if settings.mode == "replan":
        return _replanned(uploads, instance, keys, settings.replan.further, stop)
    job = job_for(uploads.job, {**keys, "time_limit": seconds})
    return _board(service.solve(job, instance, stop=stop), keys)


def repair_of(uploads: Uploads, shown: Shown, trial: Trial, stop: Event) -> dict[str, Any]:
    """Return the least repair of a board, as it stands or with one item put elsewhere."""
    answer = shown.found
    if not isinstance(answer, Answer):
        raise NrpkitError("Only a roadmap can be repaired.")
    tried = {trial.id: trial.release} if trial.id else {}
    fix = shown.keys["roadmap"]["fix"] | tried
    keys = _with(shown.keys, moves="repair", board=_releases(answer) | tried, fix=fix, further=[], work=1)
    keys["exclude"] = [id_ for id_ in keys["exclude"] if id_ not in tried]
    try:
        repaired = service.solve(job_for(uploads.job, keys), answer.instance, stop=stop)
    except NrpkitError as error:
        return {"conflict": str(error)}
    return {
        "headline": headline(repaired),
        "moves": listed_moves(repaired),
        "release": list(_releases(repaired).values()),
    }


def _release(instance: Instance, result: Result, keys: Keys) -> Shown:
    view = FrontView(instance, result)
    release = view.plan.release
    summary = {
        "worth": release.satisfaction,
        "effort": release.effort,
        "chance": view.plan.odds.chance,
        "limit": result.effort_limit,
        "places": dict.fromkeys(release.requirements, "in"),
    }
    return Shown(result, keys, view.data(), summary, view.details)


def _replanned(uploads: Uploads, instance: Instance, keys: Keys, further: int, stop: Event) -> Shown:
    """Return the least repair, or the plan of one of its steps of further moves."""
    try:
        repair = uploads.replanned(instance, keys, stop)
    except NrpkitError as error:
        # There must still be a board, since its capacities and cards are what the user has to change.
        choices = keys["roadmap"]["fix"] | dict.fromkeys(keys["exclude"], 0)
        conflict = f"{error}\nThe board shows the file's plan with your choices."
        return _arranged(uploads, instance, keys, choices)._replace(conflict=conflict)

    taken = worthwhile(repair.search)[:further]
    if not taken:
        return _board(repair, keys)
    shown = _arranged(uploads, instance, keys, _releases(repair) | taken[-1]["differs"])
    shown.data["current"] |= further_data(repair)
    return shown


def _arranged(uploads: Uploads, instance: Instance, keys: Keys, board: dict[str, int]) -> Shown:
    answer = service.analyse(job_for(uploads.job, keys), instance, board)
    # This is how the command line asks for a board as it stands.
    return _board(answer, _with(keys, moves="keep", board=board))


def _still_there(board: Mapping[str, int], uploads: Uploads, instance: Instance, keys: Keys) -> dict[str, int]:
    """Drop the cards of items that are not planned, and take those out of the plan whose release is gone."""
    ids = set(instance.ids)
    count = len(service.sprint_names(job_for(uploads.job, keys), instance))
    return {id_: release if release <= count else 0 for id_, release in board.items() if id_ in ids}


def _board(answer: Answer, keys: Keys) -> Shown:
    plan = answer.plan
    analysis = answer.analysis
    data = roadmap_data(answer)
    if keys["task"] == "replan":
        data["nextName"] = answer.later_sprints[0].name if answer.later_sprints else None
    summary = {
        "worth": float(analysis.objective),
        "effort": sum(sum(map(float, loads)) for loads in analysis.load.values()),
        "chance": min((odds["chance"] for odds in data["odds"]), default=None),
        "places": {id_: plan.name_of(id_) for id_ in plan.place_of},
        "releases": len(plan.sprints),
        "done": analysis.forecast["backlog"]["by_85"] if analysis.forecast else None,
    }
    return Shown(answer, keys, data, summary)


def _releases(answer: Answer) -> dict[str, int]:
    return {id_: answer.plan.number_of(id_) for id_ in answer.instance.ids}


def _with(keys: Mapping[str, Any], **roadmap: object) -> Keys:
    return {**keys, "roadmap": {**keys["roadmap"], **roadmap}}
