"""Moves, repair, started work and spans against enumeration, and what must not change from run to run."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import nrpkit
from benchmarks.replanning import figures, ours, releases_in
from benchmarks.roadmaps import backlog, instance_of
from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Assignment

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


class Case:
    """A small plan under way, with every assignment. Efforts and capacities are in halves."""

    def __init__(self, seed):
        rng = np.random.default_rng([22, seed])
        size, teams, count = self.size, _, self.count = (
            int(rng.integers(2, 7)),
            rng.integers(1, 3),
            int(rng.integers(2, 5)),
        )
        self.halves = 2 * rng.choice([0, 1, 2, 3, 3, 5, 8, 13], (teams, size)) * (rng.random((teams, size)) < 0.8)
        self.room = rng.integers(8, 20, (teams, count if rng.random() < 0.4 else 1)) * np.ones(count, int)
        self.values = rng.choice([[1, 2, 3], [0, 5, 8], [-2, 4, 9]][rng.choice(3, p=[0.6, 0.3, 0.1])], size)
        pairs = (rng.integers(size, size=(rng.integers(most + 1), 2)) for most in (size, rng.choice([0, 0, 1]), 1))
        requires, self.together, self.excludes = (one[one[:, 0] != one[:, 1]] for one in pairs)
        self.requires = np.sort(requires)[:, ::-1]
        self.current, self.started, self.rank = (
            rng.integers(count + 1, size=size),
            rng.random(size) < 0.3,
            rng.permutation(size),
        )
        self.after, self.fix = (
            {int(rng.integers(size)): int(rng.integers(count))} if rng.random() < 0.15 else {} for _ in "af"
        )
        self.keys = {
            "moves": [None, "repair", "repair", 0, 1, 2, 3][rng.integers(7)],
            "started": str(rng.choice(["first", "free"])),
            "span": bool(rng.random() < 0.6),
            "strict": bool(rng.random() < 0.15),
            "carry_over": bool(rng.random() < 0.15),
        }
        self.release = np.indices((count + 1,) * size).reshape(size, -1).T
        self.moved = (self.current < count) & (self.release != self.current)
        self.objective = (count - self.release) @ self.values

    def plan(self, planner, **more):
        ids = np.array(list("ABCDEF"[: self.size]))
        instance = Instance(
            ids=ids,
            efforts={f"t{team}": row // 2 for team, row in enumerate(self.halves)},
            values=self.values,
            requires={ids[own]: ids[self.requires[self.requires[:, 0] == own, 1]] for own in range(self.size)},
            together=ids[self.together].tolist(),
            excludes=ids[self.excludes].tolist(),
            groups={
                "release": {f"S{at}": ids[self.current == at] for at in range(self.count)},
                "status": {"started": ids[self.started]},
            },
            facts={"rank": ids[self.rank].tolist()},
        )
        after, fix = ({ids[item]: at + 1 for item, at in rule.items()} for rule in (self.after, self.fix))
        capacity = {f"t{team}": row for team, row in enumerate(self.room / 2)}
        plan = nrpkit.roadmap(instance, capacity, planner=planner, after=after, fix=fix, **self.keys, **more)
        return plan, [plan.release_of.get(id_, self.count + 1) - 1 for id_ in ids]

    def groups(self):
        """Return who can only be planned with whom."""
        reach = np.eye(self.size, dtype=bool)
        for first, second in [*self.requires, *self.together, *self.together[:, ::-1]]:
            reach[first, second] = True
        reach = np.linalg.matrix_power(reach, self.size)
        return reach & reach.T

    def begun(self):
        """Return where each item begins in each assignment, or -1 if the releases up to its end are too small."""
        begin, efforts = np.tile(np.arange(self.count + 1), (self.size, 1)), self.halves @ self.groups()
        for item, end in product(range(self.size), range(self.count)):
            if self.keys["span"] and not self.keys["carry_over"] and (efforts[:, item] > self.room.max(axis=1)).any():
                enough = [
                    at for at in range(end + 1) if (self.room[:, at : end + 1].sum(axis=1) >= efforts[:, item]).all()
                ]
                begin[item, end] = max(enough, default=-1)
        return begin[np.arange(self.size), self.release]

    def valid(self):
        release, begun, groups, planned = self.release, self.begun(), self.groups(), self.release < self.count
        valid = (begun >= 0).all(axis=1) & ~planned[:, self.excludes].all(axis=2).any(axis=1)
        valid &= (release[:, self.together[:, 0]] == release[:, self.together[:, 1]]).all(axis=1)
        for item, needed in self.requires:
            latest = (release if groups[item, needed] else begun)[:, item]
            valid &= ~planned[:, item] | (release[:, needed] + self.keys["strict"] <= latest)
        for first, last in product([0] if self.keys["carry_over"] else range(self.count), range(self.count)):
            inside = (begun >= first) & (release <= last)
            valid &= (inside @ self.halves.T <= self.room[:, first : last + 1].sum(axis=1)).all(axis=1)
        for rule, keeps in ((self.after, np.greater_equal), (self.fix, np.equal)):
            for item, at in rule.items():
                valid &= keeps(release[:, item], at)
        return valid

    def best(self, moves):
        """Return the row of the best assignment by the manual's rules, if any holds."""
        worth, count, rules = self.values.clip(0), self.moved.sum(axis=1), []
        if self.keys["started"] == "first":
            for delay in (self.release > self.current, self.release):
                rules += [delay @ (worth * self.started), delay @ self.started.astype(int)]
            # In the second rule, the items count in the same sum, each as less than a step of satisfaction.
            rules[2:] = [rules[2] * (self.started.sum() + 1) + rules[3]]
        rules += [self.moved @ worth, count] if moves == "repair" else []
        rules += [-self.objective, count, *self.release[:, self.rank].T]
        rows = np.flatnonzero(self.valid() & (count <= (moves if isinstance(moves, int) else self.size)))
        return rows[np.lexsort([rule[rows] for rule in reversed(rules)])[0]] if len(rows) else None


