"""Running a sweep on any launcher."""

import hashlib
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, QuotedString
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from nrpkit._base.errors import NrpkitError, shortened
from nrpkit._base.signals import STOP_SIGNALS, handling
from nrpkit._cli import tuning
from nrpkit._cli.engine import Hydra, quick_validation
from nrpkit._cli.overrides import quote
from nrpkit._cli.terminal import command, say, warn
from nrpkit._cli.worker import REPEAT, Worker, file_contents, plain
from nrpkit._components.config import KEYS, Config, merged
from nrpkit._components.registry import registry

# How long workers get to write their best fronts once a sweep is interrupted, in seconds.
_GRACE = 2.0
# The workers of any other launcher may be on a machine that lacks the user's files.
_LOCAL_LAUNCHERS = ("basic", "joblib")
_RESUME_ADVICE = "Run the same command with resume=true to do the missing jobs."


def run_sweep(hydra: Hydra, name: str, overrides: list[str]) -> None:
    """Launch every job, then list those that failed."""
    overrides = [*overrides, "hydra.mode=MULTIRUN"]
    composed = hydra.compose_config(name, overrides, RunMode.MULTIRUN)
    without_hydra = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
    sweeper = composed.hydra.sweeper
    in_the_config = [f"{key}={value}" for key, value in (sweeper.get("params") or {}).items()]
    parsed = OverridesParser.create(hydra.config_loader).parse_overrides([*in_the_config, *overrides])
    values = _values(parsed)
    config = Config(plain(without_hydra))
    _refuse_unknown_keys(config, values, hydra)

    grid = sweeper["_target_"].endswith("BasicSweeper")
    worker = Worker(_sweep_name(values), _first_values(parsed), grid)
    if not grid:
        overrides += tuning.overrides(config, sweeper, overrides)

    launcher = composed.hydra.runtime.choices["hydra/launcher"]
    if launcher not in _LOCAL_LAUNCHERS:
        worker.files = file_contents(_input_paths(config, values))
    if launcher == "ray":
        overrides += _prepare_for_ray(worker, composed.hydra.launcher)

    folder = Path(composed.hydra.sweep.dir)
    if config.values["resume"] and config.values["tracking"]["name"] == "none" and not folder.exists():
        warn("Nothing to resume from: without tracking, name the earlier sweep's folder with hydra.sweep.dir.")
    overrides.append(f"hydra.sweep.dir={quote(str(folder))}")

    try:
        batches = _launch(hydra, name, worker, overrides, launcher)
    finally:
        _close(config, worker.sweep, folder)
    if grid:
        _report([job for batch in batches or () for job in batch])
    else:
        tuning.report(folder, config.peek("objective"))


def _values(overrides: Sequence[Override]) -> dict[str, list[str]]:
    """Return the values that the sweep gives each key, Hydra's own keys aside."""
    values = {}
    for override in overrides:
        if not override.is_hydra_override() and not override.is_delete():
            choices = override.sweep_iterator() if override.is_discrete_sweep() else [override.value()]
            values[override.key_or_group] = [
                choice.text if isinstance(choice, QuotedString) else str(choice) for choice in choices
            ]
    return values


def _first_values(overrides: Sequence[Override]) -> dict[str, str]:
    """Return the first value of each key that is swept, as a job's overrides spell it."""
    last_by_key = {one.key_or_group: one for one in overrides if not one.is_hydra_override()}
    first = {}
    for key, override in last_by_key.items():
        if override.is_interval_sweep():
            first[key] = ""
        elif override.is_sweep_override():
            choices = list(override.sweep_string_iterator())
            if len(choices) > 1:
                first[key] = choices[0]
    return first


def _refuse_unknown_keys(config: Config, keys: Iterable[str], hydra: Hydra) -> None:
    """Refuse a misspelt key now, since it would fail every job."""
    parameters = [key for key in keys if key not in KEYS and not hydra.config_loader.get_group_options(key)]
    Config(merged(config.values, dict.fromkeys(parameters))).validate()


