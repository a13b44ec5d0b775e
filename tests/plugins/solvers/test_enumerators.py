import pytest

import nrpkit
from nrpkit import NrpkitError
from nrpkit._run.contracts.cases import random_case
from support import PAPER_FRONTS, points, worked_example

CASES = [("split", *case) for case in PAPER_FRONTS] + [("exact", *case) for case in PAPER_FRONTS]
CASES += [(solver, *case) for solver in ("brute_force", "branch_bound", "milp") for case in PAPER_FRONTS[:3]]


@pytest.mark.parametrize(("solver", "name", "limit", "size", "hypervolume"), CASES)
def test_the_papers_fronts(solver, name, limit, size, hypervolume):
    result = nrpkit.solve(nrpkit.load(name), solver, budget=limit)
    assert (result.status, len(result.front), result.metrics["hypervolume"]) == ("optimal", size, hypervolume)


@pytest.mark.parametrize(("solver", "nodes"), [("branch_bound", 23), ("brute_force", 31)])
def test_the_worked_example(solver, nodes):
    metrics = nrpkit.solve(worked_example(), solver).metrics
    assert (metrics["nodes"], metrics["valid_releases"]) == (nodes, 6)


@pytest.mark.parametrize(
    ("solver", "cases"), [("brute_force", 300), ("branch_bound", 300), ("split", 300), ("milp", 80)]
)
def test_it_equals_enumeration(solver, cases):
    for seed in range(cases):
        instance, budget, front = random_case(seed)
        if solver != "milp" or budget < 1e5:
            result = nrpkit.solve(instance, solver, budget=budget, reference=None)
            assert (result.status, points(result)) == ("optimal", front), seed


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("brute_force", {"size": 50}),
        ("branch_bound", {"size": 100}),
        ("branch_bound", {"size": 20_000}),
        ("split", {"size": 300, "requires": 1}),
        ("split", {"size": 20_000, "requires": 0.1}),
    ],
)
def test_too_large_an_instance_is_refused_with_a_solver_that_will_do(solver, options):
    with pytest.raises(NrpkitError, match=r"too large(.|\n)*solver=exact"):
        nrpkit.solve(nrpkit.load("synthetic", **options), solver)


def test_branch_and_bound_takes_a_large_instance_whose_tree_is_small():
    result = nrpkit.solve(nrpkit.load("nrp100"), "branch_bound", budget=25)
    assert result.metrics["coincident_ratio"] == 1


def test_milp_does_not_call_a_front_optimal_beyond_its_tolerances():
    result = nrpkit.solve(nrpkit.Instance(efforts=[10**9 + 1, 10**9, 10**9 + 2], values=[2, 1, 3]), "milp")
    assert result.status == "approximate"
    assert "too many digits" in result.notes[0]


def test_milp_proves_nothing_wrong_with_six_digits():
    efforts = [333331, 999995, 2, 333332, 999996, 333334, 500001, 999997, 1, 999999]
    values = [333330, 999995, 1, 333331, 999994, 333334, 500000, 999996, 1, 999999]
    instance = nrpkit.Instance(efforts=efforts, values=values)
    # At this limit, HiGHS calls a release optimal that is one step short of the best.
    found, true = (nrpkit.solve(instance, name, budget=3999987, reference=None) for name in ("milp", "brute_force"))
    assert found.status != "optimal" or points(found) == points(true)
