"""Running jobs under Hydra: one, or a sweep on any launcher."""

import hashlib
import multiprocessing
import os
import shlex
import signal
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from hydra._internal.hydra import Hydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import QuotedString
from hydra.plugins.sweeper import Sweeper
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from nrpkit._folder import FILES
from nrpkit._job import Job
from nrpkit._overrides import quote
from nrpkit._settings import KEYS, Settings, merged
from nrpkit._support.errors import NrpkitError
from nrpkit._support.files import read_bytes
from nrpkit._support.signals import STOP_SIGNALS, handling
from nrpkit._support.terminal import complain, say, take_over_terminal

# How long workers get to write their best fronts once a sweep is interrupted, in seconds.
_GRACE = 2.0


def run_job(config: DictConfig) -> None:
    """Run the task of a composed config."""
    job = _job(config)
    job._settings.validate()
    _run_task(job)


def _job(config: DictConfig) -> Job:
    return Job(_plain(config), Path(HydraConfig.get().runtime.output_dir))


def _run_task(job: Job) -> None:
    job.create("task", job._settings.peek("task")).run(job)


@dataclass
class _Worker:
    """The function that a launcher calls for each job, with what a job on another machine needs.

    It returns a failure's message instead of raising, because Hydra would report only the first.
    """

    sweep: str
    varied: list[str]
    files: dict[str, dict[str, bytes]] = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)

    def __call__(self, config: DictConfig) -> str | None:
        os.environ.update(self.environment)
        take_over_terminal()
        with tempfile.TemporaryDirectory() as scratch:
            moved = {}
            for number, (path, contents) in enumerate(self.files.items()):
                folder = Path(scratch, str(number))
                moved[path] = folder / Path(path).name
                for name, content in contents.items():
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / name).write_bytes(content)
            try:
                job = _job(config)
                overrides = (override.lstrip("+") for override in HydraConfig.get().overrides.task)
                job.label = " ".join(override for override in overrides if override.split("=")[0] in self.varied)
                job.sweep, job._settings.moved = self.sweep, moved
                _run_task(job)
            except Exception as error:
                return str(error) if isinstance(error, NrpkitError) else f"{type(error).__name__}: {error}"
        return None


def run_sweep(hydra: Hydra, name: str, overrides: list[str]) -> None:
    """Launch every job, then list those that failed."""
    overrides = [*overrides, "hydra.mode=MULTIRUN"]
    composed = hydra.compose_config(name, overrides, RunMode.MULTIRUN)
    swept = [f"{key}={value}" for key, value in (composed.hydra.sweeper.get("params") or {}).items()]
    values = _values([*swept, *overrides], hydra)
    config = _plain(OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"]))
    # A misspelt key would fail every job, so it is refused now.
    plain_keys = [key for key in values if key not in KEYS and not hydra.config_loader.get_group_options(key)]
    Settings(merged(config, dict.fromkeys(plain_keys))).validate()

    # The name depends on the jobs alone, so that a resumed sweep joins the runs that it already has.
    jobs = sorted((key, choices) for key, choices in values.items() if key != "resume")
    digest = hashlib.sha256(repr(jobs).encode()).hexdigest()
    worker = _Worker(f"sweep-{digest[:8]}", [key for key, choices in jobs if len(choices) > 1])
    launcher = composed.hydra.runtime.choices["hydra/launcher"]
    if launcher not in ("basic", "joblib"):
        paths = [config["instance"].get("path"), config["reference"], *values.get("instance.path", [])]
        worker.files = _contents([*paths, *values.get("reference", [])])
    if launcher == "ray":
        # Other launchers pass the environment on themselves, and submitit would save it, credentials and all.
        worker.environment = {key: value for key, value in os.environ.items() if key.startswith("MLFLOW_")}
        os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
        if composed.hydra.launcher.ray.init.get("address") or os.environ.get("RAY_ADDRESS"):
            # The launcher fills in a size, which Ray refuses for a cluster that is already running.
            overrides.append("++hydra.launcher.ray.init.object_store_memory=null")

    folder = Path(composed.hydra.sweep.dir)
    if config["resume"] and config["tracking"]["name"] == "none" and not folder.exists():
        complain("Nothing to resume from: without tracking, name the earlier sweep's folder with hydra.sweep.dir.")
    overrides.append(f"hydra.sweep.dir={quote(str(folder))}")
    try:
        with handling(STOP_SIGNALS, _stop_workers), _quick_validation():
            batches = hydra.multirun(name, worker, overrides)
    except KeyboardInterrupt:
        say("Run the same command with resume=true to do the missing jobs.")
        raise
    finally:
        _close(Settings(config), worker.sweep, folder)
    _report([job for batch in batches or () for job in batch])


def _plain(config: DictConfig) -> dict[str, Any]:
    return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))


