import numpy as np
import pytest

import nrpkit
from benchmarks import quadratic
from nrpkit import Bundle, Instance
from nrpkit._run.contracts.cases import random_case
from nrpkit.toolkit import non_dominated
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.proof.folding import fold
from nrpkit_plugins.algorithms.proof.hypergraph import hypergraph_of
from nrpkit_plugins.algorithms.proof.tabu import climb, packs_of
from support import HARD, XUAN_SIZES, graph_of, points, public_file, read_csv

PATHS = {
    "one programme": {},
    "cuts, fixing and diagrams": {"direct": 0},
    "too many states, so branching": {"direct": 0, "states": 1},
    "too many labels, so branching": {"direct": 0, "labels": 1},
    "a mix": {"direct": 0, "states": 2, "labels": 6, "threads": 1},
}


def customers(seed, size, count, excludes=0):
    """Bundles over shared requirements that have no value themselves: wide graphs with long hull segments."""
    rng = np.random.default_rng(seed)
    ids = np.array([f"r{number + 1}" for number in range(size)])
    return Instance(
        efforts=rng.integers(1, 9, size),
        values=[0] * size,
        requires={ids[later]: ids[rng.integers(later, size=1)] for later in range(size // 2, size)},
        excludes=ids[rng.integers(size, size=(excludes, 2))],
        bundles=[Bundle(rng.choice(ids, rng.integers(1, 5)), rng.integers(10, 50)) for _ in range(count)],
    )


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("seeds", [range(250), pytest.param(range(250, 1000), marks=pytest.mark.slow)], ids=str)
def test_each_path_equals_enumeration(path, seeds):
    branchings = 0
    for seed in seeds:
        instance, budget, front = random_case(seed, 13)
        result = nrpkit.solve(instance, budget=budget, exact=PATHS[path], metrics=[])
        assert (result.status, points(result)) == ("optimal", front), seed
        branchings += result.metrics["branchings"]
    assert branchings > 0 or "branching" not in path


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 12))])
def test_it_equals_milp_on_middling_instances(seed):
    instance, budget = customers(seed, 45, 35, seed % 4), 0.5
    if seed % 2:
        instance, budget = nrpkit.load("synthetic", size=70, seed=seed, requires=1.2, excludes=0.5, bundles=0.2), 0.3
    expected = nrpkit.solve(instance, "milp", budget=budget, reference=None)
    assert expected.status == "optimal"
    for options in ({}, {"direct": 0}, {"direct": 0, "states": 4}):
        result = nrpkit.solve(instance, budget=budget, exact=options)
        assert (result.status, points(result)) == ("optimal", points(expected))


@pytest.mark.parametrize("seed", range(12))
def test_a_partial_proof_claims_only_what_is_true(seed):
    instance = customers(seed, 80, 60, seed % 3)
    whole = nrpkit.solve(instance)
    partial = nrpkit.solve(instance, exact={"direct": 0, "states": 2, "branchings": 3 * seed})
    assert (whole.status, partial.status) == ("optimal", "approximate")
    assert {one[:2] for one in partial.front if one.proven} <= set(points(whole))
    assert 0 < partial.metrics["proven_points"] < len(whole.front)
    assert partial.metrics["hypervolume"] <= whole.metrics["hypervolume"] <= partial.metrics["hypervolume_bound"]


def test_at_the_time_limit_it_has_a_spread_front_and_says_how_to_go_on():
    result = nrpkit.solve(customers(0, 800, 2500), time_limit=3)
    assert result.status == "time_limit"
    assert np.diff(result.front.effort).max() < 0.15 * result.effort_limit
    assert result.metrics["hypervolume"] < result.metrics["hypervolume_bound"]
    assert "time_limit=600" in result.notes[0]


def test_threads_do_not_change_the_releases():
    fronts = [nrpkit.solve(customers(1, 140, 100), exact={"threads": n, "states": 32}).front for n in (1, 2, 5)]
    assert all(np.array_equal(front.packed, fronts[0].packed) for front in fronts)


