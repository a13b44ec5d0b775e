"""Running a sweep on any launcher."""

import hashlib
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import QuotedString
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import OmegaConf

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


def run_sweep(hydra: Hydra, name: str, overrides: list[str]) -> None:
    """Launch every job, then list those that failed."""
    overrides = [*overrides, "hydra.mode=MULTIRUN"]
    composed = hydra.compose_config(name, overrides, RunMode.MULTIRUN)
    swept = [f"{key}={value}" for key, value in (composed.hydra.sweeper.get("params") or {}).items()]
    values = _values([*swept, *overrides], hydra)
    config = plain(OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"]))
    # A misspelt key would fail every job, so it is refused now.
    plain_keys = [key for key in values if key not in KEYS and not hydra.config_loader.get_group_options(key)]
    Config(merged(config, dict.fromkeys(plain_keys))).validate()

    # The name depends on the jobs alone, so that a resumed sweep joins the runs that it already has.
    jobs = sorted((key, choices) for key, choices in values.items() if key != "resume")
    digest = hashlib.sha256(repr(jobs).encode()).hexdigest()
    grid = composed.hydra.sweeper["_target_"].endswith("BasicSweeper")
    worker = Worker(f"sweep-{digest[:8]}", _first_values([*swept, *overrides], hydra), grid)
    if not grid:
        overrides += tuning.overrides(Config(config), composed.hydra.sweeper, overrides)
    launcher = composed.hydra.runtime.choices["hydra/launcher"]
    if launcher not in ("basic", "joblib"):
        paths = [config["instance"].get("path"), config["reference"], *values.get("instance.path", [])]
        worker.files = file_contents([*paths, *values.get("reference", [])])
    if launcher == "ray":
        # Other launchers pass the environment on themselves, and submitit would save it, credentials and all.
        worker.environment = {key: value for key, value in os.environ.items() if key.startswith("MLFLOW_")}
        os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
        if "object_store_memory" not in composed.hydra.launcher.ray.init:
            # The launcher would fill in a size, which Ray refuses if it finds a cluster already running.
            overrides.append("++hydra.launcher.ray.init.object_store_memory=null")

    folder = Path(composed.hydra.sweep.dir)
    if config["resume"] and config["tracking"]["name"] == "none" and not folder.exists():
        warn("Nothing to resume from: without tracking, name the earlier sweep's folder with hydra.sweep.dir.")
    overrides.append(f"hydra.sweep.dir={quote(str(folder))}")
    try:
        with handling(STOP_SIGNALS, _stop_workers), quick_validation():
            batches = hydra.multirun(name, worker, overrides)
    except KeyboardInterrupt:
        say("Run the same command with resume=true to do the missing jobs.")
        raise
    except (HydraException, OSError, NrpkitError):
        raise
    except Exception as error:
        # Jobs return their own failures, so this is a worker that died or a cluster out of reach.
        raise NrpkitError(
            f"The launcher {launcher} failed. {type(error).__name__}: {shortened(str(error), 600)}\n"
            "Run the same command with resume=true to do the missing jobs."
        ) from None
    finally:
        _close(Config(config), worker.sweep, folder)
    if grid:
        _report([job for batch in batches or () for job in batch])
    else:
        tuning.report(folder, Config(config).peek("objective"))


def _values(overrides: Sequence[str], hydra: Hydra) -> dict[str, list[str]]:
    """Return the values that the sweep gives each key, Hydra's own keys aside."""
    values = {}
    for override in OverridesParser.create(hydra.config_loader).parse_overrides(list(overrides)):
        if not override.is_hydra_override() and not override.is_delete():
            choices = override.sweep_iterator() if override.is_discrete_sweep() else [override.value()]
            values[override.key_or_group] = [c.text if isinstance(c, QuotedString) else str(c) for c in choices]
    return values


def _first_values(overrides: Sequence[str], hydra: Hydra) -> dict[str, str]:
    """Return the first value of each key that is swept, as a job's overrides spell it."""
    parsed = OverridesParser.create(hydra.config_loader).parse_overrides(list(overrides))
    first = {}
    for key, override in {one.key_or_group: one for one in parsed if not one.is_hydra_override()}.items():
        if override.is_interval_sweep():
            first[key] = ""
        elif override.is_sweep_override() and len(choices := list(override.sweep_string_iterator())) > 1:
            first[key] = choices[0]
    return first


def _stop_workers() -> None:
    workers = multiprocessing.active_children()
    # On Windows a SIGTERM kills outright, and Ctrl-C has reached every process of the console already.
    for worker in workers if sys.platform != "win32" else ():
        with suppress(ProcessLookupError):
            os.kill(cast(int, worker.pid), signal.SIGTERM)
    time.sleep(_GRACE if workers else 0)
    raise KeyboardInterrupt


def _close(config: Config, sweep: str, folder: Path) -> None:
    say(str(folder), "Files")
    task = registry().get("task", config.peek("task")).load()
    if (tracker := config.peek("tracking.name")) != "none" and getattr(task, "logs_runs", False):
        try:
            say("\n".join(config.create("tracker", tracker).close({"sweep": sweep})), "Tracking")
        except NrpkitError as error:
            warn(f"{error}\nTo log the sweep later: {command('nrpkit', 'task=upload', f'upload.folder={folder}')}")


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
