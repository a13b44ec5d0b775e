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
                evaluations = arrays.get("curve_evaluations", ())
                return dict(enumerate(evaluations)), dict(enumerate(arrays["curve"]))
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
    wanted = list(asked or _USUAL)
    logged = study.metrics()
    measurable: set[str] = set()
    for case in study.cells:
        runs = study.runs(case)
        references_differ = len({run.params.get("reference") for run in runs}) > 1
        some_lack_a_figure = any(name not in run.metrics for name in wanted for run in runs)
        if references_differ or _unreferenced(runs) or some_lack_a_figure:
            measurable |= _measure_again(study, case, wanted, stored, _metrics(job))

    # No front can supply a count such as `nodes`, so it is enough that some runs have a figure.
    available = study.metrics()
    for name in asked:
        if name not in available:
            raise unknown("metric", name, sorted({*logged, *measurable}))
    return [name for name in wanted if name in available] or logged[:1]


def _unreferenced(runs: Iterable[Run]) -> bool:
    return any("hypervolume" in run.metrics and "hypervolume_ratio" not in run.metrics for run in runs)


def _metrics(job: Job) -> list[Metric]:
    metrics = []
    for component in job.components():
        if component.kind == "metric":
            # Another package's metric may be broken, or need a parameter that this command does not give.
            with suppress(NrpkitError):
                metrics.append(job.create("metric", component.name))
    return metrics


def _measure_again(study: Study, case: str, wanted: Sequence[str], stored: Stored, metrics: list[Metric]) -> set[str]:
    """Measure a case's runs against one reference, and return the names of all the figures that can be had."""
    results = {run.id: result for run in study.runs(case) if (result := stored.result(run))}
    if not results:
        return set()

    reference = _common_reference(list(results.values()))
    if reference is None:
        reference = _merged(results.values())
        study.references[case] = reference
        study.notes.append(f"{case}: the reference is merged from all runs, and has {len(reference):,} points.")

    # Only measuring shows which figures a metric gives.
    first = next(iter(results.values()))
    offered = [(metric, set(metric.measure(first.front, reference, first.effort_limit))) for metric in metrics]
    needed = [metric for metric, names in offered if not names.isdisjoint(wanted)]

    for runs in study.cells[case].values():
        for at, run in enumerate(runs):
            if result := results.get(run.id):
                figures = dict(run.metrics)
                for metric in needed:
                    figures.update(metric.measure(result.front, reference, result.effort_limit))
                runs[at] = run._replace(metrics=figures)
    return {name for _, names in offered for name in names}


def _common_reference(results: Sequence[Result]) -> FloatTable | None:
    """Return the reference that all the results have, if there is one."""
    reference = results[0].reference
    if reference is None:
        return None
    shared = all(one.reference is not None and np.array_equal(one.reference, reference) for one in results)
    return reference if shared else None


def _merged(results: Iterable[Result]) -> FloatTable:
    """Return the front of all the results' points and references."""
    points = np.concatenate([rows for one in results for rows in (one.front.points, one.reference) if rows is not None])
    # `non_dominated` takes whole numbers, and ranks keep the order.
    ranks = [np.unique(column, return_inverse=True)[1] for column in points.T]
    return points[non_dominated(*ranks)]
