"""Roadmaps: Instance → policy → Brief → Horizon → planner → checked Roadmap.

`scheduling` hands each brief to the planner and checks the answer. `translation` turns the brief into a Horizon, with
the whole numbers of `workload` and the allowed `places`. `explanations` says why a place is ruled out.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from nrpkit._base.signals import handling
from nrpkit._components.config import Config, merged
from nrpkit._components.interfaces import Policy
from nrpkit._components.presets import roles
from nrpkit._model.brief import Schedule, Solution
from nrpkit._model.instance import Instance
from nrpkit._model.roadmap import Roadmap
from nrpkit._run.roadmaps.scheduling import Scheduling
from nrpkit._run.search import Control, Watch
from nrpkit._version import __version__


def plan(instance: Instance, config: Config, control: Control) -> Roadmap:
    """Make a roadmap with the policy. The control may end the search early, with the status "interrupted"."""
    config.validate()
    policy: Policy = config.create("policy", roles()["policy"])
    watch = Watch(config.use("seed"), control, score=len)
    scheduling = Scheduling(instance, config, watch)

    with handling(control.signals, watch.interrupt):
        include = config.use("include")
        exclude = config.use("exclude")
        confidence = config.peek("confidence")
        solution = policy.plan(instance, include, exclude, confidence, scheduling)
        return _roadmap(solution, config, scheduling)


def _roadmap(solution: Solution, config: Config, scheduling: Scheduling) -> Roadmap:
    schedule = solution.schedule
    instance = schedule.instance
    brief = schedule.brief
    objective = schedule.objective()
    return Roadmap(
        release_of=schedule.release_of(),
        status="interrupted" if scheduling.interrupted else solution.status,
        objective=float(objective),
        bound=float(solution.bound),
        names=brief.names,
        weights=list(map(float, brief.weights)),
        capacity={team: _as_floats(limits) for team, limits in brief.capacity.items()},
        load={team: list(map(float, loads)) for team, loads in schedule.load.items()},
        carry_over=brief.carry_over,
        metrics=_metrics(solution, objective, seconds=scheduling.seconds),
        instance_name=instance.name,
        instance_hash=instance.hash,
        planner=scheduling.name,
        seed=config.peek("seed"),
        config=merged({}, config.used),
        plugins=config.plugins(),
        notes=brief.notes,
        warnings=[*instance.warnings, *brief.warnings, *solution.warnings],
        version=__version__,
        begins=_begins(schedule),
        **solution.review,
    )


def _metrics(solution: Solution, objective: Fraction, *, seconds: float) -> dict[str, float]:
    bound = solution.bound
    gap = (bound - objective) / max(abs(bound), abs(objective)) if bound > objective else 0
    figures: dict[str, Fraction | float] = {
        "objective": objective,
        "bound": bound,
        "gap": gap,
        "planned": len(solution.schedule.release_of()),
    }

    current = solution.review["current"]
    if current:
        figures["current_objective"] = current["objective"]
        figures["moves"] = len(solution.schedule.moved())

    figures.update(solution.found.counts)
    figures["solve_seconds"] = seconds
    return {name: int(value) if float(value).is_integer() else float(value) for name, value in figures.items()}


def _begins(schedule: Schedule) -> dict[str, int]:
    """Return the first release, counted from 1, of each id that runs over several."""
    spanning = np.flatnonzero(schedule.begun < schedule.release).tolist()
    return {schedule.instance.ids[position]: int(schedule.begun[position]) + 1 for position in spanning}


def _as_floats(limits: Iterable[Fraction | None]) -> list[float | None]:
    return [None if limit is None else float(limit) for limit in limits]
