"""Prices, odds and gains."""

import itertools

import numpy as np
import pytest

import nrpkit
from nrpkit import Bundle, Instance, NrpkitError
from nrpkit_plugins.planning.advice.odds import Simulation
from nrpkit_plugins.planning.advice.recommendation import Recommendation
from nrpkit_plugins.planning.advice.why import Prices
from support import component, read_csv


def table(name, instance, folder, options=None, **keys):
    return read_csv(
        component("reporter", name, **options or {}).report(instance, nrpkit.solve(instance, **keys), folder)
    )


def small_case(seed):
    """Return an instance, a limit, and every valid set of ids with its effort and satisfaction."""
    rng, ids = np.random.default_rng(seed), "ABCDEFGH"
    efforts, values = rng.integers(0, 9, 8) / 2, rng.integers(-2, 9, 8)
    requires, together, excludes, bundled = (
        [tuple(rng.choice(list(ids), 2, replace=False).tolist()) for _ in range(rng.integers(most))]
        for most in (7, 2, 3, 3)
    )
    instance = Instance(
        ids=ids,
        efforts=efforts,
        values=values,
        requires={id_: [other for own, other in requires if own == id_] for id_ in ids},
        together=together,
        excludes=excludes,
        bundles=[Bundle(pair, 4) for pair in bundled],
    )
    releases = {}
    for held in itertools.product((False, True), repeat=8):
        chosen = frozenset(itertools.compress(ids, held))
        needs = requires + together + [pair[::-1] for pair in together]
        if all(b in chosen for a, b in needs if a in chosen) and not any(chosen >= set(pair) for pair in excludes):
            releases[chosen] = efforts @ held, values @ held + 4 * sum(chosen >= set(pair) for pair in bundled)
    return instance, float(rng.integers(2, 14)), releases


def test_prices_equal_enumeration(tmp_path):
    for seed in range(150):
        instance, limit, releases = small_case(seed)
        pins = ["A"] * (seed % 5 == 0)
        releases = {ids: point for ids, point in releases.items() if ids.isdisjoint(pins)}
        fitting = {ids: value for ids, (effort, value) in releases.items() if effort <= limit}
        rows = table("why", instance, tmp_path, budget=limit, exclude=pins)
        plan = {row["id"] for row in rows if row["included"] == "true"}
        for row in rows:
            others = [value for ids, value in fitting.items() if (row["id"] in ids) != (row["id"] in plan)]
            price = max(fitting.values()) - max(others) if others else None
            assert (float(row["price"]) if row["price"] else None, row["proven"]) == (price, "true"), (seed, row)
            assert (row["note"] == "a tie") == (price == 0)
            if others:
                changes = {row["id"], *row["brings_along"].split(";"), *row["pushes_out"].split(";")} - {""}
                assert fitting[frozenset(plan ^ changes)] == max(others)
            if row["least_budget"]:
                within = {
                    ids: value for ids, (effort, value) in releases.items() if effort <= float(row["least_budget"])
                }
                assert max(value for ids, value in within.items() if row["id"] in ids) == max(within.values())


def test_long_lists_of_changes_are_counted_whole_and_kept_in_part():
    ids = [f"r{at}" for at in range(40)]
    chain = Instance(ids=ids, efforts=[1] * 40, values=[1] * 40, requires={b: [a] for a, b in itertools.pairwise(ids)})
    result = nrpkit.solve(chain)
    prices = Prices(chain, result, len(result.front) - 1, result.effort_limit)
    prices.search(30)
    for at, why in enumerate(prices.of_requirements(5)):
        assert (why.pushes.total, list(why.pushes.first)) == (39 - at, list(range(at + 1, 40))[:5])
        assert why.brings.total == 0


def test_a_price_without_time_is_not_called_proven(tmp_path):
    rows = table("why", nrpkit.load("nrp50"), tmp_path, {"seconds": 0}, budget=0.5)
    assert {row["proven"] for row in rows} == {"false"}
    assert {row["note"] for row in rows} <= {"at most", "not reached in time", "a tie"}


