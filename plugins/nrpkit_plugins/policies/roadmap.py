"""Where the kernel hands an instance to the planning line, and takes back a checked solution."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Assignment, Schedule, Scheduler, Solution
from nrpkit.toolkit import exact, listing, satisfaction_steps
from nrpkit_plugins.planning.adapters.roadmap import in_words, review_of
from nrpkit_plugins.planning.analysis import analyse_arranged, analyse_found, bottleneck
from nrpkit_plugins.planning.history import pace_model
from nrpkit_plugins.planning.inputs import gather
from nrpkit_plugins.planning.model.analysis import Analysis, Step, binding
from nrpkit_plugins.planning.model.settings import RoadmapSettings
from nrpkit_plugins.planning.rules import Rules
from nrpkit_plugins.planning.search import search


@dataclass(frozen=True, kw_only=True)
class Roadmap(RoadmapSettings):
    """Reads a roadmap's keys, has the planner work on them, and says what the answer changes and why."""

    forecast = staticmethod(pace_model.forecast)

    def plan(
        self, instance: Instance, include: list[str], exclude: list[str], confidence: float | None, scheduler: Scheduler
    ) -> Solution:
        rules = Rules(gather(instance, self, include=include, exclude=exclude, confidence=confidence))
        steps: list[Step] = []
        if self.moves == "keep":
            plan, analysis = analyse_arranged(rules)
            schedule = rules.schedule(plan)
            tracker_plan = rules.inputs.tracker_plan
            brief = replace(schedule.brief, current=tracker_plan.place_of if tracker_plan else {})
            solution = _unsearched(replace(schedule, brief=brief), analysis, scheduler)
        else:
            solution, steps = search(rules, scheduler)
            found = solution.schedule
            plan, analysis = analyse_found(rules, found.release_of(), len(found.brief.names))
            # The kernel checks a plan against the brief. A rule may check more than it has put there.
            if broken := binding(analysis.violations):
                raise NrpkitError(f"The plan that was found breaks the rule {broken[0].rule}: {broken[0].worded()}.")
            analysis = replace(analysis, bottleneck=bottleneck(found, _worth_of_capacities(solution)))

        review = review_of(plan, analysis, solution, steps, self)
        return replace(solution, warnings=[*solution.warnings, *analysis.warnings], review=review)


def _unsearched(plan: Schedule, analysis: Analysis, scheduler: Scheduler) -> Solution:
    """Return a plan that is kept as it is. Its only bound is to have all that is worth having in the first release."""
    instance = plan.instance
    steps, unit = satisfaction_steps(instance)
    sets = [*(one.value for one in instance.bundles), *(one.value for one in instance.interactions)]
    everything = int(steps.clip(0).sum()) * unit + sum(max(exact(value, "A value"), 0) for value in sets)
    breaks = listing(in_words(binding(analysis.violations)), 5)
    return Solution(
        schedule=plan,
        status="approximate",
        bound=max(analysis.objective, plan.brief.weights[0] * everything),
        floors=[],
        horizon=scheduler.pose(replace(plan.brief, allowed=np.ones_like(plan.brief.allowed), costs=())),
        found=Assignment(None, math.inf),
        warnings=[f"The plan is kept as it is, and does not hold: {breaks}."] if breaks else [],
        review={},
    )


def _worth_of_capacities(solution: Solution) -> dict[str, float]:
    """Return what each team's capacity is worth at the planner's prices, if it gave any."""
    prices = solution.found.prices
    if prices is None:
        return {}
    worth = (prices * solution.horizon.capacity).sum(axis=0)
    return dict(zip(solution.schedule.brief.capacity, worth.tolist(), strict=True))