@pytest.mark.parametrize("planner", ["hybrid", "milp"])
@pytest.mark.parametrize("seeds", [range(120), pytest.param(range(120, 700), marks=pytest.mark.slow)])
def test_a_replan_equals_enumeration_down_to_its_ties(planner, seeds):
    for seed in seeds:
        case = Case(seed)
        if (best := case.best(case.keys["moves"])) is None:
            with pytest.raises(NrpkitError, match=r"cannot all hold|No plan holds with roadmap.moves"):
                case.plan(planner)
        else:
            plan, release = case.plan(planner, further=[], seed=seed, work=[1, None][seed % 2])
            assert (plan.status, release) == ("optimal", case.release[best].tolist()), seed
            assert plan.objective == plan.bound == case.objective[best], seed
            assert all(change["reason"] for change in plan.current["changes"])


@pytest.mark.parametrize("planner", ["hybrid", "milp"])
def test_what_further_moves_win_equals_enumeration(planner):
    tried = 0
    for case in map(Case, range(40)):
        if case.keys["moves"] == "repair" and (case.current < case.count).any() and case.best("repair") is not None:
            plan, _ = case.plan(planner, further=[1, 2])
            for step, more in zip(plan.current["further"], (1, 2, case.size), strict=True):
                optimum = case.objective[case.best(plan.metrics["moves"] + more)]
                assert (step["objective"], step["gain"]) == (optimum, step["bound"])
            tried += 1
    assert tried > 5


@pytest.mark.parametrize("work", [0.001, 0.04])
def test_annealing_and_the_cuts_never_claim_more_than_is_so(work):
    short = 0
    for seed in range(200):
        case = Case(seed)
        moves = case.keys["moves"]
        if case.fix or moves not in (None, "repair") or (best := case.best(moves)) is None:
            continue
        plan, release = case.plan("hybrid", further=[], hybrid={"whole": 0}, work=work)
        optimum = case.objective[best]
        assert case.valid()[np.ravel_multi_index(release, (case.count + 1,) * case.size)], seed
        assert plan.bound >= optimum, seed
        assert plan.status != "optimal" or plan.objective == optimum, seed
        if repair := plan.current.get("repair"):
            least = case.moved[best] @ case.values.clip(0)
            assert repair["bound"] <= least, seed
            assert not repair["proven"] or repair["satisfaction"] == least, seed
        short += plan.objective < optimum
    # Only a plan that falls short can be falsely called optimal, and with more work nearly none does.
    assert short > 0 or work > 0.001


