import itertools

import numpy as np
import pytest

import nrpkit
from nrpkit import Instance, NrpkitError
from nrpkit._run.contracts.cases import random_case
from support import points, worked_example

SOLVERS = [
    "exact",
    "brute_force",
    "branch_bound",
    "split",
    "milp",
    "eda",
    "eda_local",
    "nsga2",
    "random",
    "umda",
    "pbil",
    "grasp",
]


def pinned_front(instance, budget, include, exclude):
    """Enumerate with sets."""
    found = set()
    for bits in itertools.product([False, True], repeat=len(instance)):
        release = set(itertools.compress(instance.ids, bits))
        valid = include in release and exclude not in release
        valid &= all(set(instance.requires.get(id_, ())) <= release for id_ in release)
        valid &= all((a in release) == (b in release) for a, b in instance.together)
        valid &= not any({a, b} <= release for a, b in instance.excludes)
        earned = sum(float(bundle.value) for bundle in instance.bundles if set(bundle.requirements) <= release)
        complete = [one for one in instance.interactions if set(one.requirements) <= release]
        earned += sum(one.value for one in complete)
        if (
            valid
            and (effort := round(instance.efforts @ bits + float(sum(one.effort for one in complete)), 1)) <= budget
        ):
            found.add((effort, instance.satisfactions @ bits + earned))
    return sorted(p for p in found if not any(q != p and q[0] <= p[0] and q[1] >= p[1] for q in found))


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_meets_the_pins_or_they_are_refused(solver):
    compared = 0
    for seed in range(40):
        instance, budget, _ = random_case(seed, 7)
        include, exclude = np.random.default_rng(seed).choice(instance.ids, 2).tolist()
        arguments = {"budget": budget, "include": [include], "exclude": [exclude], "reference": None}
        if not (expected := pinned_front(instance, budget, include, exclude)):
            with pytest.raises(NrpkitError, match="The pins"):
                nrpkit.solve(instance, solver, **arguments)
        elif solver != "milp" or budget < 1e5:
            result = nrpkit.solve(instance, solver, nsga2={"iterations": 5}, **arguments)
            assert all(include in one.requirements and exclude not in one.requirements for one in result.front)
            assert result.status == "optimal" or solver not in ("exact", "brute_force", "branch_bound", "split")
            assert result.status != "optimal" or points(result) == expected
            compared += 1
    assert compared > 5


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        (
            {"include": ["2"], "exclude": ["5"]},
            "2 is pinned in and requires 4, which requires 1, which goes together with 5, but 5",
        ),
        ({"include": ["2", "3"]}, "2 is pinned in; 3 is pinned in; but 2 excludes 3"),
        ({"include": ["2"], "budget": 11}, "need an effort of 12, and the limit is 11: .* 1, 2, 4, 5"),
        ({"include": ["22"]}, 'include names "22".* Did you mean 2'),
    ],
)
def test_impossible_pins_are_explained(pins, message):
    with pytest.raises(NrpkitError, match=message):
        nrpkit.solve(worked_example(), **pins)


def test_a_pin_may_be_a_title_in_any_case():
    instance = Instance(efforts=[1, 2], values=[5, 1], names=["Sign-in", "Café"])
    assert points(nrpkit.solve(instance, include="café")) == [(2, 1), (3, 6)]
