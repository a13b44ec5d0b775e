"""Saving the plan that the page shows, with a config file that plans it again."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from nrpkit import Result
from nrpkit.plugin import Job
from nrpkit.toolkit import command, write_text
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.answer import Answer, Run
from nrpkit_plugins.serve.edited_table import write_backlog
from nrpkit_plugins.serve.jobs import job_for, shared_keys
from nrpkit_plugins.serve.revision import Revision

_CONFIG = "repeat"
_FORMAT = 1


def save(revision: Revision, attempt: int, outputs: Path) -> dict[str, Any]:
    """Write, report and log a plan as the command line would, in a folder of its own. Nothing is searched again."""
    shown = revision.plan(attempt)
    serving = revision.uploads.job
    backlog = revision.uploads.edited(revision.settings).backlog
    folder = outputs / datetime.now().strftime("%Y-%m-%d/%H-%M-%S-%f")
    keys = {**shown.keys, "instance": write_backlog(backlog, revision.settings, folder)}
    write_text(folder / f"{_CONFIG}.yaml", _config({**shared_keys(serving), **keys}))
    repeat = command("nrpkit", "--config-dir", str(folder), "--config-name", _CONFIG)
    write_text(folder / "command.txt", repeat + "\n")

    found = _as_run(shown.found, job_for(serving, keys))
    time_limit = (found.roadmap if isinstance(found, Run) else found).config.get("time_limit")
    job = replace(job_for(serving, {**keys, "time_limit": time_limit}), folder=folder)
    job.create("task", keys["task"]).keep(job, found, sorted(folder.iterdir()))
    files = sorted(file.name for file in folder.glob("[!.]*"))
    repeats = found.status == "optimal" or time_limit is None
    return {"folder": str(folder), "command": repeat, "files": files, "repeats": repeats}


def _as_run(found: Result | Answer, job: Job) -> Result | Run:
    """Return what was found as the job's own result, whose config names the saved files."""
    saved_files = {"instance": job.config["instance"]}
    if isinstance(found, Result):
        return replace(found, config={**found.config, **saved_files})
    # The keys of a board that was arranged by hand ask the kernel to keep it as it is.
    run = found if isinstance(found, Run) else service.solve(job, found.instance)
    return replace(run, roadmap=replace(run.roadmap, config={**run.roadmap.config, **saved_files}))


def _config(keys: dict[str, Any]) -> str:
    own = _as_text(keys)
    groups = {"task": own.pop("task"), "instance": "file", "tracking": own["tracking"].pop("name")}
    defaults = ["config", *({f"override {group}": choice} for group, choice in groups.items()), "_self_"]
    return f"# format: {_FORMAT}\n" + OmegaConf.to_yaml({"defaults": defaults, **own})


def _as_text(value: Any) -> Any:
    """Keep OmegaConf from reading a meaning into users' text: ${…} is an interpolation, and ??? a missing value."""
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_as_text, value))
    if value == "???":
        return "??? "  # An id is found with any spaces around it.
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value
