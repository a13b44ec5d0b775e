"""Both planners against enumeration, against the exact solver, and on the public cases."""

import json
from fractions import Fraction

import numpy as np
import pytest

import nrpkit
from benchmarks.roadmaps import backlog, instance_of
from nrpkit import NrpkitError
from nrpkit._run.contracts.roadmap_cases import random_roadmap
from support import public_file

pytestmark = pytest.mark.filterwarnings("ignore:Too large for any release", "ignore:With roadmap.strict")

PLANNERS = ["hybrid", "milp"]


def assert_equals_enumeration(planner, seeds):
    for seed in seeds:
        instance, keys, optimum = random_roadmap(seed)
        if optimum is None:
            with pytest.raises(NrpkitError, match="cannot all hold"):
                nrpkit.roadmap(instance, planner=planner, **keys)
        else:
            plan = nrpkit.roadmap(instance, planner=planner, seed=seed, **keys)
            assert (plan.status, plan.objective, plan.bound) == ("optimal", optimum, optimum), seed


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_planner_equals_enumeration(planner):
    assert_equals_enumeration(planner, range(120))


@pytest.mark.slow
@pytest.mark.parametrize("planner", PLANNERS)
def test_a_planner_equals_enumeration_on_a_thousand(planner):
    assert_equals_enumeration(planner, range(120, 1000))


# How to draw some efforts, and the steps that a unit of effort has. Many sets of them miss a capacity by one step.
FINE_EFFORTS = {
    "thirds": (lambda rng, size: np.round(rng.integers(1, 19, size) / 3 * 10**6), 10**6),
    "exact thirds": (lambda rng, size: rng.integers(1, 19, size), 3),
    "cents": (lambda rng, size: rng.integers(1, 6, size) * 10**6 + rng.integers(-2, 3, size), 100),
    "spanning 1e9": (
        lambda rng, size: abs(rng.choice([0, 0, 2, 4, 4], size) * 10**9 + rng.integers(-4, 5, size)),
        10**9,
    ),
}


def fine_case(kind, seed):
    """Return eight items, the keys of three releases, and the optimum by enumeration."""
    rng, (draw, steps) = np.random.default_rng(seed), FINE_EFFORTS[kind]
    efforts, values = draw(rng, 8).astype(np.int64), rng.integers(1, 21, 8)
    round_figure = 10**6 if kind == "cents" else steps
    room, carry_over = int(rng.integers(6, 10)) * round_figure, bool(rng.integers(2))
    requires = [(int(max(pair)), int(min(pair))) for pair in rng.integers(8, size=(5, 2)) if pair[0] != pair[1]]
    rivals = rng.choice(8, 2, replace=False)

    release = np.indices((4,) * 8).reshape(8, -1).T
    valid = (release[:, rivals] == 3).any(axis=1)
    for item, needed in requires:
        valid &= release[:, needed] <= release[:, item]
    for at in range(3):
        valid &= (release <= at) @ efforts <= room * (at + 1) if carry_over else (release == at) @ efforts <= room
    instance = nrpkit.Instance(
        ids=list("01234567"),
        efforts=[Fraction(effort, steps) for effort in efforts.tolist()],
        values=values,
        requires={str(own): [str(needed) for item, needed in requires if item == own] for own in range(8)},
        excludes=[tuple(map(str, rivals))],
    )
    return instance, {"capacity": [room // steps] * 3, "carry_over": carry_over}, ((3 - release[valid]) @ values).max()


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("kind", FINE_EFFORTS)
@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 150), marks=pytest.mark.slow)])
def test_a_planner_equals_enumeration_on_fine_efforts(planner, kind, seeds):
    for seed in seeds:
        instance, keys, optimum = fine_case(kind, seed)
        plan = nrpkit.roadmap(instance, planner=planner, seed=seed, **keys)
        assert (plan.status, plan.objective, plan.bound) == ("optimal", optimum, optimum), seed