def _sweep_name(values: dict[str, list[str]]) -> str:
    """Name a sweep by its jobs alone, so that a resumed sweep joins the runs that it already has."""
    jobs = sorted((key, choices) for key, choices in values.items() if key != "resume")
    digest = hashlib.sha256(repr(jobs).encode()).hexdigest()
    return f"sweep-{digest[:8]}"


def _input_paths(config: Config, values: dict[str, list[str]]) -> list[object]:
    """Return all that may name a file which some job reads."""
    return [
        config.values["instance"].get("path"),
        config.values["reference"],
        *values.get("instance.path", []),
        *values.get("reference", []),
    ]


def _prepare_for_ray(worker: Worker, launcher: DictConfig) -> list[str]:
    """Give the worker MLflow's variables, and return the overrides that Ray needs."""
    # Other launchers pass the environment on themselves, and submitit would save it, credentials and all.
    worker.environment = {key: value for key, value in os.environ.items() if key.startswith("MLFLOW_")}
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    if "object_store_memory" in launcher.ray.init:
        return []
    # The launcher would fill in a size, which Ray refuses if it finds a cluster already running.
    return ["++hydra.launcher.ray.init.object_store_memory=null"]


def _launch(hydra: Hydra, name: str, worker: Worker, overrides: list[str], launcher: str) -> Any:
    """Run the jobs, and return what the sweeper does: for a grid, the batches of finished jobs."""
    try:
        with handling(STOP_SIGNALS, _stop_workers), quick_validation():
            return hydra.multirun(name, worker, overrides)
    except KeyboardInterrupt:
        say(_RESUME_ADVICE)
        raise
    except (HydraException, OSError, NrpkitError):
        raise
    except Exception as error:
        # Jobs return their own failures, so this is a worker that died or a cluster out of reach.
        cause = f"{type(error).__name__}: {shortened(str(error), 600)}"
        raise NrpkitError(f"The launcher {launcher} failed. {cause}\n{_RESUME_ADVICE}") from None


def _stop_workers() -> None:
    workers = multiprocessing.active_children()
    # On Windows a SIGTERM kills outright, and Ctrl-C has reached every process of the console already.
    if sys.platform != "win32":
        for worker in workers:
            with suppress(ProcessLookupError):
                os.kill(cast(int, worker.pid), signal.SIGTERM)
    if workers:
        time.sleep(_GRACE)
    raise KeyboardInterrupt


def _close(config: Config, sweep: str, folder: Path) -> None:
    """Say where the files and the logged runs are, and end the runs that were cut off."""
    say(str(folder), "Files")
    task = registry().get("task", config.peek("task")).load()
    tracker = config.peek("tracking.name")
    if tracker == "none" or not getattr(task, "logs_runs", False):
        return
    try:
        directions = config.create("tracker", tracker).close({"sweep": sweep})
        say("\n".join(directions), "Tracking")
    except NrpkitError as error:
        upload = command("nrpkit", "task=upload", f"upload.folder={folder}")
        warn(f"{error}\nTo log the sweep later: {upload}")


def _report(jobs: Sequence[Any]) -> None:
    failed = [(number, job) for number, job in enumerate(jobs) if job.return_value not in (None, REPEAT)]
    count = sum(job.return_value != REPEAT for job in jobs)
    summary = f"{count - len(failed):,} of {count:,} jobs done"
    if count < len(jobs):
        summary += f"; {len(jobs) - count:,} more differ only in keys that their solver never reads"
    say(summary, "Sweep")

    if failed:
        lines = [
            f"#{number} {' '.join(override.lstrip('+') for override in job.overrides)}\n    {job.return_value}"
            for number, job in failed
        ]
        raise NrpkitError(f"{len(failed):,} of {count:,} jobs failed:\n" + "\n".join(lines))
