"""Saving the plan that the page shows, with a config file that plans it again."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from nrpkit.toolkit import command, write_text
from nrpkit_plugins.serve.answers import Revision
from nrpkit_plugins.serve.keys import job_for, shared_keys

_CONFIG, _FORMAT = "repeat", 1


def save(revision: Revision, attempt: int, outputs: Path) -> dict[str, Any]:
    """Write, report and log a plan as the command line would, in a folder of its own. Nothing is solved again."""
    plan, backlog, state = revision.plan(attempt), revision.backlog, revision.state
    folder = outputs / datetime.now().strftime("%Y-%m-%d/%H-%M-%S-%f")
    keys = {**plan.keys, "instance": backlog.write(state, folder)}
    write_text(folder / f"{_CONFIG}.yaml", _config({**shared_keys(backlog.job), **keys}))
    repeat = command("nrpkit", "--config-dir", str(folder), "--config-name", _CONFIG)
    write_text(folder / "command.txt", repeat + "\n")

    time_limit = plan.found.config.get("time_limit")
    job = replace(job_for(backlog.job, {**keys, "time_limit": time_limit}), folder=folder)
    found = replace(plan.found, config={**plan.found.config, "instance": job.config["instance"]})
    job.create("task", keys["task"]).keep(job, found, sorted(folder.iterdir()))
    files = sorted(file.name for file in folder.glob("[!.]*"))
    repeats = found.status == "optimal" or time_limit is None
    return {"folder": str(folder), "command": repeat, "files": files, "repeats": repeats}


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
