"""The contracts of planners and policies."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from nrpkit._base.errors import Conflict, NoRoadmap, NrpkitError
from nrpkit._components.config import Config, merged
from nrpkit._components.parameters import parameters
from nrpkit._components.presets import default_config, default_of, presets
from nrpkit._model.brief import Solution
from nrpkit._model.instance import Instance
from nrpkit._run.api import roadmap
from nrpkit._run.contracts.roadmap_cases import random_roadmap
from nrpkit._run.contracts.subject import Subject, expect
from nrpkit._run.roadmaps.scheduling import Scheduling
from nrpkit._run.search import Control, Watch

# Small enough that some requirements are left out.
CAPACITY = "30%"


def check_planner(subject: Subject, seed: int) -> None:
    """`roadmap` itself refuses an invalid roadmap, which leaves the planner's claims to check."""
    instance, arguments, optimum = random_roadmap(seed)
    for limit in (1, 0):
        try:
            with warnings.catch_warnings(action="ignore"):
                found = roadmap(instance, **arguments, planner=subject.choice(), time_limit=limit, **subject.options)
        except Conflict as error:
            expect(optimum is None, f"not fail with: {error}")
        except NoRoadmap:
            pass  # Finding none in time claims nothing.
        except NrpkitError as error:
            raise AssertionError(f"it must not fail with: {error}") from error
        else:
            expect(optimum is not None and found.bound >= optimum, "give a bound that is never below the optimum")


def check_policy(subject: Subject, seed: int) -> None:
    """Plan without pins, and then with pins that this first plan breaks."""
    instance = random_roadmap(seed).instance
    planned = _planned(subject, instance, seed)
    expect(_planned(subject, instance, seed) == planned, "give the same roadmap for the same seed")

    if planned:
        unwanted = next(iter(planned))
        expect(unwanted not in _planned(subject, instance, seed, exclude=[unwanted]), "leave out what is excluded")

    if left_out := [id_ for id_ in instance.ids if id_ not in planned]:
        wanted = left_out[0]
        # There may be no room for it, and then a refusal is the right answer.
        with suppress(NrpkitError):
            expect(wanted in _planned(subject, instance, seed, include=[wanted]), "plan what is included")


class _RecordingScheduler(Scheduling):
    """The kernel's scheduler, which here also keeps the roadmaps that it gave."""

    def __init__(self, instance: Instance, config: Config, watch: Watch) -> None:
        super().__init__(instance, config, watch)
        self.given: list[dict[str, int]] = []

    def solve(self, *arguments: Any, **keywords: Any) -> Solution:
        solution = super().solve(*arguments, **keywords)
        self.given.append(solution.schedule.release_of())
        return solution


def _planned(
    subject: Subject, instance: Instance, seed: int, *, include: Sequence[str] = (), exclude: Sequence[str] = ()
) -> dict[str, int]:
    """Run the policy, check that its roadmap holds, and return the release of each planned id."""
    planner = presets("task")["roadmap"]["roadmap"]["planner"]
    config = default_config(default_of("solver"), {"roadmap": {"planner": planner}})
    scheduler = _RecordingScheduler(instance, config, Watch(seed, Control(), len))

    policy = Config(merged(_capacity_for(subject), subject.options)).create("policy", subject.choice())
    solution = policy.plan(instance, list(include), list(exclude), None, scheduler)

    expect(isinstance(solution, Solution), "return a Solution")
    planned = solution.schedule.release_of()
    expect(planned in scheduler.given, "return a roadmap that the scheduler gave it")
    faults = solution.schedule.faults()
    expect(not faults, f"return a roadmap that holds, but {'; '.join(faults)}")
    return planned


def _capacity_for(subject: Subject) -> dict[str, Any]:
    """Return a config that gives the policy a capacity, if it has a parameter for one and no value of its own."""
    parameter = parameters(subject.component.load()).get("capacity")
    if parameter is None or getattr(subject.choice(), "capacity", parameter.default) is not None:
        return {}
    try:
        parameter.read("capacity", CAPACITY)
    except NrpkitError:
        return {}
    return {subject.component.config_section: {"capacity": CAPACITY}}