def _values(overrides: Sequence[str], hydra: Hydra) -> dict[str, list[str]]:
    """Return the values that the sweep gives each key, Hydra's own keys aside."""
    values = {}
    for override in OverridesParser.create(hydra.config_loader).parse_overrides(list(overrides)):
        if not override.is_hydra_override() and not override.is_delete():
            choices = override.sweep_iterator() if override.is_discrete_sweep() else [override.value()]
            values[override.key_or_group] = [c.text if isinstance(c, QuotedString) else str(c) for c in choices]
    return values


def _contents(paths: Sequence[object]) -> dict[str, dict[str, bytes]]:
    """Read the files and result folders among `paths`. A job whose file is missing says so itself."""
    contents = {}
    for given in set(map(str, paths)) - {"auto", "none", "None"}:
        path = Path(given).expanduser()
        with suppress(NrpkitError):
            files = [path / name for name in FILES] if path.is_dir() else [path]
            contents[given] = {str(file.relative_to(path.parent)): read_bytes(file) for file in files}
    return contents


@contextmanager
def _quick_validation() -> Iterator[None]:
    """Spare Hydra composing every job before it launches one, which takes a minute per 750 jobs.

    A `++` override cannot fail, so only jobs that differ in the other overrides are tried.
    """
    thorough = Sweeper.validate_batch_is_legal

    def validate(sweeper: Sweeper, batch: Sequence[Sequence[str]]) -> None:
        thorough(sweeper, list({tuple(one for one in job if not one.startswith("++")): job for job in batch}.values()))

    Sweeper.validate_batch_is_legal = validate  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        Sweeper.validate_batch_is_legal = thorough  # type: ignore[method-assign]


def _stop_workers() -> None:
    workers = multiprocessing.active_children()
    for worker in workers:
        with suppress(ProcessLookupError):
            os.kill(cast(int, worker.pid), signal.SIGTERM)
    time.sleep(_GRACE if workers else 0)
    raise KeyboardInterrupt


def _close(settings: Settings, sweep: str, folder: Path) -> None:
    say(str(folder), "Files")
    if (tracker := settings.peek("tracking.name")) != "none" and settings.peek("task") == "solve":
        try:
            say("\n".join(settings.create("tracker", tracker).close({"sweep": sweep})), "Tracking")
        except NrpkitError as error:
            complain(f"{error}\nTo log the sweep later: nrpkit task=upload upload.folder={shlex.quote(str(folder))}")


def _report(jobs: Sequence[Any]) -> None:
    failed = [(number, job) for number, job in enumerate(jobs) if job.return_value is not None]
    say(f"{len(jobs) - len(failed):,} of {len(jobs):,} jobs done", "Sweep")
    if failed:
        lines = [
            f"#{number} {' '.join(override.lstrip('+') for override in job.overrides)}\n    {job.return_value}"
            for number, job in failed
        ]
        raise NrpkitError(f"{len(failed):,} of {len(jobs):,} jobs failed:\n" + "\n".join(lines))
