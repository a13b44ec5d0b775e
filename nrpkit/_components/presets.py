"""The files of conf/, read without starting Hydra."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import yaml

from nrpkit._base.files import shipped
from nrpkit._components.config import Config, merged


@cache
def presets(group: str) -> dict[str, dict[str, Any]]:
    """Return the files of a config group by name. Callers must not change them."""
    paths = sorted((shipped("conf") / group).glob("*.yaml"))
    return {path.stem: yaml.safe_load(path.read_bytes()) for path in paths}


def roles() -> dict[str, Any]:
    """Return the components that the kernel turns to by itself."""
    return presets(".")["roles"]


def default_of(group: str) -> str:
    """Return what conf/config.yaml chooses in a config group, such as "solver"."""
    return next(entry[group] for entry in presets(".")["config"]["defaults"] if group in entry)


def default_config(solver: object, overrides: Mapping[str, Any]) -> Config:
    """Compose conf/config.yaml, a solver's preset and overrides."""
    base = {key: value for key, value in presets(".")["config"].items() if key not in ("defaults", "hydra")}
    base["task"] = default_of("task")
    preset = presets("solver").get(solver) if isinstance(solver, str) else None
    with_solver = merged(base, preset or {"solver": solver})
    return Config(merged(with_solver, overrides))
