"""The jobs that the page runs, made from that of `nrpkit serve`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from nrpkit import Instance
from nrpkit.plugin import Job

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
    """Return the tracking, the reports, the exporters' parameters and the like that the page was started with."""
    exporters = [component.config_section for component in serving.components() if component.kind == "exporter"]
    return {key: value for key, value in serving.config.items() if key in (*_SHARED_KEYS, *exporters)}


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
