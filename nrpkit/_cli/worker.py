"""What Hydra calls for each job, here or on another machine."""

import gc
import os
import tempfile
import traceback
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from nrpkit._base.errors import NrpkitError, redacted, unknown
from nrpkit._base.files import START, read_bytes, write_text
from nrpkit._cli.engine import Hydra, compose_once
from nrpkit._cli.overrides import with_names
from nrpkit._cli.terminal import take_over_terminal
from nrpkit._components.config import Config
from nrpkit._run.folder import FILES
from nrpkit._run.job import Job

# What a job returns if it differs from another only in a key that it never reads.
REPEAT = "repeat"
_TRACEBACK = "traceback.txt"


def run_single(hydra: Hydra, name: str, overrides: list[str]) -> None:
    """Run one job. Its error is raised once Hydra has returned, which would otherwise add a line of its own."""
    failures = []

    def run_job(config: DictConfig) -> None:
        try:
            job = Job(plain(config), _folder())
            Config(job.config).validate()
            _run_task(job)
        except Exception as error:
            failures.append(error)

    hydra.run(name, run_job, overrides)
    if failures:
        raise failures[0]


def _folder() -> Path:
    return Path(HydraConfig.get().runtime.output_dir)


def _run_task(job: Job) -> Mapping[str, float]:
    """Run a job's task, and return its metrics. A crash leaves its traceback in the job's folder."""
    hydra = HydraConfig.get()
    start = START.set(Path(hydra.runtime.cwd if hydra.job.chdir else ""))
    # A task that writes no files runs in the user's own folder, which must stay as it is.
    has_own_folder = hydra.output_subdir is not None
    traceback_file = job.folder / _TRACEBACK
    try:
        task = job.create("task", Config(job.config).peek("task"))
        metrics = task.run(job)
    except Exception as error:
        if has_own_folder and not isinstance(error, NrpkitError):
            with suppress(NrpkitError):
                write_text(traceback_file, redacted(traceback.format_exc()))
        raise
    finally:
        START.reset(start)

    if has_own_folder:
        traceback_file.unlink(missing_ok=True)
    return metrics if isinstance(metrics, Mapping) else {}


@dataclass
class Worker:
    """The function that a launcher calls for each job, with what a job on another machine needs.

    In a grid, a job returns a failure's message instead of raising, because Hydra would report only the first.
    Under a tuner, it returns the metric that `objective` names.

    Attributes:
        sweep: The sweep's name.
        varied: The first value of each key that the sweep varies.
        grid: Whether the sweep runs every combination, and is no tuner's search.
        files: For each path that the config names, the contents of its files by their relative names.
        environment: The variables to set before a job.
    """

    sweep: str
    varied: dict[str, str]
    grid: bool = True
    files: dict[str, dict[str, bytes]] = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)

    def __call__(self, config: DictConfig) -> str | float | None:
        os.environ.update(self.environment)
        take_over_terminal()
        compose_once()
        with tempfile.TemporaryDirectory() as scratch:
            try:
                return self._run(plain(config), self._unpack(Path(scratch)))
            except Exception as error:
                if not self.grid:
                    raise
                if isinstance(error, NrpkitError):
                    return str(error)
                return f"{type(error).__name__}: {error}\n    The traceback is in {_folder() / _TRACEBACK}"
            finally:
                _freeze_imports()

    def _run(self, values: dict[str, Any], moved: dict[str, Path]) -> str | float | None:
        config = Config(values)
        label = []
        for override in HydraConfig.get().overrides.task:
            key, _, value = override.lstrip("+").partition("=")
            if key not in self.varied:
                continue
            if not config.unread(key):
                label.append(with_names(f"{key}={value}"))
            elif self.grid and value != self.varied[key]:
                # The job with the first value of this key does the same work.
                return REPEAT

        metrics = _run_task(Job(values, _folder(), self.sweep, " ".join(label), moved))

        objective = config.peek("objective")
        if objective is None or self.grid:
            return None
        if objective not in metrics:
            raise unknown("metric for the objective named", objective, metrics)
        return float(metrics[objective])

    def _unpack(self, scratch: Path) -> dict[str, Path]:
        """Write the files that came along, and return where each path of the config now is."""
        moved = {}
        for number, (path, contents) in enumerate(self.files.items()):
            folder = scratch / str(number)
            moved[path] = folder / Path(path).name
            for name, content in contents.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
        return moved


@cache
def _freeze_imports() -> None:
    """Hide what the first job imported from the garbage collector, which joblib's workers run every second."""
    gc.collect()
    gc.freeze()


def plain(config: DictConfig) -> dict[str, Any]:
    """Return a config as plain dictionaries, with the names in its keys spelt as the user gave them."""
    return _named(OmegaConf.to_container(config, resolve=True, throw_on_missing=True))


def _named(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {with_names(key) if isinstance(key, str) else key: _named(item) for key, item in value.items()}


def file_contents(paths: Sequence[object]) -> dict[str, dict[str, bytes]]:
    """Read the files and result folders among `paths`. A job whose file is missing says so itself."""
    contents = {}
    singles = [one for path in paths for one in (path if isinstance(path, list) else [path])]
    for given in set(map(str, singles)) - {"auto", "none", "None"}:
        path = Path(given).expanduser()
        with suppress(NrpkitError):
            files = [path / name for name in FILES] if path.is_dir() else [path]
            contents[given] = {str(file.relative_to(path.parent)): read_bytes(file) for file in files}
    return contents
