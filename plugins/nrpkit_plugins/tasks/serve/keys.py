"""Between a state and the keys of the command line."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import decimal
from nrpkit_plugins.tasks.serve.state import Reading, State

# Until the user sets capacities, the releases have room for this share of the work.
_ROOM = 0.7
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


def warm_up(serving: Job) -> None:
    job = job_for(serving, {})
    job.create("solver", job.config["solver"])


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
    plan, capacity = state.roadmap, capacities(state, instance)
    roadmap = {
        "capacity": capacity.get("", capacity),
        "fix": {id_: release for id_, release in plan.fix.items() if id_ in ids and release <= plan.releases},
        "carry_over": plan.carry_over,
        "strict": plan.strict,
    }
    return {"task": "roadmap", "confidence": None, "roadmap": roadmap, **pins}


def capacities(state: State, instance: Instance) -> dict[str, list[float]]:
    """Return each team's capacity in each release: the user's, carried on to further releases, or a first guess."""
    teams = {team or "none": efforts for team, efforts in instance.teams.items() if efforts.any()}
    count, filled = state.roadmap.releases, {}
    for team, efforts in (teams or {"": instance.efforts}).items():
        given = state.roadmap.capacity.get(team) or [math.ceil(max(_ROOM * efforts.sum() / count, efforts.max()))]
        filled[team] = (given + given[-1:] * count)[:count]
    return filled


def _budget(effort: float | None) -> float | str:
    if effort is None:
        return "50%"
    # A plain number up to 1 would be a share.
    return effort if effort > 1 else f"{decimal(effort)}effort"
