from dataclasses import replace

import numpy as np
import pytest

from nrpkit import Bundle, Instance, NrpkitError
from nrpkit._components.presets import default_config
from nrpkit._run.pipeline import problem_of
from nrpkit.plugin import Graph, Outcome
from support import worked_example


def front_of(instance, selected, **settings):
    """Report releases as a solver would whose transformers had lost every link and pin."""
    problem, size = problem_of(instance, default_config("exact", settings)), len(instance)
    problem._pinned_effort = problem._pinned_satisfaction = 0
    problem.graph = Graph(
        instance._effort.steps, instance._satisfaction.steps[:size], 99, np.arange(size), np.zeros(size, bool)
    )
    return problem.front(Outcome(problem.graph.evaluate(selected)), "careless")[0]


@pytest.mark.parametrize(
    ("release", "settings", "message"),
    [
        ([0, 0, 1, 0, 0], {}, "has 3 without 1, which it requires"),
        ([1, 0, 0, 0, 0], {}, "has 1 without 5, though they go together"),
        ([0, 0, 0, 0, 1], {}, "has 5 without 1"),
        ([1, 1, 1, 1, 1], {}, "both 2 and 3"),
        ([1, 0, 0, 0, 1], {"budget": 5}, "over the effort limit"),
        ([1, 0, 0, 0, 1], {"exclude": ["5"]}, "which the pins rule out"),
        ([1, 0, 0, 0, 1], {"include": ["3"]}, "which the pins need"),
    ],
)
def test_an_invalid_release_fails_the_solver_by_name(release, settings, message):
    with pytest.raises(NrpkitError, match=f"careless returned a release that .*{message}"):
        front_of(worked_example(), [[0] * 5] * 1500 + [release], **settings)


@pytest.mark.parametrize("score", ["effort", "satisfaction"])
@pytest.mark.parametrize("error", [-1, 1])
def test_a_wrong_score_fails_the_solver(score, error):
    problem = problem_of(worked_example(), default_config("exact", {}))
    releases = problem.graph.evaluate([1, 0, 0, 0])
    with pytest.raises(NrpkitError, match="claimed"):
        problem.front(Outcome(replace(releases, **{score: getattr(releases, score) + error})), "careless")


def test_a_bundle_counts_even_if_the_solver_missed_it():
    instance = Instance(efforts=[1, 1], values=[1, 1], bundles=[Bundle(["r1", "r2"], 10)])
    assert front_of(instance, [1, 1]).points.tolist() == [[0, 0], [2, 12]]
