"""Interactions, from a table to plans, prices and roadmaps."""

import itertools

import pytest

import nrpkit
from nrpkit import Instance, Interaction, NrpkitError
from nrpkit._run.contracts.cases import random_case
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.planning.advice.why import Prices
from support import component, points, read_csv

pytestmark = pytest.mark.filterwarnings("ignore")

ITEMS = "id,name,effort,value,when\nA,Search,5,6,\nB,Filter,4,5,\nC,Tags,3,4,\n"


def said(instance):
    return [(*one.requirements, one.value, one.effort) for one in instance.interactions]


def test_rows_with_a_when_are_interactions_and_no_items(table):
    instance = nrpkit.load(table(ITEMS + ',Shared index,-3,,A;B\nx,,,-4,"B, C"\n,,,2.5,A + B + C\n'))
    assert (instance.ids, instance.warnings) == (("A", "B", "C"), ())
    assert said(instance) == [("A", "B", 0, -3), ("B", "C", -4, 0), ("A", "B", "C", 2.5, 0)]
    assert points(nrpkit.solve(instance)) == [(0, 0), (3, 4), (4, 5), (5, 6), (6, 11), (9, 13.5)]


def test_their_figures_are_weighed_and_in_the_unit_of_the_items(table):
    text = "id,effort,value:sales,value:ops,when\nweight,,3,1,\nA,2d,1,1,\nB,1d,1,1,\n,-4h,2,-1,A;B\n"
    assert said(nrpkit.load(table(text))) == [("A", "B", 5, -4)]
    assert said(nrpkit.load(table(text), weights={"Ops": 2})) == [("A", "B", 4, -4)]


@pytest.mark.parametrize(
    "cells", [("Q1", "Q2", ""), ("1", "2", ""), ("I press 3 twice", "", ""), ("3", "", ""), ("", "", "after 1")]
)
def test_a_column_of_that_name_for_something_else_is_left_alone(table, cells):
    rows = [f"{at},2,3,{cell}" for at, cell in enumerate(cells, 1)]
    instance = nrpkit.load(table("\n".join(["id,effort,value,When", *rows])))
    assert (len(instance), instance.interactions) == (3, ())


def test_an_item_that_names_one_other_under_when_stays_an_item(table):
    assert "D" in nrpkit.load(table(ITEMS + "D,Export,2,8,A\n")).ids


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("id,effort,a,b,when\nA,5,1,2,\nB,4,3,4,\n,,5,5,A;B", {"value_formula": "a+b"}, [("A", "B", 10, 0)]),
        ("id,effort,value,status,when\nA,5,1,,\nB,4,3,,\n,,5,Cancelled,A;B", {}, []),
        ("id,effort,value,when\nU1,5,1,\nU2,4,3,\nU3,1,1,\n,,5,U1..U3", {}, [("U1", "U2", "U3", 5, 0)]),
        (
            "id,effort,remaining,value,status,when\nA,5,1,6,In Progress,\nB,4,,5,To Do,\n,-3,,,,A;B",
            {"under_way": True},
            [("A", "B", 0, -1)],
        ),
    ],
    ids=["formula", "cancelled row", "range", "little remains"],
)
def test_such_a_row_follows_the_rules_of_the_table(table, text, options, expected):
    assert said(nrpkit.load(table(text), **options)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,effort,value,when\nA,5d,6,\nB,1w,5,\n,-2,,A;B", "has no unit of time"),
        ("id,effort:web,effort:api,value,when\nA,5,4,6,\nB,4,3,5,\n,2,-3,,A;B", "adds effort"),
        ('id,effort,value,when\nA,5,6,\nB,4,5,\nC,1,1,"A, then"', "instance.columns.when=null"),
    ],
)
def test_a_doubtful_row_is_not_guessed_at(table, text, cause):
    with pytest.raises(NrpkitError, match=cause):
        nrpkit.load(table(text))


def test_a_loss_that_would_overflow_is_refused():
    loss = Interaction([f"r{at + 1}" for at in range(20)], -9 * 10**17)
    with pytest.raises(NrpkitError, match="18 digits"):
        nrpkit.solve(Instance(efforts=[1] * 20, values=[3] * 19 + [1], interactions=[loss]))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",,2,,A;B", "row 5: the interaction of A, B adds effort"),
        (",,-1,,A;B;C", "saves effort on 3 items"),
        (",,-4,,A;C", "The savings on C add up to 4, more than its effort of 3"),
        (",,,3,A;Z", 'names "Z", which is not in the file'),
        (",,,lots,A;B", '"lots" is not a number'),
    ],
)
def test_what_cannot_be_carried_is_refused_with_its_reason(table, row, cause):
    with pytest.raises(NrpkitError, match=cause):
        nrpkit.load(table(ITEMS + row))


@pytest.mark.parametrize(
    ("interactions", "cause"),
    [
        ([Interaction(["r1", "r2"], effort=1)], "adds effort"),
        ([Interaction(["r1", "r2", "r3"], effort=-1)], "more than two"),
        ([Interaction(["r1", "r2"], effort=-2), Interaction(["r1", "r3"], effort=-2)], "savings on r1 add up to 4"),
        ([Interaction(["r1", "r9"], 1)], "r9"),
        ([Interaction([], 1)], "names no requirement"),
    ],
)
def test_python_refuses_the_same(interactions, cause):
    with pytest.raises(NrpkitError, match=cause):
        Instance(efforts=[3, 3, 3], values=[1, 1, 1], interactions=interactions)


