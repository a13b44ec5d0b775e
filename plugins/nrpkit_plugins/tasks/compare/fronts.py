"""Measuring runs again from their stored fronts: for a metric that they did not log, or without a common reference."""

import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nrpkit import NrpkitError, Result, load_result
from nrpkit.plugin import Job, Metric
from nrpkit.toolkit import FloatTable, non_dominated, unknown
from nrpkit_plugins.tasks.compare.runs import Run, Study

_USUAL = ("hypervolume", "coincident")


class Stored:
    """Fetches the results of runs, and counts those whose files are gone."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._missing: set[str] = set()

    def result(self, run: Run) -> Result | None:
        with tempfile.TemporaryDirectory() as folder:
            try:
                for name in ("result.json", "releases.npz"):
                    self._client.download_artifacts(run.id, name, folder)
                return load_result(folder)
            except Exception:  # Each kind of artifact store has errors of its own.
                self._missing.add(run.id)
                return None

    def curves(self, run: Run) -> tuple[dict[int, float], dict[int, float]]:
        """Return a run's evaluations and hypervolume by step: whole from its files, or else as they were logged."""
        with tempfile.TemporaryDirectory() as folder, suppress(Exception):
            file = self._client.download_artifacts(run.id, "releases.npz", folder)
            with np.load(file) as arrays:
                return dict(enumerate(arrays.get("curve_evaluations", ()))), dict(enumerate(arrays["curve"]))
        return self._logged(run, "evaluations"), self._logged(run, "hypervolume")

    def _logged(self, run: Run, key: str) -> dict[int, float]:
        return dict(sorted((point.step, point.value) for point in self._client.get_metric_history(run.id, key)))

    def warnings(self) -> list[str]:
        if not self._missing:
            return []
        advice = "If the store was moved, move its folder mlflow-artifacts with it."
        return [f"The files of {len(self._missing):,} runs cannot be read, so their fronts are left out. {advice}"]


def complete(study: Study, asked: Sequence[str], stored: Stored, job: Job) -> list[str]:
    """Give every run the figures that were asked for, and return their names."""
    wanted, logged, known = list(asked or _USUAL), study.metrics(), set[str]()
    for case in study.cells:
        runs = study.runs(case)
        # Counts such as `nodes` belong to some solvers only, and no front can supply them.
        lacking = [name for name in wanted if any(name not in run.metrics for run in runs)]
        if len({run.params.get("reference") for run in runs}) > 1 or _unreferenced(runs) or lacking:
            known |= _measure_again(study, case, wanted, stored, _metrics(job))
    for name in set(asked) - set(study.metrics()):
        raise unknown("metric", name, sorted({*logged, *known}))
    return [name for name in wanted if name in study.metrics()] or logged[:1]


def _unreferenced(runs: Iterable[Run]) -> bool:
    return any("hypervolume" in run.metrics and "hypervolume_ratio" not in run.metrics for run in runs)


def _metrics(job: Job) -> list[Metric]:
    metrics = []
    for component in job.components():
        # A stranger's metric may be broken, or need a parameter that this command does not give.
        with suppress(NrpkitError):
            metrics += [job.create("metric", component.name)] if component.kind == "metric" else []
    return metrics


def _measure_again(study: Study, case: str, wanted: Sequence[str], stored: Stored, metrics: list[Metric]) -> set[str]:
    """Measure a case's runs against one reference, and return the names of all the figures that can be had."""
    results = {run.id: result for run in study.runs(case) if (result := stored.result(run))}
    if not results:
        return set()
    first = next(iter(results.values()))
    reference = first.reference
    others = (one.reference for one in results.values())
    if reference is None or not all(one is not None and np.array_equal(one, reference) for one in others):
        reference = study.references[case] = _merged(results.values())
        study.notes.append(f"{case}: the reference is merged from all runs, and has {len(reference):,} points.")
    offered = [(metric, set(metric.measure(first.front, reference, first.effort_limit))) for metric in metrics]
    needed = [metric for metric, names in offered if not names.isdisjoint(wanted)]
    for runs in study.cells[case].values():
        for at, run in enumerate(runs):
            if result := results.get(run.id):
                figures = (metric.measure(result.front, reference, result.effort_limit) for metric in needed)
                measured = {name: value for one in figures for name, value in one.items()}
                runs[at] = run._replace(metrics={**run.metrics, **measured})
    return {name for _, names in offered for name in names}


def _merged(results: Iterable[Result]) -> FloatTable:
    points = np.concatenate([rows for one in results for rows in (one.front.points, one.reference) if rows is not None])
    ranks = [np.unique(column, return_inverse=True)[1] for column in points.T]
    return points[non_dominated(*ranks)]
