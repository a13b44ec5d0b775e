"""The contracts of an evolutionary solver's parts: initialisers, samplers, learners and replacement."""

import copy
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from nrpkit._components.interfaces import Initialiser, Learner, Outcome, Replacement, Sampler
from nrpkit._components.presets import default_config, roles
from nrpkit._model.graph import Graph
from nrpkit._model.population import Model, Population
from nrpkit._run.contracts.cases import Case, random_case
from nrpkit._run.contracts.subject import Subject, expect
from nrpkit._run.pipeline import problem_of
from nrpkit._run.problem import Problem

_POPULATION_SIZE = 24

Answer = TypeVar("Answer")


def check_initialiser(subject: Subject, seed: int) -> None:
    def initialise(initialiser: Initialiser, graph: Graph, rng: Generator) -> Population:
        even_odds = np.full((1, len(graph)), 0.5)
        return initialiser.initialise(graph, Model(even_odds, even_odds), _POPULATION_SIZE, rng)

    _check_releases(subject, random_case(seed), initialise)


def check_sampler(subject: Subject, seed: int) -> None:
    def sample(sampler: Sampler, graph: Graph, rng: Generator) -> Population:
        return sampler.sample(graph, _random_model(graph, rng), _POPULATION_SIZE, rng)

    _check_releases(subject, random_case(seed), sample)


def check_learner(subject: Subject, seed: int) -> None:
    def learn(learner: Learner, graph: Graph, rng: Generator) -> Model:
        return learner.learn(graph, _random_population(graph, rng), 2.0, rng)

    model, problem = repeatable(subject, random_case(seed), learn)
    networks = len(model.marginal)
    for table in (model.conditional, model.marginal):
        expect(networks > 0 and table.shape == (networks, len(problem.graph)), "give a column per node")
        expect(((table >= 0) & (table <= 1)).all(), "give chances from 0 to 1")


def check_replacement(subject: Subject, seed: int) -> None:
    def replace(replacement: Replacement, graph: Graph, rng: Generator) -> Population:
        old = _random_population(graph, rng)
        new = _random_population(graph, rng)
        size = int(rng.integers(1, _POPULATION_SIZE))
        chosen = replacement.replace(old, new, size)

        offered = set(map(bytes, (old + new).bits))
        taken = set(map(bytes, chosen.bits))
        expect(taken and taken <= offered, "choose among the releases that it is given")
        expect(len(chosen) <= max(size, len(chosen.non_dominated())), "exceed the size only with a front")
        return chosen

    _check_releases(subject, random_case(seed), replace)


def repeatable(subject: Subject, case: Case, call: Callable[[Any, Graph, Generator], Answer]) -> tuple[Answer, Problem]:
    """Call two fresh components with the same graph and random numbers. Return their one answer, and the problem."""
    config = default_config(roles()["prover"]["solver"], {"budget": case.budget})
    problem = problem_of(case.instance, config)
    before = copy.deepcopy(problem.graph)

    first = call(subject.create(), problem.graph, np.random.default_rng(1))
    second = call(subject.create(), problem.graph, np.random.default_rng(1))
    expect(_same_fields(problem.graph, before), "leave its graph as it is")
    expect(_same_fields(first, second), "give the same answer for the same random numbers")
    return first, problem


def _check_releases(subject: Subject, case: Case, call: Callable[[Any, Graph, Generator], Population]) -> None:
    releases, problem = repeatable(subject, case, call)
    expect(0 < len(releases) <= _POPULATION_SIZE, "return from one release up to the number asked for")
    # Making a front of them refuses any release that is invalid.
    problem.front(Outcome(releases), subject.name)


def _same_fields(first: Any, second: Any) -> bool:
    return all(np.array_equal(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))


def _random_model(graph: Graph, rng: Generator) -> Model:
    """Draw three networks, some of whose chances are certain."""
    chances = rng.choice([0, 0.2, 0.5, 0.9, 1], (3, len(graph)))
    return Model(chances, chances)


def _random_population(graph: Graph, rng: Generator) -> Population:
    """Draw valid releases, each node at even odds once its parents are in."""
    selected = np.zeros((_POPULATION_SIZE, len(graph)), bool)
    spent = np.zeros(_POPULATION_SIZE, np.int64)
    for node in range(len(graph)):
        parents = graph.requires[graph.requires[:, 0] == node, 1]
        rivals = graph.guards[graph.guards[:, 0] == node, 1]
        allowed = selected[:, parents].all(axis=1) & ~selected[:, rivals].any(axis=1)
        wanted = graph.automatic[node] | (rng.random(_POPULATION_SIZE) < 0.5)
        fits = spent + graph.effort[node] <= graph.limit
        selected[:, node] = wanted & allowed & fits
        spent += selected[:, node] * graph.effort[node]
    return graph.evaluate(selected)