def test_only_an_instance_with_interactions_gets_another_hash():
    plain = {"efforts": [3, 3], "values": [1, 1]}
    variants = [[], [Interaction(["r1", "r2"], -1)], [Interaction(["r1", "r2"], -1, -1)]]
    assert len({Instance(**plain, interactions=one).hash for one in variants}) == 3
    assert Instance(**plain).hash == "836eaa217223d077e6223afb435b5f2347697c886176322a86f074248431d4b6"


def test_a_finished_item_is_in_already_and_a_cancelled_one_ends_its_interactions(table):
    text = "id,effort,value,status,when\nA,3,1,Done,\nB,3,1,Open,\nC,3,1,Cancelled,\n,-1,2,,A;B\n,,9,,B;C\n"
    assert points(nrpkit.solve(nrpkit.load(table(text)))) == [(0, 0), (2, 3)]


@pytest.mark.parametrize("own", ["1", ""], ids=["stories with values", "stories without"])
def test_an_epics_value_is_earned_only_whole(table, own):
    text = f"id,type,effort,value,parent\nE,Epic,,20,\nA,Story,2,{own},E\nB,Story,3,{own},E\nC,Story,3,4,\n"
    instance = nrpkit.load(table(text), epic_value="whole")
    assert (said(instance), instance.warnings) == ([("A", "B", 20, 0)], ())
    assert nrpkit.solve(instance, budget=5).best.requirements == ("A", "B")
    assert nrpkit.load(table(text)).interactions == ()


def test_the_plan_credits_a_set_to_its_last_step_and_the_odds_know_the_saving(table, tmp_path):
    instance = nrpkit.load(table(ITEMS + ",,-4,-1,A;B\n"))
    result = nrpkit.solve(instance, budget=5)
    rows = read_csv(component("reporter", "plan").report(instance, result, tmp_path))
    assert [(row["total_effort"], row["total_satisfaction"]) for row in rows] == [("5", "6"), ("5", "10")]
    assert simulation(instance, 0).of_release(result, len(result.front) - 1).chance > 0.3


def test_prices_equal_those_of_pinning():
    cases = (case for seed in itertools.count() if (case := random_case(seed, 7)).instance.interactions)
    for instance, budget, _ in itertools.islice(cases, 40):
        result = nrpkit.solve(instance, budget=budget)
        (prices := Prices(instance, result, len(result.front) - 1, result.effort_limit)).search(60)
        for id_, why in zip(instance.ids, prices.of_requirements(), strict=True):
            pin = "exclude" if id_ in result.best.requirements else "include"
            try:
                price = (
                    result.best.satisfaction - nrpkit.solve(instance, budget=budget, **{pin: [id_]}).best.satisfaction
                )
            except NrpkitError:
                price = None
            assert why.price == price, (instance.name, id_)


@pytest.mark.parametrize("planner", ["hybrid", "milp"])
def test_a_roadmap_does_not_do_shared_work_ahead_of_both_items(planner):
    instance = Instance(efforts=[5, 5], values=[1, 1], interactions=[Interaction(["r1", "r2"], effort=-3)])
    assert nrpkit.roadmap(instance, [3, 4], planner=planner).release_of == {}
    assert nrpkit.roadmap(instance, [5, 2], planner=planner).load == {"": [5, 2]}


def test_a_saving_between_two_teams_is_warned_of():
    instance = Instance(efforts={"a": [5, 0], "b": [0, 5]}, values=[1, 1], interactions=[(["r1", "r2"], 0, -3)])
    assert "save less: r1 and r2" in nrpkit.roadmap(instance, {"a": 5, "b": 5}).warnings[0]


def test_a_large_roadmap_uses_its_savings():
    pairs = [Interaction([f"r{at}", f"r{at + 1}"], -1 if at % 10 == 1 else 0, -4) for at in range(1, 80, 2)]
    plain, saving = (Instance(efforts=[5] * 80, values=[9] * 80, interactions=one) for one in ([], pairs))
    worth = [nrpkit.roadmap(one, [30, 30, 30], work=0.3).objective for one in (plain, saving)]
    assert worth[1] > 1.5 * worth[0]


def test_a_plan_that_holds_by_its_savings_is_left_alone():
    ids = [f"r{at + 1}" for at in range(200)]
    pairs = [Interaction(ids[at : at + 2], effort=-4) for at in range(0, 200, 2)]
    sprints = {f"S{at}": ids[40 * at :][:40] for at in range(5)}
    instance = Instance(efforts=[5] * 200, values=range(200), interactions=pairs, groups={"release": sprints})
    assert nrpkit.roadmap(instance, [120] * 5, moves="repair", further=[], work=0.2).metrics["moves"] == 0


def test_a_large_item_with_a_saving_is_proven():
    instance = Instance(efforts=[5, 8], values=[8, 6], interactions=[Interaction(["r1", "r2"], effort=-4)])
    assert nrpkit.roadmap(instance, [7] * 3, span=True, work=1).status == "optimal"