@pytest.mark.parametrize("planner", PLANNERS)
def test_efforts_that_span_nine_digits_get_no_false_proof(planner):
    instance = nrpkit.Instance(
        ids=[f"i{at}" for at in range(8)],
        efforts=["0.000000004", "4", "2", "4", "3.999999999", "0.000000003", "0.000000002", "3.999999997"],
        values=[17, 9, 4, 9, 6, 2, 20, 11],
        requires={"i1": ["i0"], "i3": ["i2"], "i5": ["i0", "i2"], "i6": ["i5"]},
        excludes=[("i6", "i3")],
    )
    plan = nrpkit.roadmap(instance, [9, 9, 9], carry_over=True, planner=planner)
    assert (plan.status, plan.objective) == ("optimal", 192)


@pytest.mark.parametrize("planner", PLANNERS)
def test_thirds_that_were_rounded_up_do_not_slip_past_a_capacity(planner):
    case, rng = backlog(30, 1, 3, seed=1), np.random.default_rng(1)
    case["efforts"]["t0"] = [f"{effort + rng.integers(-1, 3) / 3:.6f}" for effort in case["efforts"]["t0"]]
    plan = nrpkit.roadmap(instance_of(case), case["capacity"], weights=case["weights"], planner=planner, time_limit=120)
    assert (plan.status, plan.objective) == ("optimal", 2912)


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("largest", [10**6, 10**10])
def test_long_values_that_differ_by_a_step_get_no_false_proof(planner, largest):
    release = np.indices((3,) * 9).reshape(9, -1).T
    for seed in range(12):
        rng = np.random.default_rng(seed)
        values = abs(rng.choice([0, 2, 3, 4, 6, 6], 9) * largest // 6 + rng.integers(-4, 3, 9))
        efforts = values + rng.integers(1, 3, 9)
        room = [int(efforts[rng.random(9) < 0.3].sum()) + 2 for _ in range(2)]
        fits = ((release == 0) @ efforts <= room[0]) & ((release == 1) @ efforts <= room[1])
        plan = nrpkit.roadmap(nrpkit.Instance(efforts=efforts, values=values), room, planner=planner)
        assert (plan.status, plan.objective) == ("optimal", ((2 - release[fits]) @ values).max()), seed


def test_without_the_whole_programme_the_bound_is_never_below_the_optimum():
    for seed in range(100):
        instance, keys, optimum = random_roadmap(seed)
        if optimum is not None and not (keys["fix"] or keys["due"] or keys["include"] or keys["hold"]):
            plan = nrpkit.roadmap(instance, hybrid={"whole": 0}, time_limit=0.03, **keys)
            assert plan.objective <= optimum <= plan.bound, seed
            assert plan.status != "optimal" or plan.objective == optimum


@pytest.mark.parametrize("planner", PLANNERS)
def test_one_release_of_one_team_is_the_exact_solvers_best(planner):
    for seed in range(8):
        instance = nrpkit.load("synthetic", size=40, bundles=0.2, seed=seed)
        plan = nrpkit.roadmap(instance, "40%", planner=planner)
        best = nrpkit.solve(instance, budget=0.4 * instance.efforts.sum() + 1e-9).best
        assert (plan.status, plan.objective) == ("optimal", best.satisfaction)


def test_a_proven_roadmap_repeats():
    instance = nrpkit.load("teams")
    plans = [nrpkit.roadmap(instance, {"web": 12, "api": 14, "mobile": 12}, releases=3).release_of for _ in range(3)]
    assert plans[0] == plans[1] == plans[2]


def test_a_large_backlog_gets_a_close_bound_without_a_proof():
    case = backlog(1000, 3, 6)
    plan = nrpkit.roadmap(instance_of(case), case["capacity"], weights=case["weights"], time_limit=3)
    assert plan.status == "time_limit"
    assert plan.objective < plan.bound < 1.05 * plan.objective


@pytest.mark.slow
@pytest.mark.parametrize("name", ["word.csv", "releaseplanner.csv", "baan.csv", "newman1.csv"])
def test_the_public_cases(name):
    keys = json.loads(public_file("roadmap/cases.json").read_text())[name]
    optimum = keys.pop("optimum")
    plan = nrpkit.roadmap(nrpkit.load(public_file(f"roadmap/{name}")), time_limit=60, **keys)
    if name == "newman1.csv":
        assert 0.999 * optimum <= plan.objective <= plan.bound
        assert plan.bound >= optimum - 1
    else:
        assert (plan.status, plan.objective) == ("optimal", optimum)
