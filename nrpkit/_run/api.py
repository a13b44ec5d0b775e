"""The Python entry points. They read the same config files as the command line, without starting Hydra."""

import os
import signal
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from nrpkit._base.arrays import Floats
from nrpkit._base.errors import NrpkitError, unknown
from nrpkit._components.config import Config
from nrpkit._components.interfaces import Solver
from nrpkit._components.presets import default_config, default_of, presets, roles
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance
from nrpkit._model.result import Result
from nrpkit._model.roadmap import Roadmap
from nrpkit._run import pipeline, roadmaps
from nrpkit._run.loading import load_instance
from nrpkit._run.search import Control

_SOLVER = default_of("solver")
Answer = TypeVar("Answer", Result, Roadmap)


class _Interrupted(KeyboardInterrupt):
    result: Result | Roadmap


def load(name_or_path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]], **options: Any) -> Instance:
    """Load a bundled instance ("nrp20", "nrp50", "nrp100", "example"), generate "synthetic", or read a file.

    A list of files is read as the pages of one export.
    `options` are the `instance.*` keys of the command line, such as `format`, `columns`, `weights` or `size`.
    What the reader left out is raised as warnings, and how it read the file is in `Instance.notes`.

    >>> len(load("synthetic", size=300, seed=1))
    300
    """
    named = [name for name in presets("instance") if name != "file"]
    if not isinstance(name_or_path, str | os.PathLike):
        config = {**presets("instance")["file"], "path": list(map(Path, name_or_path))}
    elif name_or_path in named:
        config = presets("instance")[str(name_or_path)]
    elif isinstance(name_or_path, str) and name_or_path.isalnum() and not Path(name_or_path).exists():
        raise unknown("file or instance", name_or_path, named)
    else:
        config = {**presets("instance")["file"], "path": Path(name_or_path)}
    instance = load_instance(Config({"instance": {**config, **options}}))
    for warning in instance.warnings:
        warnings.warn(warning, stacklevel=2)
    return instance


def solve(
    instance: Instance,
    solver: str | type | Solver = _SOLVER,
    *,
    budget: float | Decimal | Fraction | str = 1,
    seed: int = 0,
    time_limit: float | None = None,
    include: Iterable[str] = (),
    exclude: Iterable[str] = (),
    reference: str | os.PathLike[str] | None = "auto",
    **options: Any,
) -> Result:
    """Find the front of an instance. Nothing is written and nothing is logged.

    The arguments mean what the keys of the command line mean, and `options` takes the other keys by section.
    A component's class or object serves wherever its name does.
    On Ctrl-C, the KeyboardInterrupt carries the best so far as its attribute `result`.

    >>> solve(load("nrp50"), "eda", budget=0.5, eda={"init": "random", "population": 100})
    <Result: eda on nrp50 within 179, approximate, ...>
    """
    if not isinstance(instance, Instance):
        raise NrpkitError(f"solve takes an Instance, not {type(instance).__name__}. Get one from nrpkit.load.")
    for key in options:
        if key.split(".")[0] in ("task", "tracking", "reports", "resume", "instance", "objective"):
            raise NrpkitError(f"solve does not take {key}: that key is for the command line or for nrpkit.load.")
    own = {"budget": _plain(budget), "reference": None if reference is None else os.fspath(reference)}
    config = default_config(solver, {**_common(seed, time_limit, include, exclude), **own, **options})
    return _delivered(instance, pipeline.solve(instance, config, Control(signals=[signal.SIGINT])))


def roadmap(
    instance: Instance,
    capacity: Any,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    include: Iterable[str] = (),
    exclude: Iterable[str] = (),
    **options: Any,
) -> Roadmap:
    """Put the requirements into several releases. Nothing is written and nothing is logged.

    `capacity` is an effort, a list with one per release, or a mapping from each team to either. `options` are the
    other `roadmap.*` keys, such as `releases`, `weights`, `fix` or `planner`, and a planner's own section.

    >>> roadmap(load("example"), [20, 20])
    <Roadmap: ... requirements of example, optimal, objective ...>
    """
    if not isinstance(instance, Instance):
        raise NrpkitError(f"roadmap takes an Instance, not {type(instance).__name__}. Get one from nrpkit.load.")
    preset = presets("task")["roadmap"]
    keys = {**preset["roadmap"], "capacity": capacity}
    for key in list(options):
        if key in keys:
            keys[key] = options.pop(key)
        elif not isinstance(options[key], Mapping):
            raise unknown("argument of roadmap", key, keys)
    own = {"task": preset["task"], "roadmap": _plain(keys), **_common(seed, time_limit, include, exclude)}
    config = default_config(_SOLVER, {**own, **options})
    return _delivered(instance, roadmaps.plan(instance, config, Control(signals=[signal.SIGINT])))


def forecast(past: Iterable[float], work: float, *, seed: int = 0) -> Floats:
    """Draw the releases that some work will take, with fractions, from the amounts of the past ones, oldest first.

    >>> print(np.median(forecast([20, 20, 20], 100)).round())
    5.0
    """
    return Config({}).create("policy", roles()["policy"]).forecast(past, work, seed)


def graph_of(instance: Instance, **keys: Any) -> Graph:
    """Return the graph that a solver would get. `keys` are those of `solve`, such as `budget` and `include`."""
    return pipeline.pose(instance, default_config(_SOLVER, keys)).graph


def _common(seed: int, time_limit: float | None, include: Iterable[str], exclude: Iterable[str]) -> dict[str, Any]:
    include, exclude = ([pins] if isinstance(pins, str) else list(pins) for pins in (include, exclude))
    return {"seed": seed, "time_limit": time_limit, "include": include, "exclude": exclude}


def _plain(value: Any) -> Any:
    """Turn Python's and NumPy's other numbers and sequences into those that a config holds."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, Decimal) else value


def _delivered(instance: Instance, answer: Answer) -> Answer:
    """Raise the run's own warnings, and the KeyboardInterrupt that was held back."""
    for warning in answer.warnings[len(instance.warnings) :]:
        warnings.warn(warning, stacklevel=3)
    if answer.status == "interrupted":
        interrupt = _Interrupted()
        interrupt.result = answer
        raise interrupt
    return answer
