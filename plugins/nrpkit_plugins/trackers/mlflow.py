import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nrpkit import Result, Roadmap, __version__
from nrpkit.toolkit import decimal, redacted, spread, uninterrupted
from nrpkit_plugins.machine.processes.early import Early
from nrpkit_plugins.running.tracking.mlflow_store import (
    HASH_TAG,
    STATUS_TAG,
    VERSION_TAG,
    Store,
    experiment_name,
    milliseconds,
    search,
    set_defaults,
)

# The most steps of a curve. The client takes longer over a step than the EDA does, so a sweep logs fewer.
_STEPS = 1001
_STEPS_IN_A_SWEEP = {"hypervolume": 64, "evaluations": 8}
# The longest that MLflow takes.
_KEY_LENGTH = 250
_VALUE_LENGTH = 6000


class Point(NamedTuple):
    """A metric's value at one step of a run."""

    key: str
    value: float
    step: int


class _Run(NamedTuple):
    status: str
    seconds: float = 0
    points: Sequence[Point] = ()
    files: Sequence[Path] = ()


@dataclass
class Mlflow(Early):
    """Logs to MLFLOW_TRACKING_URI if that is set, and else to mlflow.db in the working directory.

    Attributes:
        experiment: By default MLFLOW_EXPERIMENT_NAME, or else "nrpkit".
    """

    libraries = ("mlflow", "mlflow.store.tracking.sqlalchemy_store")

    experiment: str | None = None

    def __post_init__(self) -> None:
        set_defaults()
        self._name = experiment_name(self.experiment)
        self.experiment = self._name

    def log(self, result: Result, files: Sequence[Path], tags: Mapping[str, str]) -> list[str]:
        curves = {"hypervolume": result.curve, "evaluations": result.curve_evaluations}
        curves = {key: curve for key, curve in curves.items() if curve}
        points = [Point(key, value, step=0) for key, value in result.metrics.items() if key not in curves]
        for key, curve in curves.items():
            # A curve ends in the final figure, which is what MLflow shows as the metric.
            values = [*curve[:-1], result.metrics.get(key, curve[-1])]
            most_steps = _STEPS_IN_A_SWEEP[key] if "sweep" in tags else _STEPS
            points += [Point(key, float(values[step]), step) for step in spread(len(values), most_steps).tolist()]

        config = {**result.config, "effort_limit": decimal(result.effort_limit)}
        return self._finish(result, config, points, tags, files)

    def log_roadmap(self, roadmap: Roadmap, files: Sequence[Path], tags: Mapping[str, str]) -> list[str]:
        points = [Point(key, value, step=0) for key, value in roadmap.metrics.items()]
        return self._finish(roadmap, roadmap.config, points, tags, files)

    def log_failure(self, config: Mapping[str, Any], error: str, tags: Mapping[str, str]) -> None:
        self._record(config, {**tags, VERSION_TAG: __version__, "error": error}, _Run("FAILED"))

    def has(self, tags: Mapping[str, str]) -> bool:
        store = Store()
        with store.client() as client:
            return any(search(client, store.experiment_id(client, self._name), dict(tags), "FINISHED"))

    def close(self, tags: Mapping[str, str]) -> list[str]:
        store = Store()
        with store.client() as client:
            experiment = store.experiment_id(client, self._name)
            for run in list(search(client, experiment, dict(tags), "RUNNING")):
                client.set_terminated(run.info.run_id, "KILLED")
        return store.directions(experiment)

    def _finish(
        self,
        answer: Result | Roadmap,
        config: Mapping[str, Any],
        points: Sequence[Point],
        tags: Mapping[str, str],
        files: Sequence[Path],
    ) -> list[str]:
        status = "KILLED" if answer.status == "interrupted" else "FINISHED"
        run = _Run(status, answer.metrics["solve_seconds"], points, files)
        return self._record(config, {**tags, **_own_tags(answer)}, run)

    def _record(self, config: Mapping[str, Any], tags: Mapping[str, str], run: _Run) -> list[str]:
        shortened = {key: redacted(value)[:_VALUE_LENGTH] for key, value in tags.items()}
        return self._do(_write, Store(), self._name, dict(_flat(config)), shortened, run)


def _write(
    store: Store, experiment_name: str, parameters: dict[str, str], tags: dict[str, str], run: _Run
) -> list[str]:
    now = milliseconds()
    with store.client() as client:
        from mlflow.entities import Metric, Param

        experiment = store.experiment_id(client, experiment_name)
        with uninterrupted():
            name = tags.pop("name", "")[:_KEY_LENGTH] or None
            started = now - round(1000 * run.seconds)
            run_id = client.create_run(experiment, started, tags, name).info.run_id
            # It stays so unless everything is logged.
            status = "FAILED"
            try:
                metrics = [Metric(_key(key), float(value), now, step) for key, value, step in run.points]
                client.log_batch(run_id, metrics, [Param(*entry) for entry in parameters.items()])
                for file in run.files:
                    client.log_artifact(run_id, str(file))
                status = run.status
            finally:
                client.set_terminated(run_id, status, now)
    return store.directions(experiment)


def _own_tags(result: Result | Roadmap) -> dict[str, str]:
    plugins = {_key(f"plugin.{name}"): origin for name, origin in result.plugins.items()}
    return {VERSION_TAG: result.version, HASH_TAG: result.instance_hash, STATUS_TAG: result.status, **plugins}


def _flat(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each parameter under its dotted key, written as on the command line."""
    for key, value in config.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield _key(f"{prefix}{key}"), redacted(_written(value))[:_VALUE_LENGTH]


def _written(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(str, value))}]"
    return "null" if value is None else str(value)


def _key(key: str) -> str:
    return re.sub(r"[^\w. -]", "_", key)[:_KEY_LENGTH]
