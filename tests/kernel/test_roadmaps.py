"""What the kernel asks of a roadmap's keys and of its planner, and what it says of a current plan."""

import json

import numpy as np
import pytest

import nrpkit
from nrpkit import Instance, NrpkitError, Roadmap
from nrpkit.plugin import Assignment
from support import FIXTURES


def backlog(**changes):
    efforts = {"Web": [3, 0, 4, 0], "API": [2, 5, 0, 9]}
    return Instance(**{"ids": "ABCD", "efforts": efforts, "values": [5, 4, 3, 9], "requires": {"B": "A"}} | changes)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"capacity": None}, r"roadmap.capacity=\{web:20,api:20\}"),
        ({"capacity": {"web": 5}}, "gives none for API"),
        ({"capacity": {"web": 5, "apj": 5}}, "none for API. It names .apj"),
        ({"capacity": {"web": [5, 5], "api": [5]}}, "Web gives 2, roadmap.capacity.API gives 1"),
        ({"capacity": [5, -1]}, "negative"),
        ({"capacity": [5, 5], "weights": [1, 2]}, "never rise"),
        ({"capacity": [5, 5], "fix": {"A": 3}}, "Choose 1 to 2"),
        ({"capacity": [5, 5], "fix": {"Z": 1}}, "Z"),
        ({"capacity": [9, 9], "fix": {"A": 2, "B": 1}}, "A is fixed to release 2.*B is fixed to release 1"),
        ({"capacity": [9, 9], "due": {"B": 1}}, "A, B take 10 in release 1, and there is room for 9"),
        ({"capacity": {"web": 9, "api": 8}, "include": ["D"]}, "D is pinned in; D is too large for API in any release"),
        ({"capacity": [8, 8, 2], "include": list("ABC"), "fix": {"A": 1, "B": 2}}, "cannot all hold.*A, B, C"),
        ({"capacity": [5, 5], "hold": [1]}, "instance.columns.release"),
        ({"capacity": 5, "releases": 61}, "releases: 61, and the limit is 60"),
        ({"capacity": 5, "weight": [1]}, "weights"),
    ],
)
def test_what_cannot_be_planned_is_named(keys, message):
    with pytest.raises(NrpkitError, match=message):
        nrpkit.roadmap(backlog(), **keys)


@pytest.mark.parametrize(
    ("name", "in_a_sentence"),
    [
        ("Web Release 2", "Web Release 2"),
        ("Release Candidate", "Release Candidate"),
        ("Release 7", "Release 7"),
        ("Release 1", "release 1"),
    ],
)
def test_a_conflict_lowers_the_case_of_default_release_names_only(name, in_a_sentence):
    instance = backlog(groups={"release": {name: ["C"], "Later": ["A"]}})
    with pytest.raises(NrpkitError, match=f"A, B take 10 in {in_a_sentence}, and there is room for 9"):
        nrpkit.roadmap(instance, [9, 9], due={"B": 1})
    with pytest.raises(NrpkitError, match=f"D is too large for {in_a_sentence}[.]"):
        nrpkit.roadmap(instance, [8, 9], due={"D": 1})


def test_an_item_without_a_team_is_named_and_can_get_a_capacity():
    instance = backlog(efforts={"Web": [3, 0, 4, 1], "": [0, 5, 0, 0]})
    with pytest.raises(NrpkitError, match="no team: B"):
        nrpkit.roadmap(instance, {"web": 9})
    assert nrpkit.roadmap(instance, {"web": 9, "none": 5}).releases == [list("ABCD")]


def test_an_item_too_large_is_named_and_fits_with_carry_over():
    with pytest.warns(match="Too large for any release, so left out: D"):
        assert "D" not in nrpkit.roadmap(backlog(), [8, 8]).release_of
    assert nrpkit.roadmap(backlog(), [8, 8], carry_over=True).release_of == {"A": 1, "D": 2}


def test_the_current_plan_is_judged_and_can_be_held():
    instance = backlog(groups={"release": {"May": ["B", "C"], "June": ["A", "D"]}})
    plan = nrpkit.roadmap(instance, {"web": 4, "api": 9})
    assert (plan.names, plan.releases, plan.bottleneck) == (["May", "June"], [["C", "D"], ["A", "B"]], "API")
    assert (plan.objective, plan.current["objective"], plan.current["move"]) == (33, 28, ["B", "D"])
    assert plan.current["breaks"] == ["API in June is 2 over capacity", "B does not come after A, which it requires"]

    instance = backlog(groups={"release": {"May": ["C"], "June": ["A"]}})
    assert nrpkit.roadmap(instance, {"web": 4, "api": 9}, hold=["May"]).releases[0] == ["C"]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda nodes: Assignment(np.zeros(nodes, int)), "over capacity"),
        (lambda nodes: Assignment(np.full(nodes, 7)), "from 0 to 1"),
        (lambda nodes: Assignment(np.ones(nodes, int), -5), "bound below"),
        (lambda nodes: None, "must return an Assignment"),
    ],
)
def test_the_kernel_trusts_no_planner(answer, message):
    class Careless:
        def plan(self, horizon, context):
            return answer(len(horizon.graph))

    with pytest.raises(NrpkitError, match=message):
        nrpkit.roadmap(backlog(), 10, planner=Careless)


def test_a_roadmap_reads_back_whole(tmp_path):
    plan = nrpkit.roadmap(backlog(), {"web": [4, 0.5], "api": "inf"})
    assert Roadmap.read(plan.save(tmp_path).parent) == plan
    (tmp_path / "roadmap.json").write_text('{"format": 2}')
    with pytest.raises(NrpkitError, match="Upgrade"):
        Roadmap.read(tmp_path)


def test_roadmap_format_1_opens_whole():
    folder = FIXTURES / "roadmap-format-1"
    stored, plan = json.loads((folder / "roadmap.json").read_text()), Roadmap.read(folder)
    assert stored.pop("format") == 1
    assert {key: getattr(plan, key) for key in stored} == stored


def test_teams_that_differ_only_in_their_signs_share_no_capacity():
    instance = nrpkit.Instance(efforts={"C++": [1, 0], "C#": [0, 1]}, values=[1, 1])
    with pytest.raises(nrpkit.NrpkitError, match=r"\{C\+\+:20,C#:20\}"):
        nrpkit.roadmap(instance, None)
    with pytest.raises(nrpkit.NrpkitError, match="gives none for C#"):
        nrpkit.roadmap(instance, {"C++": 1})
