"""`releases=all`: a search with releases to spare, and an answer without those that stayed empty."""

from dataclasses import replace

import numpy as np

from nrpkit.plugin import Brief, Schedule, Scheduler, Solution
from nrpkit.toolkit import LIMITS
from nrpkit_plugins.algorithms.scheduling.packing import by_merit, filled


def long_enough(brief: Brief, scheduler: Scheduler) -> Brief:
    """Keep the releases that a quick filling takes, and a few for a plan that packs them less tightly."""
    horizon, most = scheduler.pose(brief), len(brief.names)
    release = filled(horizon, by_merit(horizon).clip(max=0))
    used = max(int(release[release < most].max(initial=0)), *(brief.current or {}).values(), 0) + 1
    longest = 1 if brief.begin is None else int((np.arange(most) - brief.begin)[:, :used].max()) + 1
    return _shortened(brief, min(most, used + longest + used // 10))


def trimmed(solution: Solution) -> Solution:
    """Drop the empty releases at the end. That takes the same from each roadmap that plans as much satisfaction."""
    plan, searched = solution.schedule, len(solution.schedule.brief.names)
    own = [plan.brief.names.index(name) for name in plan.instance.groups.get("release", {}) if name in plan.brief.names]
    count = max(int(plan.release[plan.release < searched].max(initial=0)), *own, 0) + 1
    shorter = Schedule(plan.instance, _shortened(plan.brief, count), plan.release.clip(max=count))
    warnings = solution.warnings
    if count == min(LIMITS.releases, LIMITS.placements // len(plan.instance)) and (plan.release == searched).any():
        warnings = [*warnings, f"No more than {count} releases can be planned, so the rest is left out."]
    bound = solution.bound - plan.objective() + shorter.objective()
    return replace(solution, schedule=shorter, bound=bound, warnings=warnings)


def _shortened(brief: Brief, count: int) -> Brief:
    kept = [*range(count), -1]
    return replace(
        brief,
        names=brief.names[:count],
        weights=list(range(count, 0, -1)),
        capacity={team: row[:count] for team, row in brief.capacity.items()},
        allowed=brief.allowed[:, kept],
        begin=None if brief.begin is None else brief.begin[:, :count],
        costs=[table[:, kept] for table in brief.costs],
    )
