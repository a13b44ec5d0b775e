"""A Plan and its Analysis as the fields of `nrpkit.Roadmap` and roadmap.json, which docs/formats.md describes."""

from collections.abc import Iterable, Sequence
from typing import Any

from nrpkit.plugin import Solution
from nrpkit.toolkit import satisfaction_steps
from nrpkit_plugins.planning.model.analysis import Analysis, Change, Comparison, Step, Violation, binding, unsound
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.model.settings import RoadmapSettings


def review_of(
    plan: Plan, analysis: Analysis, solution: Solution, steps: Sequence[Step], settings: RoadmapSettings
) -> dict[str, Any]:
    """Return the fields that the kernel does not work out itself."""
    current = None
    if analysis.before is not None:
        current = _current(analysis, analysis.before, solution, steps, settings)
    return {
        "current": current,
        "bottleneck": analysis.bottleneck,
        "epics": epic_fields(analysis),
        "safety": dict(analysis.safety),
        "dates": day_fields(plan),
        "forecast": analysis.forecast or {},
    }


def in_words(violations: Iterable[Violation]) -> list[str]:
    return [violation.worded() for violation in violations]


def change_fields(change: Change) -> dict[str, Any]:
    return {"id": change.id, "from": _number(change.was), "to": _number(change.to), "reason": change.reason.worded()}


def epic_fields(analysis: Analysis) -> list[dict[str, Any]]:
    return [
        {"id": epic.id, "name": epic.title, "stories": len(epic.stories), "release": _number(place)}
        for epic, place in analysis.epics
    ]


def day_fields(plan: Plan) -> list[list[str]]:
    return [list(map(str, sprint.days)) for sprint in plan.sprints if sprint.days]


def _number(place: int | None) -> int | None:
    return None if place is None else place + 1


def _current(
    analysis: Analysis, before: Comparison, solution: Solution, steps: Sequence[Step], settings: RoadmapSettings
) -> dict[str, Any]:
    listed = {change.id for change in (before.changes if settings.moves is None else before.moves)}
    current = {
        "objective": float(before.objective),
        "breaks": in_words(binding(before.violations)),
        "unsound": in_words(unsound(before.violations)),
        "release_of": {id_: before.plan.number_of(id_) for id_ in before.plan.place_of},
        "move": [id_ for id_ in solution.schedule.instance.ids if id_ in listed],
        "changes": list(map(change_fields, before.changes)),
        "further": [_step_fields(step, analysis) for step in steps],
    }
    if settings.moves == "keep":
        current["kept"] = {"breaks": in_words(binding(analysis.violations))}
    if settings.moves == "repair" and before.plan.place_of:
        current["repair"] = _repair_fields(solution)
    return current


def _step_fields(step: Step, analysis: Analysis) -> dict[str, Any]:
    objective = analysis.objective + step.gain
    return {**step._asdict(), "gain": float(step.gain), "bound": float(step.bound), "objective": float(objective)}


def _repair_fields(solution: Solution) -> dict[str, Any]:
    """A repair's last two costs are the satisfaction that moves and the number of moves."""
    costs = solution.schedule.costs()[-2:]
    floors = solution.floors[-2:]
    _, unit = satisfaction_steps(solution.schedule.instance)
    return {"satisfaction": float(costs[0] * unit), "bound": float(floors[0] * unit), "proven": costs == floors}
