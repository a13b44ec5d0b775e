"""Each compiled part of the EDA against a plain version of it."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import nrpkit
from nrpkit import Bundle, Instance
from nrpkit._run.contracts.cases import random_case
from nrpkit.plugin import Model
from support import component, graph_of, worked_example


def allowed(graph, release, node):
    parents, rivals = (links[links[:, 0] == node, 1] for links in (graph.requires, graph.guards))
    return all(release[parent] for parent in parents) and not any(release[rival] for rival in rivals if rival < node)


def distribution(graph, chances, *, limit_forces=True):
    """Return each valid release's probability. What does not fit is left out for certain, or the release is dropped."""
    found = {}
    for release in itertools.product([False, True], repeat=len(graph)):
        probability, spent = 1.0, 0
        for node, chosen in enumerate(release):
            fits = spent + graph.effort[node] <= graph.limit or not limit_forces
            chance = (1 if graph.automatic[node] else chances[node]) * (fits and allowed(graph, release, node))
            probability, spent = probability * (chance if chosen else 1 - chance), spent + chosen * graph.effort[node]
        if probability and spent <= graph.limit:
            found[release] = probability
    return found


def assert_drawn_from(population, expected):
    counts = Counter(map(tuple, population.selected.tolist()))
    assert set(counts) <= set(expected)
    assert chisquare([counts[one] for one in expected], [len(population) * p for p in expected.values()]).pvalue > 1e-4


@pytest.mark.parametrize(("name", "parameters"), [("pls", {}), ("pull", {"jumps": 0, "redraws": 0})])
@pytest.mark.parametrize("budget", [1, 10])
@pytest.mark.parametrize("rows", [1, 3])
def test_logic_sampling_draws_from_the_networks(name, parameters, budget, rows):
    graph, rng = graph_of(worked_example(), budget=budget), np.random.default_rng(0)
    chances = rng.uniform(0.2, 0.9, (rows, len(graph)))
    mixture = sum((Counter(distribution(graph, row)) for row in chances), Counter())
    sample = component("sampler", name, **parameters).sample(graph, Model(chances, chances), 60_000, rng)
    assert_drawn_from(sample, {release: p / rows for release, p in mixture.items()})


def test_the_random_initialiser_spreads_sizes_evenly():
    graph = graph_of(Instance(efforts=[1] * 9, values=[1] * 9))
    population = component("initialiser", "random").initialise(graph, None, 20_000, np.random.default_rng(0))
    assert chisquare(np.bincount(population.effort)).pvalue > 1e-4


def test_pull_draws_a_bundle_at_once():
    instance = Instance(efforts=[1] * 8, values=[0] * 8, bundles=[Bundle([f"r{n + 1}" for n in range(8)], 9)])
    model = Model(np.full((1, 9), 0.5), np.full((1, 9), 0.3))
    sampler = component("sampler", "pull", jumps=0, redraws=0)
    sample = sampler.sample(graph_of(instance), model, 5000, np.random.default_rng(0))
    assert_drawn_from(sample, {(True,) * 9: 0.3, (False,) * 9: 0.7})


def test_pull_avoids_releases_that_it_has_drawn():
    graph, chances = graph_of(nrpkit.load("nrp20")), np.full((1, 18), 0.1)
    distinct = [
        len(
            np.unique(
                component("sampler", "pull", jumps=0, redraws=redraws)
                .sample(graph, Model(chances, chances), 300, np.random.default_rng(0))
                .bits
            )
        )
        for redraws in (0, 30)
    ]
    assert distinct[1] > 2 * distinct[0]


@pytest.mark.parametrize("seed", range(40))
def test_maxprob_returns_the_most_probable_releases(seed):
    instance, budget, _ = random_case(seed, 5)
    graph = graph_of(instance, budget=budget)
    chances = np.random.default_rng(seed).uniform(0.05, 0.95, (1, len(graph)))
    expected = distribution(graph, chances[0], limit_forces=False)
    sample = component("sampler", "maxprob").sample(graph, Model(chances, chances), 7, None)
    found = [expected[tuple(release)] for release in sample.selected.tolist()]
    assert found == pytest.approx(sorted(expected.values(), reverse=True)[:7])
    assert len(np.unique(sample.bits, axis=0)) == len(sample)


def test_maxprob_is_exact_on_a_forest_wider_than_its_beam():
    requires = {"r2": "r1", "r3": "r1", "r4": "r3", "r9": "r8"}
    graph = graph_of(Instance(efforts=[1] * 13, values=[1] * 13, requires=requires))
    chances = np.random.default_rng(0).uniform(0.2, 0.8, (1, 13))
    expected = distribution(graph, chances[0])
    sample = component("sampler", "maxprob").sample(graph, Model(chances, chances), 150, None)
    assert list(map(tuple, sample.selected.tolist())) == sorted(expected, key=expected.get, reverse=True)[:150]


def sampled(size, seed, count, step=1):
    graph = graph_of(nrpkit.load("synthetic", size=size, seed=seed, excludes=0.2, step=step))
    rng = np.random.default_rng(seed)
    return graph, [component("initialiser", "random").initialise(graph, None, count, rng) for _ in range(2)]


@pytest.mark.parametrize(("size", "count", "m"), [(5, 3, 2), (70, 130, 2), (140, 64, 0.3)])
def test_the_m_estimate_counts_the_releases_that_allow_a_node(size, count, m):
    graph, (population, _) = sampled(size, 0, count)
    model, selected = component("learner", "whole").learn(graph, population, m, None), population.selected
    open_to = [sum(allowed(graph, release, node) for release in selected) for node in range(len(graph))]
    assert model.conditional[0] == pytest.approx((selected.sum(axis=0) + m / 2) / (np.array(open_to) + m))
    assert model.marginal[0] == pytest.approx((selected.sum(axis=0) + m / 2) / (count + m))


def test_each_neighbourhood_is_a_run_of_releases_by_effort():
    graph, (population, _) = sampled(30, 1, 60)
    model = component("learner", "neighbourhood", size=5).learn(graph, population, 0.0, np.random.default_rng(0))
    ranked = population.selected[population.effort.argsort(kind="stable")]
    windows = {tuple(ranked[first : first + 5].mean(axis=0)) for first in range(56)}
    assert 1 < len(set(map(tuple, model.marginal)) & windows) == len(set(map(tuple, model.marginal)))


def plain_survivors(points, size, *, cut_front):
    kept = []
    while points and len(kept) < size:
        layer = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] >= p[1] for q in points)]
        points = [p for p in points if p not in layer]
        kept += sorted(layer, key=lambda p: -p[1])[: size - len(kept) if kept or cut_front else None]
    return sorted(kept)


@pytest.mark.parametrize("seed", range(30))
def test_replacement_keeps_layers_and_then_the_most_satisfying(seed):
    _, (old, new) = sampled([4, 9, 80][seed % 3], seed, 40, step=[10, 1e-5][seed % 2])
    merged, size = old + new, 1 + 3 * seed
    releases = {
        bytes(bits): point for bits, *point in zip(merged.bits, merged.effort, merged.satisfaction, strict=True)
    }
    points = list(map(tuple, releases.values()))
    for name, expected in (
        ("layers", plain_survivors(points, size, cut_front=True)),
        ("archive", plain_survivors(list(set(points)), size, cut_front=False)),
    ):
        kept = component("replacement", name).replace(old, new, size)
        assert sorted(zip(kept.effort, kept.satisfaction, strict=True)) == expected
        assert [releases[bytes(bits)] for bits in kept.bits] == np.column_stack(
            (kept.effort, kept.satisfaction)
        ).tolist()
