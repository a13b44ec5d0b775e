"""The Python entry points. They read the same config files as the command line, without starting Hydra."""

import os
import signal
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np

from nrpkit._base.arrays import Floats
from nrpkit._base.errors import NrpkitError, unknown
from nrpkit._components.config import KEYS, Config, merged, sections
from nrpkit._components.interfaces import Solver
from nrpkit._components.parameters import Parameter, parameters
from nrpkit._components.presets import default_config, default_of, presets, roles
from nrpkit._components.registry import registry
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance
from nrpkit._model.result import Result
from nrpkit._model.roadmap import Roadmap
from nrpkit._run import pipeline, roadmaps
from nrpkit._run.job import Job
from nrpkit._run.loading import load_instance
from nrpkit._run.search import Control

_SOLVER = default_of("solver")
# The keys about what a command does besides computing.
_COMMAND_ONLY = ("task", "tracking", "reports", "resume", "objective")
Source = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Answer = TypeVar("Answer", Result, Roadmap)


class ReplanTask(Protocol):
    """The task that conf/roles.yaml names for `replan`."""

    def answer(self, job: Job) -> Roadmap: ...


class _Interrupted(KeyboardInterrupt):
    result: Result | Roadmap


def load(name_or_path: Source, **options: Any) -> Instance:
    """Load a bundled instance ("nrp20", "nrp50", "nrp100", "example"), generate "synthetic", or read a file.

    A list of files is read as the pages of one export.
    `options` are the `instance.*` keys of the command line, such as `format`, `columns`, `weights` or `size`.
    What the reader left out is raised as warnings, and how it read the file is in `Instance.notes`.

    >>> len(load("synthetic", size=300, seed=1))
    300
    """
    instance = load_instance(Config({"instance": {**_source_keys(name_or_path), **options}}))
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
        if key.split(".")[0] in (*_COMMAND_ONLY, "instance"):
            raise NrpkitError(f"solve does not take {key}: that key is for the command line or for nrpkit.load.")
    own = {"budget": _plain(budget), "reference": None if reference is None else os.fspath(reference)}
    config = default_config(solver, {**_common(seed, time_limit, include, exclude), **own, **options})
    result = pipeline.solve(instance, config, Control(signals=[signal.SIGINT]))
    return _delivered(result, result.warnings[len(instance.warnings) :])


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
    known = [*keys, *_parameters("policy", role="policy")]
    for key in list(options):
        if key in known:
            keys[key] = options.pop(key)
        elif not isinstance(options[key], Mapping):
            raise unknown("argument of roadmap", key, known)
    own = {"task": preset["task"], "roadmap": _plain(keys), **_common(seed, time_limit, include, exclude)}
    config = default_config(_SOLVER, {**own, **options})
    answer = roadmaps.plan(instance, config, Control(signals=[signal.SIGINT]))
    return _delivered(answer, answer.warnings[len(instance.warnings) :])


def replan(source: Source, **keys: Any) -> Roadmap:
    """Mend the plan in a tracker's export. Return the roadmap that `nrpkit replan` writes, and write and log nothing.

    `source` is a file, or a list of the files of one export. `keys` are those of the command line. One of `roadmap.*`
    or `instance.*` is given by its name alone, as `capacity=20`, or by section, as `instance={"done": ["Live"]}`.

    >>> from nrpkit.toolkit import bundled
    >>> replan(bundled("sprints"))
    <Roadmap: ... requirements of sprints, optimal, objective ...>
    """
    if isinstance(source, Instance):
        raise NrpkitError("replan takes the file itself, as in replan('export.csv'). For an Instance, use roadmap.")
    name = roles()["replan"]
    roadmap_keys = {**presets("task")["roadmap"]["roadmap"], **presets("task")[name]["roadmap"]}
    own = {"task": name, "roadmap": roadmap_keys, "instance": _source_keys(source)}
    for key, value in _plain(keys).items():
        own = merged(own, {_in_its_section(key, value): value})

    job = Job(default_config(_SOLVER, own).values, Path(), _signals=[signal.SIGINT])
    task: ReplanTask = job.create("task", name)
    answer = task.answer(job)
    return _delivered(answer, answer.warnings)


def forecast(past: Iterable[float], work: float, *, seed: int = 0) -> Floats:
    """Draw the releases that some work will take, with fractions, from the amounts of the past ones, oldest first.

    >>> print(np.median(forecast([20, 20, 20], 100)).round())
    5.0
    """
    return Config({}).create("policy", roles()["policy"]).forecast(past, work, seed)


def graph_of(instance: Instance, **keys: Any) -> Graph:
    """Return the graph that a solver would get. `keys` are those of `solve`, such as `budget` and `include`."""
    return pipeline.problem_of(instance, default_config(_SOLVER, keys)).graph


def _common(seed: int, time_limit: float | None, include: Iterable[str], exclude: Iterable[str]) -> dict[str, Any]:
    return {"seed": seed, "time_limit": time_limit, "include": _listed(include), "exclude": _listed(exclude)}


def _listed(pins: Iterable[str]) -> list[str]:
    return [pins] if isinstance(pins, str) else list(pins)


def _source_keys(source: Source) -> dict[str, Any]:
    """Return the `instance.*` keys that choose a bundled instance or some files."""
    instances = presets("instance")
    named = [name for name in instances if name != "file"]
    if not isinstance(source, str | os.PathLike):
        # Bytes, an open file and a table of data can be iterated over too, but list no paths.
        holds_content = isinstance(source, bytes) or hasattr(source, "read") or hasattr(source, "columns")
        if holds_content or not isinstance(source, Iterable):
            raise NrpkitError(f"Give the path of a file, or a list of paths, and not {type(source).__name__}.")
        return {**instances["file"], "path": list(map(Path, source))}
    if source in named:
        return instances[str(source)]
    if isinstance(source, str) and source.isalnum() and not Path(source).exists():
        raise unknown("file or instance", source, named)
    return {**instances["file"], "path": Path(source)}


def _in_its_section(key: str, value: Any) -> str:
    """Return the whole key for an argument of `replan`, as roadmap.capacity for `capacity`."""
    if key.partition(".")[0] in _COMMAND_ONLY:
        raise NrpkitError(f"replan does not take {key}: that key is for the command line.")
    policy = _parameters("policy", role="policy")
    loader = _parameters("loader", role="fallback_loader")
    of_roadmap = key in policy or f"roadmap.{key}" in KEYS
    of_instance = key in loader or f"instance.{key}" in KEYS
    if of_roadmap and of_instance:
        # `started` is a word or a list of statuses, and `weights` a list by release or a mapping of stakeholders.
        of_roadmap = isinstance(value, str if key == "started" else list)
    if of_roadmap or of_instance:
        return f"roadmap.{key}" if of_roadmap else f"instance.{key}"
    if key not in KEYS and "." not in key and key not in sections():
        raise unknown("argument of replan", key, [*policy, *loader, *KEYS])
    return key


def _parameters(kind: str, *, role: str) -> dict[str, Parameter]:
    return parameters(registry().get(kind, roles()[role]).load())


def _plain(value: Any) -> Any:
    """Turn Python's and NumPy's other numbers and sequences into those that a config holds."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | set | np.ndarray):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, Decimal) else value


def _delivered(answer: Answer, new_warnings: Iterable[str]) -> Answer:
    """Raise the warnings that `load` has not, and the KeyboardInterrupt that was held back."""
    for warning in new_warnings:
        warnings.warn(warning, stacklevel=3)
    if answer.status == "interrupted":
        interrupt = _Interrupted()
        interrupt.result = answer
        raise interrupt
    return answer
