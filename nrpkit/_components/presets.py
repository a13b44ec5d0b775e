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
    return {path.stem: yaml.safe_load(path.read_bytes()) for path in sorted((shipped("conf") / group).glob("*.yaml"))}


def roles() -> dict[str, Any]:
    """Return the components that the kernel turns to by itself."""
    return presets(".")["roles"]


def default_of(group: str) -> str:
    return next(entry[group] for entry in presets(".")["config"]["defaults"] if group in entry)


def default_config(solver: object, overrides: Mapping[str, Any]) -> Config:
    """Compose conf/config.yaml, a solver's preset and overrides."""
    base = {key: value for key, value in presets(".")["config"].items() if key not in ("defaults", "hydra")}
    preset = presets("solver").get(solver) if isinstance(solver, str) else None
    return Config(merged(merged({**base, "task": default_of("task")}, preset or {"solver": solver}), overrides))
