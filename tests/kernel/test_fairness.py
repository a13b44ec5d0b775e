"""Equal work, an unspoilt reference, and components that come straight from a notebook."""

from dataclasses import dataclass

import numpy as np
import pytest

import nrpkit
import nrpkit.testing
from nrpkit._run.contracts.cases import random_case
from nrpkit.plugin import Graph, Outcome, Population, Sampler, option
from support import HARD, HEURISTICS, points

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("solver", HEURISTICS)
@pytest.mark.parametrize(("name", "evaluations"), [("nrp20", 1), ("nrp50", 1237)])
def test_a_heuristic_spends_exactly_the_evaluations(solver, name, evaluations):
    result = nrpkit.solve(nrpkit.load(name), solver, budget=0.5, evaluations=evaluations, reference=None)
    assert (result.metrics["evaluations"], result.curve_evaluations[-1]) == (evaluations, evaluations)
    assert (result.status, result.notes) == ("approximate", ())


@pytest.mark.parametrize("solver", HEURISTICS)
def test_it_does_so_too_where_there_are_few_releases(solver):
    for seed in range(8):
        instance, budget, front = random_case(seed, 5)
        result = nrpkit.solve(instance, solver, budget=budget, evaluations=150, reference=None)
        assert result.metrics["evaluations"] == 150 or len(nrpkit.plugin.graph_of(instance, budget=budget)) == 0
        assert all(any(best[0] <= one[0] and best[1] >= one[1] for best in front) for one in points(result))


def test_a_stop_rule_of_the_users_comes_first_and_exact_solvers_are_not_held_back():
    instance = nrpkit.load("nrp20")
    assert nrpkit.solve(instance, "eda", evaluations=5000, eda={"iterations": 3}).metrics["evaluations"] == 400
    assert {nrpkit.solve(instance, name, budget=25, evaluations=1).status for name in ("exact", "milp", "split")} == {
        "optimal"
    }
    assert nrpkit.solve(instance, "split", split={"solver": "eda"}, evaluations=999).metrics["evaluations"] == 999


@dataclass
class Coin:
    """Scores random subsets, valid or not, in batches, and never looks at the limit."""

    batch: int = option(64, low=1)
    honesty: float = 1

    def solve(self, graph, context):
        empty, scored = graph.evaluate([False] * len(graph)), 1
        for _ in range(20):
            scored += len(graph.evaluate(context.rng.random((self.batch, len(graph))) < 0.2))
            context.record(empty)
        return Outcome(empty, counts={"evaluations": scored * self.honesty})


def test_a_strangers_solver_is_stopped_at_the_number_with_the_best_that_it_scored():
    result = nrpkit.solve(nrpkit.load("nrp20"), Coin, budget=25, evaluations=200)
    assert (result.solver, result.metrics["evaluations"], result.curve_evaluations) == (
        "coin",
        200,
        (65, 129, 193, 200),
    )
    assert len(result.front) > 3


def test_a_solver_that_reports_too_few_is_caught_and_corrected():
    nrpkit.testing.check("solver", Coin)
    with pytest.raises(AssertionError, match="report every evaluation"):
        nrpkit.testing.check("solver", Coin(honesty=0.5))
    assert nrpkit.solve(nrpkit.load("nrp20"), Coin(honesty=0.5)).metrics["evaluations"] == 1281


class DropLeaves:
    def transform(self, graph):
        kept = np.ones(len(graph), bool)
        kept[np.setdiff1d(np.arange(len(graph)), graph.requires[:, 1])[:6]] = False
        return graph.contract(np.where(kept, np.cumsum(kept) - 1, Graph.NEVER))


class Reverse:
    def transform(self, graph):
        return graph.contract(np.arange(len(graph))[::-1])


USUAL = ["bundles", "combinations", "exclusions", "ancestral_order"]


@pytest.mark.parametrize("solver", ["exact", "branch_bound", "eda"])
def test_a_lossy_transformer_spoils_neither_the_reference_nor_the_verdict(solver):
    instance = nrpkit.load("nrp20")
    result = nrpkit.solve(instance, solver, budget=43, transformers=[*USUAL, DropLeaves])
    assert (result.status, len(result.reference)) == ("approximate", 27)
    assert result.metrics["hypervolume_ratio"] < 1
    assert {one[:2] for one in result.front if one.proven} <= set(points(nrpkit.solve(instance, budget=43)))
    assert solver == "eda" or "has lost releases" in result.warnings[0]


def test_a_proof_after_a_harmless_transformer_is_confirmed_or_qualified():
    transformers = [Reverse(), *USUAL]
    assert nrpkit.solve(nrpkit.load("nrp20"), transformers=transformers, reference=None).status == "optimal"
    hard = nrpkit.solve(nrpkit.load("synthetic", **HARD), transformers=transformers, time_limit=0.2)
    assert not hard.front.proven.any()
    assert "holds for the transformed graph" in hard.warnings[0]


class Counting:
    """A sampler with state, which scores its releases itself."""

    calls = 0

    def sample(self, graph, model, size, rng):
        self.calls += 1
        nothing = np.zeros(size, np.int64)
        return Population(np.zeros((size, 1), np.uint64), nothing, nothing, len(graph))


@dataclass
class Once:
    sampler: Sampler = option("pls")

    def solve(self, graph, context):
        chances = np.full((1, len(graph)), 0.5)
        return Outcome(self.sampler.sample(graph, nrpkit.plugin.Model(chances, chances), 9, context.rng))


class Top:
    def measure(self, front, reference, effort_limit):
        return {"top": front.satisfaction[-1]}


def test_classes_and_objects_serve_wherever_names_do():
    instance, sampler = nrpkit.load("nrp20"), Counting()
    result = nrpkit.solve(instance, "eda", eda={"sampler": sampler}, metrics=[Top, "hypervolume"], evaluations=350)
    assert (sampler.calls, result.metrics["evaluations"], result.config["eda"]["sampler"]) == (3, 350, "counting")
    assert (result.config["metrics"], set(result.plugins)) == (
        ["top", "hypervolume"],
        {"metric.top", "sampler.counting"},
    )
    assert nrpkit.solve(instance, Once()).metrics["evaluations"] == 9
    assert nrpkit.solve(instance, Coin, coin={"batch": 2}).metrics["evaluations"] == 41
    nrpkit.testing.check("sampler", Counting())
    nrpkit.testing.check("transformer", Reverse)