@pytest.mark.parametrize("scale", [10**6, 10**15])
def test_huge_efforts_and_values_need_no_huge_tables(scale):
    rng = np.random.default_rng(0)
    efforts, values = rng.integers(scale, 20 * scale, (2, 60))
    instance = Instance(efforts=efforts, values=values, requires={f"r{n}": f"r{n // 2}" for n in range(40, 61)})
    expected = nrpkit.solve(instance, "split", reference=None).front
    for options in ({}, {"direct": 0}):
        result = nrpkit.solve(instance, exact=options)
        assert result.status == "optimal"
        assert np.array_equal(result.front.packed, expected.packed)


def test_a_front_too_large_to_hold_is_thinned_and_not_called_optimal():
    efforts, values = np.random.default_rng(0).uniform(1, 20, (2, 200)).round(6)
    instance = Instance(efforts=efforts, values=values)
    whole, thinned = nrpkit.solve(instance), nrpkit.solve(instance, exact={"points": 500})
    assert (whole.status, thinned.status) == ("optimal", "approximate")
    assert 200 < len(thinned.front) <= 500
    assert 0.99 < thinned.metrics["hypervolume"] / whole.metrics["hypervolume"] < 1
    assert thinned.metrics["hypervolume_bound"] >= whole.metrics["hypervolume"]
    assert "even selection" in thinned.notes[0]


def test_a_front_with_a_point_for_every_subset_stays_within_bounds():
    amounts = [2**n for n in range(50)]
    result = nrpkit.solve(Instance(efforts=amounts, values=amounts), time_limit=1, exact={"points": 2000})
    assert result.status != "optimal"
    assert len(result.front) <= 2000


@pytest.mark.parametrize("solver", ["exact", "eda", "branch_bound"])
def test_a_chain_20000_deep(solver):
    size, rng = 20_000, np.random.default_rng(0)
    efforts, values = rng.integers(1, 9, (2, size))
    instance = Instance(efforts=efforts, values=values, requires={f"r{n}": f"r{n + 1}" for n in range(1, size)})
    result = nrpkit.solve(instance, solver, reference=None, eda={"population": 50, "iterations": 5})
    prefixes = list(zip(np.cumsum([0, *efforts[::-1]]), np.cumsum([0, *values[::-1]]), strict=True))
    assert points(result) == prefixes if solver != "eda" else set(points(result)) < set(prefixes)


@pytest.mark.parametrize("solver", ["brute_force", "branch_bound", "split", "milp", "eda", "eda_local", "nsga2"])
def test_other_solvers_return_their_best_at_the_time_limit(solver):
    options = {"eda": {"iterations": 10**9, "patience": 0}, "reference": None}
    result = nrpkit.solve(nrpkit.load("synthetic", **HARD), solver, time_limit=0.5, **options)
    assert (result.status, result.front[0].effort) == ("time_limit", 0)


@pytest.mark.slow
def test_a_backlog_of_5000_is_proven():
    instance = nrpkit.load("synthetic", size=5000, requires=0.6, excludes=0.05, together=0, step=0.5)
    assert nrpkit.solve(instance, time_limit=120).status == "optimal"


MONRP = ["a4", "c6", "d4", "e3", "e4", "s4", "p1_uncombined"]


@pytest.mark.slow
@pytest.mark.parametrize("file", [f"xuan/{name}" for name in XUAN_SIZES] + [f"monrp/{name}.json" for name in MONRP])
def test_the_public_instances_are_proven(file):
    result = nrpkit.solve(nrpkit.load(public_file(file)), time_limit=900)
    optima = [row for row in read_csv(public_file("optima.csv")) if row["file"] == file]
    best = [result.front.satisfaction[result.front.effort <= int(row["effort_limit"])][-1] for row in optima]
    assert (result.status, len(optima)) == ("optimal", 3)
    assert best == [int(row["satisfaction"]) for row in optima]
    assert len(result.front) == XUAN_SIZES.get(file.removeprefix("xuan/"), len(result.front))