def test_the_odds_repeat_and_fall_as_the_limit_comes_near(tmp_path):
    rows = table("odds", nrpkit.load("nrp50"), tmp_path, budget=0.5)
    assert rows == table("odds", nrpkit.load("nrp50"), tmp_path, budget=0.5)
    chances = [float(row["chance"]) for row in rows]
    assert chances[0] == 1 > chances[-20] > 0.6 > chances[-1] > 0.2
    assert float(rows[-1]["low"]) < float(rows[-1]["effort"]) < float(rows[-1]["high"])


def test_the_spread_comes_from_three_points_then_history_then_the_default():
    keys = {"ids": "AB", "efforts": [4, 10], "values": [1, 1]}
    both = Simulation(Instance(**keys, ranges={"A": (2, 3, 10)}, history=[(10, 20)] * 30), 0)
    assert both.source == "the three-point estimates of 1 items, and for the rest the team's history of 30 items"
    assert 2 <= both.efforts[0].min() < both.efforts[0].max() <= 10
    assert both.efforts[0].mean() == pytest.approx(4, abs=0.1)
    assert both.efforts[1] == pytest.approx(20, rel=1e-3)
    assert "a history needs 20 items" in Simulation(Instance(**keys, history=[(1, 2)]), 0).source


def test_a_history_is_a_table_or_the_done_rows_of_an_export(tmp_path):
    rows = [f"D-{at},Done,High,7200,{7200 + 600 * at}" for at in range(25)] + ["D-99,To Do,High,3600,"]
    (jira := tmp_path / "jira.csv").write_text(
        "\n".join(["Issue key,Status,Priority,Original Estimate,Time Spent", *rows])
    )
    history = nrpkit.load(jira).history
    assert history[:, 1] / history[:, 0] == pytest.approx(1 + np.arange(25) / 12)

    (past := tmp_path / "past.csv").write_text("estimate,actual\n" + "2,3\n" * 21 + "2,\n")
    assert nrpkit.load(jira, history=past).history.tolist() == [[2, 3]] * 21
    past.write_text("estimate,who\n2,me\n")
    with pytest.raises(NrpkitError, match="estimate and actual"):
        nrpkit.load(jira, history=past)


def test_confidence_picks_the_best_release_that_is_safe_enough(cli, tmp_path):
    output = cli(
        "instance=example", "budget=40", "confidence=0.85", "reports=[plan,odds]", "tracking=none", "hydra.run.dir=."
    )
    safe = [row for row in read_csv(tmp_path / "odds.csv") if float(row["chance"]) >= 0.85][-1]
    assert read_csv(tmp_path / "plan.csv")[-1]["total_effort"] == safe["effort"] != "40"
    assert "not a proof" in output
    assert "confidence" in cli("instance=example", "confidence=85", "tracking=none", status=1)


def test_the_gain_is_over_filling_by_priority_and_by_ratio():
    instance = Instance(ids="ABCD", efforts=[9, 6, 5, 5], values=[10, 9, 7, 7])
    assert Recommendation(instance, nrpkit.solve(instance, budget=10)).gains() == [
        "40.0% more than filling the budget in priority order",
        "55.6% more than filling the budget by value for effort",
    ]


def test_a_must_that_is_left_out_is_named_and_one_option_pins_all(cli, tmp_path):
    (tmp_path / "b.csv").write_text("id,effort,priority\nA,9,Must\nB,3,Should\nC,3,Should\nD,1,Must\n")
    keys = "b.csv", "budget=10", "tracking=none", "reports=[]", "hydra.run.dir=."
    output = " ".join(cli(*keys).split())
    assert "1 of the 2 items of priority Must: A" in output
    assert "include=[priority:must]" in output
    assert "priority Must" not in cli(*keys, "include=[priority:must]")
    assert nrpkit.load_result(tmp_path).best.requirements == ("A", "D")
