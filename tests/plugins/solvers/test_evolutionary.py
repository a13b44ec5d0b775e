import itertools
import sys

import numpy as np
import pytest

import nrpkit
from nrpkit import NrpkitError
from nrpkit._run.contracts.cases import random_case
from paper_results import INITIALISERS, MEAN_HYPERVOLUMES
from support import PAPER_FRONTS, points, public_file

slow = pytest.mark.slow


def paper_evaluations(instance):
    return 5 * len(instance) * (501 if len(instance) == 100 else 101)


@pytest.mark.parametrize(
    "parts",
    list(
        itertools.product(INITIALISERS, ["whole", "neighbourhood"], ["pls", "maxprob", "pull"], ["layers", "archive"])
    ),
    ids="-".join,
)
def test_any_mix_of_parts_gives_valid_releases(parts):
    eda = dict(zip(["init", "learner", "sampler", "replacement"], parts, strict=True))
    for seed in range(15):
        instance, budget, front = random_case(100 + seed)
        # The kernel has checked each release; none may beat the enumerated front either.
        result = nrpkit.solve(instance, "eda", budget=budget, seed=seed, reference=None, eda={**eda, "iterations": 8})
        assert all(any(best[0] <= one[0] and best[1] >= one[1] for best in front) for one in points(result))


@pytest.mark.parametrize(
    ("case", "means"),
    [
        pytest.param(*pair, marks=[slow] * (pair[0][0] == "nrp100"))
        for pair in zip(PAPER_FRONTS, MEAN_HYPERVOLUMES, strict=True)
    ],
    ids=str,
)
def test_eda_is_within_two_percent_of_the_paper(case, means):
    name, limit, _, exact = case
    instance = nrpkit.load(name)
    for init, theirs in zip(INITIALISERS, means, strict=False):
        runs = [
            nrpkit.solve(instance, "eda", budget=limit, seed=seed, reference=None, eda={"init": init})
            for seed in range(25)
        ]
        assert np.mean([one.metrics["hypervolume"] for one in runs]) >= theirs - 0.02 * exact, init


def test_both_stop_rules():
    instance = nrpkit.load("nrp20")
    early, late = (nrpkit.solve(instance, "eda", budget=25, eda={"patience": n}) for n in (None, 0))
    assert (late.metrics["iterations"], late.metrics["evaluations"]) == (100, 100 * 101)
    assert 10 < early.metrics["iterations"] < 100
    assert len(set(early.curve[-11:])) == 1


def test_seeds_differ():
    assert len({nrpkit.solve(nrpkit.load("nrp50"), "eda", seed=seed).curve for seed in range(3)}) == 3


def test_too_large_a_population_is_refused():
    instance = nrpkit.load("synthetic", size=20_000)
    with pytest.raises(NrpkitError, match=r"Lower eda\.population"):
        nrpkit.solve(instance, "eda", eda={"population": 100_000})
    with pytest.raises(NrpkitError, match="for maxprob"):
        nrpkit.solve(instance, "eda", eda={"init": "maxprob"})


def assert_finds_the_front(instance, budget, *, thorough=True):
    # A run on 100 requirements takes eight times as long as one on 50.
    many = 25 if len(instance) < 100 else 6
    seeds = many if thorough else 1
    runs = [nrpkit.solve(instance, "eda_local", budget=budget, seed=seed).metrics for seed in range(seeds)]
    assert np.mean([one["coincident_ratio"] for one in runs]) >= 0.99
    assert max(one["evaluations"] for one in runs) <= paper_evaluations(instance)


@pytest.mark.parametrize("thorough", [False, pytest.param(True, marks=slow)])
@pytest.mark.parametrize(("name", "limit"), [case[:2] for case in PAPER_FRONTS])
def test_eda_local_finds_the_papers_fronts(name, limit, thorough):
    assert_finds_the_front(nrpkit.load(name), limit, thorough=thorough)


@slow
@pytest.mark.parametrize("size", [20, 50, 100])
@pytest.mark.parametrize(("seed", "requires", "budget"), [(11, 0.4, 0.75), (12, 1.2, 0.5)])
def test_eda_local_finds_random_fronts_with_exclusions(size, seed, requires, budget):
    assert_finds_the_front(nrpkit.load("synthetic", size=size, seed=seed, requires=requires, excludes=0.1), budget)


@slow
@pytest.mark.parametrize("file", ["monrp/d4.json", "xuan/nrp1", "xuan/nrp-g4"])
def test_eda_local_nears_the_exact_hypervolume_on_public_instances(file):
    result = nrpkit.solve(nrpkit.load(public_file(file)), "eda_local", eda={"iterations": 1500})
    assert result.metrics["hypervolume_ratio"] >= 0.99


def test_nsga2_counts_evaluations_as_the_eda_does():
    metrics = nrpkit.solve(
        nrpkit.load("nrp50"), "nsga2", budget=0.5, nsga2={"population": 40, "iterations": 30}
    ).metrics
    # Duplicates among the first releases are removed before they are scored.
    assert 40 * 30 < metrics["evaluations"] <= 40 * 31
    assert metrics["iterations"] == 30
    assert metrics["hypervolume_ratio"] > 0.85


def test_nsga2_without_its_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo.algorithms.moo.nsga2", None)
    with pytest.raises(NrpkitError, match=r'pip install "\.\[nsga2\]"'):
        nrpkit.solve(nrpkit.load("nrp20"), "nsga2")


@pytest.mark.parametrize(("name", "limit"), [("nrp50", 179), ("nrp100", 519)])
def test_a_greedy_start_is_counted_and_beats_grasp_at_few_evaluations(name, limit):
    keys = {"budget": limit, "evaluations": 1000, "reference": None, "eda": {"init": "greedy"}}
    ours, theirs = (nrpkit.solve(nrpkit.load(name), solver, **keys) for solver in ("eda_local", "grasp"))
    assert ours.metrics["hypervolume"] >= theirs.metrics["hypervolume"]
    assert (ours.metrics["evaluations"], ours.curve_evaluations[0] > len(ours.front.ids) / 3) == (1000, True)