def under_way(items, teams, releases, seed):
    """Return a case whose current plan is a poor one that does not hold."""
    case = backlog(items, teams, releases, seed)
    case["current"] = (np.arange(items) * 1.6 * releases // items).clip(max=releases).astype(int).tolist()
    return case


@pytest.mark.parametrize("items", [45, 150])
def test_counted_work_repeats_whatever_the_threads_and_a_replan_of_the_result_changes_nothing(items):
    case = under_way(items, 2, 5, 0)
    plans = [ours(case, "repair", work=0.3, further=[], span=True, hybrid={"threads": count}) for count in (1, 4)]
    assert plans[0].release_of == plans[1].release_of
    assert plans[0].metrics["moves"] > 0
    case["current"] = releases_in(case, plans[0])
    assert ours(case, "repair", work=0.3, further=[], span=True, seed=5).release_of == plans[0].release_of


def test_a_large_backlog_keeps_to_its_moves_and_its_bounds():
    case = under_way(300, 2, 5, 1)
    repair = ours(case, "repair", work=0.3)
    moved, moves, objective = figures(case, releases_in(case, repair))
    assert repair.current["repair"]["bound"] <= repair.current["repair"]["satisfaction"] == moved
    steps = repair.current["further"]
    assert [step["further"] for step in steps] == [1, 2, 5, 10, None]
    assert all(step["moves"] <= moves + step["further"] for step in steps[:-1])
    assert [step["objective"] for step in steps] == sorted(step["objective"] for step in steps)
    assert objective < steps[-1]["objective"] <= objective + steps[-1]["bound"]


@pytest.mark.parametrize("items", [30, 120])
def test_all_releases_place_everything_however_large(items):
    case = backlog(items, 2, 1)
    case["efforts"]["t0"][::9] = [31] * len(case["efforts"]["t0"][::9])
    plan = nrpkit.roadmap(instance_of(case), {"t0": 19.5, "t1": 16}, releases="all", span=True, work=0.2)
    assert len(plan.release_of) == items
    assert plan.releases[-1] and plan.weights == list(range(len(plan.names), 0, -1))
    assert {team: sum(load) for team, load in plan.load.items()} == {
        team: sum(one) for team, one in case["efforts"].items()
    }
    assert max(plan.load["t0"]) <= 19.5
    assert all(plan.release_of[id_] - first == 1 for id_, first in plan.begins.items())
    assert len(plan.begins) >= len(case["efforts"]["t0"][::9])


def test_an_item_runs_over_the_fractions_of_capacities():
    plan = nrpkit.roadmap(Instance(efforts=[15], values=[1]), Fraction(15, 2), releases="all", span=True)
    assert (plan.status, plan.release_of, plan.load) == ("optimal", {"r1": 2}, {"": [7.5, 7.5]})


class Earlier:
    """Knows only the first fields of a horizon: it plans nothing, and says that nothing can be."""

    def plan(self, horizon, context):
        assert context.remaining() <= 10
        return Assignment(np.full(len(horizon.graph), horizon.releases), 0)


def test_a_planner_that_knows_no_moves_or_spans_is_held_to_them_and_proves_nothing():
    instance = Instance(efforts=[9], values=[1], groups={"release": {"S1": ["r1"]}})
    assert nrpkit.roadmap(instance, [5, 5], planner=Earlier).status == "optimal"
    assert nrpkit.roadmap(instance, [5, 5], planner=Earlier, span=True, work=1).status == "approximate"
    with pytest.raises(NrpkitError, match="in which the moves come to 1, and the limit is 0"):
        nrpkit.roadmap(instance, [9, 9], planner=Earlier, moves=0)
