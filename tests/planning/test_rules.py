"""The rules' checks and reasons, as data."""

import sys
from dataclasses import replace

import numpy as np
import pytest

import nrpkit
from nrpkit._run.contracts.roadmap_cases import random_roadmap
from nrpkit_plugins.planning import rules, service
from nrpkit_plugins.planning.adapters.roadmap import in_words
from nrpkit_plugins.planning.analysis import analyse_arranged
from nrpkit_plugins.planning.inputs import gather
from nrpkit_plugins.planning.model.analysis import binding
from nrpkit_plugins.planning.model.settings import RoadmapSettings
from nrpkit_plugins.planning.rules.capacity import Overload, Relieves
from planned import job_of, replanned
from support import BACKLOGS

pytestmark = pytest.mark.filterwarnings("ignore")
REPAIR = BACKLOGS / "running" / "repair.csv"


@pytest.mark.parametrize("span", [False, True])
def test_the_rules_find_what_the_kernels_own_check_finds(span):
    broken_rules = set()
    for seed in range(150):
        instance, arguments, _ = random_roadmap(seed)
        pins = {key: arguments.pop(key, []) for key in ("include", "exclude")}
        settings = job_of("roadmap", **arguments, span=span).create("policy", "roadmap")
        count = len(gather(instance, settings).sprints)
        releases = np.random.default_rng(seed).integers(count + 1, size=len(instance)).tolist()
        settings = replace(settings, board=dict(zip(instance.ids, releases, strict=True)))

        in_force = rules.Rules(gather(instance, settings, **pins))
        plan, analysis = analyse_arranged(in_force)
        assert in_words(binding(analysis.violations)) == in_force.schedule(plan).faults()
        broken_rules |= {violation.rule for violation in analysis.violations}
    assert broken_rules == {"capacity", "links", "placed"}


def test_violations_and_reasons_are_data():
    analysis = replanned(REPAIR, capacity=12).analysis
    (overload,) = binding(analysis.before.violations)
    assert isinstance(overload, Overload)
    assert (overload.sprint, overload.excess) == ("Sprint 4", 4)
    assert Relieves(overload) in [change.reason for change in analysis.before.changes]
    assert binding(analysis.violations) == []


def test_an_arranged_plan_is_analysed_without_the_kernel(monkeypatch):
    job = job_of(path=REPAIR, capacity=12)
    instance = job.create("task", "replan").read(job)
    kept = replanned(REPAIR, capacity=12, moves="keep", board={"ZOO-1": 3, "ZOO-2": 0})

    monkeypatch.setattr(type(job), "roadmap", None)
    answer = service.analyse(job, instance, {"ZOO-1": 3, "ZOO-2": 0})
    assert answer.search is None
    assert (answer.plan, answer.analysis) == (kept.plan, kept.analysis)
    assert {id_: answer.plan.number_of(id_) for id_ in answer.plan.place_of} == kept.roadmap.release_of


def test_no_two_rules_have_one_precedence():
    assert len({kind.precedence for kind in rules._kinds()}) == len(rules._kinds()) > 1


NEW_RULE = """
from dataclasses import dataclass, replace

from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.rules.rule import Rule


@dataclass(frozen=True)
class TooSoon(Violation, Reason):
    rule = "first_waits"
    rank = 15

    def worded(self):
        return "waits a sprint"


class FirstWaits(Rule):
    name = "first_waits"
    precedence = 35

    def check(self, plan):
        return [TooSoon()] if plan.release[0] == 0 else []

    def explain(self, shift):
        return [(0, TooSoon())] if shift.was[0] == 0 and 0 in shift.changed else []
"""
ITS_CONSTRAINT = """
    def constrain(self, brief):
        allowed = brief.allowed.copy()
        allowed[0, 0] = False
        return replace(brief, allowed=allowed)
"""
TWO_IN_MAY = nrpkit.Instance(efforts=[1, 1], values=[9, 1], groups={"release": {"May": ["r1", "r2"], "June": []}})


@pytest.fixture
def rule_file(tmp_path, monkeypatch):
    """A module of the rules' package."""
    monkeypatch.setattr(rules, "__path__", [*rules.__path__, str(tmp_path)])
    rules._kinds.cache_clear()
    yield tmp_path / "first_waits.py"
    rules._kinds.cache_clear()
    del sys.modules[f"{rules.__name__}.first_waits"]


def test_one_file_makes_a_new_rule(rule_file):
    rule_file.write_text(NEW_RULE + ITS_CONSTRAINT)
    roadmap = nrpkit.roadmap(TWO_IN_MAY, 2)
    assert roadmap.release_of == {"r1": 2, "r2": 1}
    assert roadmap.current["breaks"] == ["waits a sprint"]
    assert roadmap.current["changes"][0]["reason"] == "waits a sprint"


def test_a_found_plan_that_breaks_a_rule_is_refused(rule_file):
    rule_file.write_text(NEW_RULE)
    with pytest.raises(nrpkit.NrpkitError, match="breaks the rule first_waits: waits a sprint"):
        nrpkit.roadmap(TWO_IN_MAY, 2)


def test_a_limit_on_moves_is_checked_too():
    settings = RoadmapSettings(capacity=2, moves=1, board={"r1": 2, "r2": 2})
    _, analysis = analyse_arranged(rules.Rules(gather(TWO_IN_MAY, settings)))
    assert in_words(analysis.violations) == ["the moves come to 2, and the limit is 1"]
