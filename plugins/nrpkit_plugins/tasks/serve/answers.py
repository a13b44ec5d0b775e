"""A state's plan or roadmap, from the same pipeline as the command line's."""

from collections.abc import Callable
from threading import Event
from typing import Any, NamedTuple

from nrpkit import Instance
from nrpkit.plugin import Job
from nrpkit_plugins.showing.views.front import FrontView
from nrpkit_plugins.showing.views.roadmap import roadmap_data
from nrpkit_plugins.tasks.serve.state import State


class Answer(NamedTuple):
    """`data` is the view's. `summary` is what scenarios are compared by."""

    state: State
    status: str
    data: dict[str, Any]
    summary: dict[str, Any]
    details: Callable[[float, Callable[[], object]], dict[str, Any] | None]


def answer_to(job: Job, instance: Instance, state: State, stop: Event) -> Answer:
    if state.mode == "roadmap":
        roadmap = job.roadmap(instance, stop=stop)
        data = roadmap_data(instance, roadmap)
        summary = {
            "worth": roadmap.objective,
            "effort": sum(map(sum, roadmap.load.values())),
            "chance": min(odds["chance"] for odds in data["odds"]),
            "places": {id_: roadmap.names[release - 1] for id_, release in roadmap.release_of.items()},
        }
        return Answer(state, roadmap.status, data, summary, lambda seconds, stopped: None)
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
    return Answer(state, result.status, view.data(), summary, view.details)
