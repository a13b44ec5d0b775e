"""The contracts of the components that make a front or take one."""

import math
import tempfile
import warnings
from pathlib import Path

import numpy as np

from nrpkit._components.presets import default_config, roles
from nrpkit._model.instance import Instance
from nrpkit._model.result import Result
from nrpkit._run.api import solve
from nrpkit._run.contracts.cases import Case, random_case
from nrpkit._run.contracts.parts import repeatable
from nrpkit._run.contracts.subject import Subject, expect
from nrpkit._run.pipeline import problem_of
from nrpkit._run.search import Control, search

# A limit that is unlikely to be a multiple of a population's size, so that it falls inside a batch.
_FEW_EVALUATIONS = 37


def check_loader(subject: Subject, seed: int) -> None:
    instance = subject.create().load()
    expect(isinstance(instance, Instance), "return an Instance")
    expect(subject.create().load().hash == instance.hash, "load the same instance each time")


def check_transformer(subject: Subject, seed: int) -> None:
    case = random_case(seed)
    usual = list(roles()["transformers"].values())
    transformers = [*usual, subject.choice(), *usual]
    with warnings.catch_warnings(action="ignore"):
        result = solve(case.instance, budget=case.budget, transformers=transformers, **subject.options)
    expect(_points(result) == case.front, "keep the front")
    repeatable(subject, case, lambda transformer, graph, rng: transformer.transform(graph))


def check_solver(subject: Subject, seed: int) -> None:
    """`solve` itself refuses an invalid release, which leaves the solver's claims to check."""
    case = random_case(seed)
    options = {"budget": case.budget, "reference": None, **subject.options}
    result = solve(case.instance, subject.choice(), **options)
    again = solve(case.instance, subject.choice(), **options)
    expect(np.array_equal(result.front.packed, again.front.packed), "give the same releases for the same seed")

    _check_evaluations(subject, case, limit=None)
    _check_evaluations(subject, case, limit=_FEW_EVALUATIONS)

    stopped = solve(case.instance, subject.choice(), time_limit=0, **options)
    _check_claims(result, case)
    _check_claims(stopped, case)


def check_metric(subject: Subject, seed: int) -> None:
    case = random_case(seed)
    front = solve(case.instance, budget=case.budget).front
    unreached = front.points[::2] + np.array([0, 1])
    for reference in (None, front.points, unreached):
        figures = subject.create().measure(front, reference, case.budget)
        for name, value in figures.items():
            expect(isinstance(name, str) and math.isfinite(value), "name finite numbers")


def check_reporter(subject: Subject, seed: int) -> None:
    case = random_case(seed)
    result = solve(case.instance, budget=case.budget)
    with tempfile.TemporaryDirectory() as folder:
        path = subject.create().report(case.instance, result, Path(folder))
        expect(list(Path(folder).iterdir()) == [path], "write one file into the folder, and return its path")


def check_tracker(subject: Subject, seed: int) -> None:
    case = random_case(seed)
    tracker = subject.create()
    # Unseeded, because the store may still hold the run of an earlier check.
    tags = {"job": np.random.default_rng().bytes(8).hex()}

    tracker.log_failure({"seed": 0}, "a made-up failure", tags)
    expect(not tracker.has(tags), "not count a failed run as finished")

    tracker.log(solve(case.instance, budget=case.budget), [], tags)
    tracker.close(tags)
    expect(tracker.has(tags), "find a run by its tags")


def _points(result: Result) -> list[tuple[float, float]]:
    return [(effort, satisfaction) for effort, satisfaction in result.front.points.tolist()]


def _check_claims(result: Result, case: Case) -> None:
    points = _points(result)
    expect(result.status != "optimal" or points == case.front, "say optimal only of the whole front")

    proven = {point for point, marked in zip(points, result.front.proven, strict=True) if marked}
    expect(proven <= set(case.front), "mark only points of the front as proven")

    efforts, satisfactions = np.array(case.front).T
    hypervolume = np.diff(satisfactions, prepend=0) @ (case.budget - efforts)
    bound = result.metrics.get("hypervolume_bound", hypervolume)
    expect(bound >= hypervolume * (1 - 1e-9), "bound the true hypervolume")


def _check_evaluations(subject: Subject, case: Case, limit: int | None) -> None:
    config = default_config(subject.choice(), {"budget": case.budget, "evaluations": limit, **subject.options})
    found = search(problem_of(case.instance, config), config, Control())
    meter = found.watch.meter
    if meter is None or "evaluations" not in found.outcome.counts:
        return

    reported = found.outcome.counts["evaluations"]
    expect(reported >= meter.count, f"report every evaluation: it scored {meter.count} and reported {reported}")
    # A solver that never uses the graph's scoring can know nothing of the limit.
    expect(not meter.count or reported <= meter.limit, "stay within the evaluations")
