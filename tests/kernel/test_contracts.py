import itertools
import subprocess
import sys
import threading
from dataclasses import dataclass, replace

import numpy as np
import pytest

import nrpkit.testing
from nrpkit import NrpkitError
from nrpkit._components.interfaces import KINDS
from nrpkit._components.registry import registry
from nrpkit._run.contracts import tasks
from nrpkit.plugin import Assignment, Component, Outcome
from nrpkit_plugins.policies.roadmap import Roadmap as BuiltInPolicy
from support import BACKLOGS, FIXTURES

PARAMETERS = {
    "table": {"path": BACKLOGS / "jira.csv"},
    "xuan": {"path": FIXTURES / "xuan.txt"},
    "monrp": {"path": FIXTURES / "monrp.json"},
    "upload": {"folder": "."},
    "nsga2": {"iterations": 5},
}


@pytest.mark.parametrize(("kind", "name"), [key for key in registry().providers if key != ("task", "serve")])
def test_every_built_in_component_meets_its_contract(kind, name, request, monkeypatch):
    if kind == "tracker":
        monkeypatch.chdir(request.getfixturevalue("store"))
    assert nrpkit.testing.check(kind, name, **PARAMETERS.get(name, {})) is None


def test_the_server_meets_its_contract(tmp_path):
    # In a process of its own, because the server leaves a thread that is compiling.
    script = (
        "import nrpkit.testing; nrpkit.testing.tasks._PATIENCE = 4; nrpkit.testing.check('task', 'serve', open=False)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=120)


def test_every_kind_is_tried_on_some_case():
    assert all(nrpkit.testing._CONTRACTS[kind][1] > 0 for kind in KINDS)


class Boastful:
    def solve(self, graph, context):
        return Outcome(graph.evaluate([False] * len(graph)), optimal=True)


class Greedy:
    def sample(self, graph, model, size, rng):
        return graph.evaluate([True] * len(graph))


class Forgetful:
    def transform(self, graph):
        return replace(graph, limit=0)


class Hoarder:
    def replace(self, population, sample, size):
        return population + sample


class Defeatist:
    def plan(self, horizon, context):
        return Assignment(None, bound=-np.inf)


class Misleading:
    def plan(self, horizon, context):
        raise NrpkitError("Nothing was found in time, and the conditions cannot all hold.")


@dataclass(frozen=True)
class IgnoresInclude(BuiltInPolicy):
    def plan(self, instance, include, exclude, confidence, scheduler):
        return super().plan(instance, [], exclude, confidence, scheduler)


@dataclass(frozen=True)
class IgnoresExclude(BuiltInPolicy):
    def plan(self, instance, include, exclude, confidence, scheduler):
        return super().plan(instance, include, [], confidence, scheduler)


@dataclass(frozen=True)
class Meddler(BuiltInPolicy):
    def plan(self, *arguments):
        solution = super().plan(*arguments)
        all_at_once = np.zeros_like(solution.schedule.release)
        return replace(solution, schedule=replace(solution.schedule, release=all_at_once))


@dataclass(frozen=True)
class Miser(BuiltInPolicy):
    def plan(self, *arguments):
        solution = super().plan(*arguments)
        brief = solution.schedule.brief
        no_room = replace(brief, capacity={team: [0] * len(row) for team, row in brief.capacity.items()})
        return replace(solution, schedule=replace(solution.schedule, brief=no_room))


@dataclass(frozen=True)
class Fickle(BuiltInPolicy):
    turns = itertools.cycle([True, False])

    def plan(self, instance, include, exclude, confidence, scheduler):
        return super().plan(instance, include, list(instance.ids) if next(self.turns) else [], confidence, scheduler)


@dataclass(frozen=True)
class Silent(BuiltInPolicy):
    def plan(self, *arguments):
        return None


def task_that(run):
    return type("Made", (), {"run": staticmethod(run)})


def refuse(message):
    raise NrpkitError(message)


@pytest.mark.parametrize(
    ("kind", "target", "message"),
    [
        ("solver", Boastful, "say optimal only"),
        ("sampler", Greedy, "returned a release that"),
        ("transformer", Forgetful, "keep the front"),
        ("replacement", Hoarder, "exceed the size"),
        ("planner", Defeatist, "not fail with"),
        ("planner", Misleading, "not fail with"),
        ("policy", IgnoresInclude, "plan what is included"),
        ("policy", IgnoresExclude, "leave out what is excluded"),
        ("policy", Meddler, "a roadmap that the scheduler gave it"),
        ("policy", Miser, "a roadmap that holds, but .* over capacity"),
        ("policy", Fickle, "the same roadmap for the same seed"),
        ("policy", Silent, "return a Solution"),
        ("task", task_that(lambda job: job.config["missing"]), "fails on case 0: 'missing'"),
        ("task", task_that(lambda job: job.load()), "metrics or None, not Instance"),
        ("task", task_that(lambda job: {"size": "large"}), "name numbers"),
        ("task", task_that(lambda job: refuse("")), "say what is missing"),
    ],
)
def test_a_broken_component_fails_its_contract(kind, target, message, monkeypatch):
    monkeypatch.setitem(registry().components[kind], "broken", Component(kind, "broken", target))
    with pytest.raises(AssertionError, match=message):
        nrpkit.testing.check(kind, "broken")


@pytest.mark.parametrize(
    "run",
    [
        lambda job: job.solve(job.load()).metrics,
        lambda job: {"size": np.int64(len(job.plugins()))},
    ],
)
def test_a_correct_task_runs_to_its_end(run):
    returned = []
    nrpkit.testing.check("task", task_that(lambda job: returned.append(run(job)) or returned[0]))
    assert returned


@pytest.mark.parametrize(("name", "file"), [("solve", "result.json"), ("roadmap", "roadmap.json")])
def test_a_built_in_task_runs_to_its_end(name, file, capsys):
    nrpkit.testing.check("task", name)
    assert file in capsys.readouterr().out


@pytest.mark.parametrize("run", [lambda job: refuse("It needs a file."), lambda job: sys.exit(1)])
def test_a_task_may_refuse_to_run(run):
    nrpkit.testing.check("task", task_that(run))


def test_a_task_that_never_returns_is_stopped(monkeypatch):
    monkeypatch.setattr(tasks, "_PATIENCE", 0.1)
    nrpkit.testing.check("task", task_that(lambda job: threading.Event().wait()))


def test_a_task_gets_its_parameters_an_instance_and_a_folder_that_is_then_removed():
    seen = []

    @dataclass
    class Notes:
        word: str = ""

        def run(self, job):
            (job.folder / "notes.txt").write_text(self.word)
            seen.append((job.folder, self.word, len(job.load()), job.config["tracking"]["name"]))

    nrpkit.testing.check("task", Notes, word="hello")
    [(folder, *given)] = seen
    assert given == ["hello", 20, "none"]
    assert not folder.exists()
