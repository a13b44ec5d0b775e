"""Between a state and the keys of the command line."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import decimal
from nrpkit_plugins.serve.board_keys import replan_keys, roadmap_keys
from nrpkit_plugins.serve.state import Reading, State

_SHARED_KEYS = ("tracking", "transformers", "metrics", "reference", "reports")
_PLAIN_RUN = {
    "task": "solve",
    "solver": "exact",
    "budget": 1,
    "seed": 0,
    "time_limit": None,
    "include": [],
    "exclude": [],
    "resume": False,
}


def shared_keys(serving: Job) -> dict[str, Any]:
    """Return the tracking, the reports and the like that the page was started with."""
    return {key: value for key, value in serving.config.items() if key in _SHARED_KEYS}


def job_for(serving: Job, keys: Mapping[str, Any]) -> Job:
    instance = {"format": "table", **keys.get("instance", {})}
    return replace(serving, config={**shared_keys(serving), **_PLAIN_RUN, **keys, "instance": instance})


def warm_up(serving: Job, *, solver_first: bool) -> None:
    """Compile, or load, what the first answer may need."""
    job = job_for(serving, {"time_limit": 0, "roadmap": {"capacity": [10, 10]}})
    # Only a large backlog makes the planner compile.
    large = Instance(efforts=[1] * 100, values=range(100))
    steps = [partial(job.create, "solver", job.config["solver"]), partial(job.roadmap, large)]
    for step in steps if solver_first else reversed(steps):
        step()


def with_command_keys(serving: Job, paths: list[Path], state: State) -> State:
    """Lay what the command line says about reading, the budget and the pins over a state."""
    config = serving.config
    given = {key: value for key, value in config["instance"].items() if key in Reading.model_fields}
    table = replace(serving, config={"instance": {"path": paths, **given}}).create("loader", "table")
    reading = Reading.model_validate({**state.reading.model_dump(), **{key: getattr(table, key) for key in given}})
    pins = {str(id_): side for key, side in (("include", "in"), ("exclude", "out")) for id_ in config[key]}
    changes: dict[str, Any] = {"reading": reading, "pins": {**state.pins, **pins}}
    if config.get("confidence") is not None:
        changes["confidence"] = config["confidence"]
    if config["budget"] != 1:
        job = replace(serving, config={**config, "time_limit": 0, "reference": None})
        with suppress(NrpkitError):
            changes["budget"] = job.solve(job.load()).effort_limit
            changes["mode"] = "release"
    return state.model_copy(update=changes)


def keys_of(state: State, instance: Instance) -> dict[str, Any]:
    """Return the keys that a state sets, besides `instance.*`. What names an item that is not planned is left out."""
    ids = set(instance.ids)
    pins = {
        key: [id_ for id_, pin in state.pins.items() if pin == side and id_ in ids]
        for key, side in (("include", "in"), ("exclude", "out"))
    }
    if state.mode == "release":
        return {"task": "solve", "budget": _budget(state.budget), "confidence": state.confidence, **pins}
    if state.mode == "roadmap":
        return {"task": "roadmap", "confidence": None, "roadmap": roadmap_keys(state, instance), **pins}
    pins["exclude"] += [id_ for id_, name in state.replan.fix.items() if not name and id_ in ids]
    return {"task": "replan", "confidence": state.replan.confidence, "roadmap": replan_keys(state, instance), **pins}


def _budget(effort: float | None) -> float | str:
    if effort is None:
        return "50%"
    # A plain number up to 1 would be a share.
    return effort if effort > 1 else f"{decimal(effort)}effort"
