"""What each kind of component must do, as trials on seeded cases."""

import copy
import math
import tempfile
import warnings
from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from nrpkit._base.errors import NrpkitError
from nrpkit._components.interfaces import Outcome
from nrpkit._components.presets import default_config, roles
from nrpkit._components.registry import name_of, registry
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance
from nrpkit._model.population import Model, Population
from nrpkit._run.api import roadmap, solve
from nrpkit._run.pipeline import pose
from nrpkit._run.problem import Problem
from nrpkit._run.search import Control, search

_SIZE, _FEW = 24, 37


class Case(Protocol):
    instance: Instance
    budget: float
    front: list[tuple[float, float]]

    def model(self, graph: Graph, rng: np.random.Generator | None) -> Model: ...
    def population(self, graph: Graph, rng: np.random.Generator) -> Population: ...


def _expect(condition: object, promise: str) -> None:
    if not condition:
        raise AssertionError(f"it must {promise}")


def _same(first: Any, second: Any) -> bool:
    return all(np.array_equal(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))


class Trial:
    """One method per kind."""

    def __init__(self, kind: str, name: object, parameters: Mapping[str, Any]) -> None:
        self._kind, self._choice = kind, name
        self._options: dict[str, Any] = {registry().get(kind, name).config_section: parameters} if parameters else {}

    @property
    def _name(self) -> Any:
        """The name or the class, or a fresh copy of the object."""
        return copy.deepcopy(self._choice)

    def create(self) -> Any:
        solver = self._name if self._kind == "solver" else roles()["prover"]["solver"]
        return default_config(solver, self._options).create(self._kind, self._name)

    def loader(self, case: Case) -> None:
        instance = self.create().load()
        _expect(isinstance(instance, Instance), "return an Instance")
        _expect(self.create().load().hash == instance.hash, "load the same instance each time")

    def transformer(self, case: Case) -> None:
        usual = list(roles()["transformers"].values())
        transformers = [*usual, self._name, *usual]
        with warnings.catch_warnings(action="ignore"):
            result = solve(case.instance, budget=case.budget, transformers=transformers, **self._options)
        _expect(result.front.points.tolist() == list(map(list, case.front)), "keep the front")
        self._twice(lambda component, graph, rng: component.transform(graph), case)

    def solver(self, case: Case) -> None:
        # The kernel checks that each release is valid.
        options = {"budget": case.budget, "reference": None, **self._options}
        result, again = (solve(case.instance, self._name, **options) for _ in range(2))
        _expect(np.array_equal(result.front.packed, again.front.packed), "give the same releases for the same seed")
        self._counting(case)
        stopped = solve(case.instance, self._name, time_limit=0, **options)
        efforts, satisfactions = np.array(case.front).T
        area = np.diff(satisfactions, prepend=0) @ (case.budget - efforts)
        for one in (result, stopped):
            points = list(map(tuple, one.front.points.tolist()))
            _expect(one.status != "optimal" or points == case.front, "say optimal only of the whole front")
            proven = {point for point, mark in zip(points, one.front.proven, strict=True) if mark}
            _expect(proven <= set(case.front), "mark only points of the front as proven")
            _expect(one.metrics.get("hypervolume_bound", area) >= area * (1 - 1e-9), "bound the true hypervolume")

    def _counting(self, case: Case) -> None:
        for limit in (None, _FEW):
            config = default_config(self._name, {"budget": case.budget, "evaluations": limit, **self._options})
            found = search(pose(case.instance, config), config, Control())
            if found.watch.meter and "evaluations" in found.outcome.counts:
                reported, scored = found.outcome.counts["evaluations"], found.watch.meter.count
                _expect(reported >= scored, f"report every evaluation: it scored {scored} and reported {reported}")
                # One that never uses the graph's scoring can know nothing of the limit.
                _expect(not scored or reported <= found.watch.meter.limit, "stay within the evaluations")

    def planner(self, case: tuple[Instance, dict[str, Any], float | None]) -> None:
        # The kernel checks that the roadmap is valid.
        instance, keys, optimum = case
        for time_limit in (1, 0):
            try:
                with warnings.catch_warnings(action="ignore"):
                    found = roadmap(instance, **keys, planner=self._name, time_limit=time_limit, **self._options)
            except NrpkitError as error:
                excused = "found in time" in str(error) or (optimum is None and "cannot all hold" in str(error))
                _expect(excused, f"not fail with: {error}")
                continue
            _expect(optimum is not None and found.bound >= optimum, "give a bound that is never below the optimum")

    def initialiser(self, case: Case) -> None:
        self._releases(lambda one, graph, rng: one.initialise(graph, case.model(graph, None), _SIZE, rng), case)

    def sampler(self, case: Case) -> None:
        self._releases(lambda one, graph, rng: one.sample(graph, case.model(graph, rng), _SIZE, rng), case)

    def learner(self, case: Case) -> None:
        model, posed = self._twice(lambda it, graph, rng: it.learn(graph, case.population(graph, rng), 2.0, rng), case)
        for table in (model.conditional, model.marginal):
            shaped = table.shape[1:] == (len(posed.graph),) and len(table) == len(model.marginal) > 0
            _expect(shaped, "give a column per node")
            _expect(((table >= 0) & (table <= 1)).all(), "give chances from 0 to 1")

    def replacement(self, case: Case) -> None:
        def replace(component: Any, graph: Graph, rng: np.random.Generator) -> Population:
            old, new = case.population(graph, rng), case.population(graph, rng)
            size = int(rng.integers(1, _SIZE))
            chosen = component.replace(old, new, size)
            offered, taken = set(map(bytes, (old + new).bits)), set(map(bytes, chosen.bits))
            _expect(len(chosen) and taken <= offered, "choose among the releases that it is given")
            _expect(len(chosen) <= max(size, len(chosen.non_dominated())), "exceed the size only with a front")
            return chosen

        self._releases(replace, case)

    def metric(self, case: Case) -> None:
        front = solve(case.instance, budget=case.budget).front
        for reference in (None, front.points, front.points[::2] + np.array([0, 1])):
            figures = self.create().measure(front, reference, case.budget)
            finite = all(isinstance(key, str) and math.isfinite(value) for key, value in figures.items())
            _expect(finite, "name finite numbers")

    def reporter(self, case: Case) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = self.create().report(case.instance, solve(case.instance, budget=case.budget), Path(folder))
            _expect(list(Path(folder).iterdir()) == [path], "write one file into the folder, and return its path")

    def tracker(self, case: Case) -> None:
        tracker, tags = self.create(), {"job": np.random.default_rng().bytes(8).hex()}
        tracker.log_failure({"seed": 0}, "a made-up failure", tags)
        _expect(not tracker.has(tags), "not count a failed run as finished")
        tracker.log(solve(case.instance, budget=case.budget), [], tags)
        tracker.close(tags)
        _expect(tracker.has(tags), "find a run by its tags")

    def _twice(self, call: Callable[[Any, Graph, np.random.Generator], Any], case: Case) -> tuple[Any, Problem]:
        problem = pose(case.instance, default_config(roles()["prover"]["solver"], {"budget": case.budget}))
        before = copy.deepcopy(problem.graph)
        first, second = (call(self.create(), problem.graph, np.random.default_rng(1)) for _ in range(2))
        _expect(_same(problem.graph, before), "leave its graph as it is")
        _expect(_same(first, second), "give the same answer for the same random numbers")
        return first, problem

    def _releases(self, call: Callable[[Any, Graph, np.random.Generator], Population], case: Case) -> None:
        releases, problem = self._twice(call, case)
        _expect(0 < len(releases) <= _SIZE, "return from one release up to the number asked for")
        problem.front(Outcome(releases), name_of(self._choice))