def test_the_climb_at_the_limit_finds_the_proven_best_where_bundles_overlap():
    for seed in range(5):
        rng = np.random.default_rng(seed)
        ids = [f"r{at + 1}" for at in range(30)]
        bundles = [nrpkit.Bundle(rng.choice(ids, 4).tolist(), int(rng.integers(1, 99))) for _ in range(30)]
        instance = nrpkit.Instance(
            efforts=rng.integers(1, 99, 30), values=[0] * 30, bundles=bundles, excludes=[ids[:2]]
        )
        graph = graph_of(instance, budget=0.6)
        case = Subproblem.of(graph)
        found = climb(case.part, packs_of(case.part), graph.limit, 2_000_000, np.zeros(1, np.int64), case.base, seed)
        assert found.value[0] * graph.step == nrpkit.solve(instance, budget=0.6).best.satisfaction


def many_interactions(seed, size):
    """Several sets for each item, of every kind, with some links."""
    rng = np.random.default_rng(seed)
    ids = np.array([f"r{number + 1}" for number in range(size)])
    sets = [
        nrpkit.Interaction(rng.choice(ids, rng.choice([2, 2, 3]), replace=False), int(rng.integers(-15, 40)))
        for _ in range(6 * size)
    ]
    return Instance(
        efforts=rng.integers(2, 30, size),
        values=rng.integers(-5, 30, size),
        requires={ids[later]: ids[rng.integers(later, size=1)] for later in range(size - 3, size)},
        excludes=ids[rng.integers(size, size=(seed % 2, 2))],
        interactions=[*sets, nrpkit.Interaction(ids[:2], effort=-2)],
    )


def enumerated(instance, limit):
    chosen = (np.arange(2 ** len(instance))[:, None] >> np.arange(len(instance))) & 1 > 0
    column = dict(zip(instance.ids, chosen.T, strict=True))
    effort, worth = chosen @ instance.efforts, chosen @ instance.satisfactions
    for members, value, added in instance.interactions:
        complete = np.all([column[id_] for id_ in members], axis=0)
        effort, worth = effort + added * complete, worth + value * complete
    valid = effort <= limit
    for id_, (needed,) in instance.requires.items():
        valid &= column[needed] | ~column[id_]
    for first, second in instance.excludes:
        valid &= ~(column[first] & column[second])
    rows = non_dominated(effort[valid], worth[valid])
    return list(zip(effort[valid][rows].tolist(), worth[valid][rows].tolist(), strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_many_interactions_equal_enumeration_and_a_stopped_search_is_near(seed):
    instance = many_interactions(seed, 11)
    assert hypergraph_of(Subproblem.of(fold(graph_of(instance))[0]).part) is not None
    result = nrpkit.solve(instance, budget=90, exact={"direct": 0})
    assert (result.status, points(result)) == ("optimal", enumerated(instance, 90))
    stopped = nrpkit.solve(instance, budget=90, exact={"direct": 0}, time_limit=0)
    assert stopped.best.satisfaction >= 0.9 * result.best.satisfaction


def test_a_search_that_is_stopped_at_once_has_a_release_at_every_effort():
    instance = nrpkit.load("synthetic", size=400)
    stopped = nrpkit.solve(instance, budget=0.5, exact={"direct": 0}, time_limit=0)
    proven = nrpkit.solve(instance, budget=0.5)
    assert stopped.status == "time_limit"
    assert stopped.metrics["hypervolume"] >= 0.9 * proven.metrics["hypervolume"]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "limit", "known"), [("300_50_1", 3550, 513379), ("200_100_2", 1325, 303058)])
def test_the_first_swings_come_near_the_best_known_quadratic_knapsacks(name, limit, known):
    instance = quadratic.read(public_file(f"qkp/jeu_{name}.txt"))
    assert nrpkit.solve(instance, budget=limit, exact={"branchings": 0}).best.satisfaction >= 0.999 * known
