"""Having the kernel search for a plan: how many sprints it gets, and what further moves would win."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Brief, Schedule, Scheduler, Solution
from nrpkit.toolkit import Ints
from nrpkit_plugins.algorithms.scheduling.packing import by_merit, filled
from nrpkit_plugins.planning.model.analysis import Step
from nrpkit_plugins.planning.rules import Rules, shortened

# The share of the time that the plan itself gets, if further moves are to be tried after it.
_OWN_TIME = 0.85
# The share of the usual work that each step of further moves gets.
_FURTHER_WORK = 0.08


def search(rules: Rules, scheduler: Scheduler) -> tuple[Solution, list[Step]]:
    further = rules.inputs.settings.further
    if any(more < 1 for more in further):
        raise NrpkitError(f"roadmap.further lists numbers of moves from 1 up, unlike {further}.")
    if not rules.inputs.open_ended:
        solution = _solve(rules, rules.brief, scheduler)
        return solution, _further_moves(rules, rules.brief, solution, scheduler)

    brief, solution = _solve_with_sprints_to_spare(rules, scheduler)
    steps = _further_moves(rules, brief, solution, scheduler)
    return _trimmed(rules, solution), steps


def _solve(rules: Rules, brief: Brief, scheduler: Scheduler) -> Solution:
    time = _OWN_TIME if _tries_further_moves(rules) else 1
    brief = rules.moves.constrain(brief)
    try:
        return scheduler.solve(brief, time)
    except LookupError:
        if brief.most_moves is not None:
            _refuse_too_few_moves(rules, brief, brief.most_moves, scheduler)
        raise


def _refuse_too_few_moves(rules: Rules, brief: Brief, limit: int, scheduler: Scheduler) -> None:
    """If the limit on moves is why no plan was found, say how many it takes."""
    counting = replace(brief, most_moves=None, costs=[rules.moves.moved(brief)], order=None)
    fewest = scheduler.solve(counting, work=1)
    (needed,) = fewest.schedule.costs()
    (at_least,) = fewest.floors
    if needed > limit:
        verdict = "No plan holds with" if at_least > limit else "No plan was found that holds with"
        found = "The fewest that do are" if at_least == needed else "The fewest found are"
        advice = f"Give roadmap.moves={needed} or more, or roadmap.moves=repair."
        raise NrpkitError(f"{verdict} roadmap.moves={limit}. {found} {needed:,}.\n{advice}") from None


def _solve_with_sprints_to_spare(rules: Rules, scheduler: Scheduler) -> tuple[Brief, Solution]:
    """Search with more and more sprints, until the last ones stay empty. Return the last brief, and its plan."""
    whole = rules.brief
    most = len(whole.names)
    used = _sprints_of_a_quick_plan(whole, scheduler)
    while True:
        # There must be room for the longest item after the last sprint that is used.
        spare = 1 if whole.begin is None else int((np.arange(most) - whole.begin)[:, : used + 1].max()) + 1
        count = min(most, used + spare + used // 10)
        brief = rules.brief_for(count)
        solution = _solve(rules, brief, scheduler)

        places = solution.schedule.release
        reaches_the_end = _used(places, count) + spare > count
        # What is left out, or must be planned, might do better with a sprint more.
        might_gain = (places == count).any() or not whole.allowed[:, -1].all()
        if count == most or solution.status == "interrupted" or not (reaches_the_end and might_gain):
            return brief, solution
        used = count


def _sprints_of_a_quick_plan(brief: Brief, scheduler: Scheduler) -> int:
    """Fill the sprints greedily, with and without regard to the current plan, and take the longer."""
    horizon = scheduler.pose(brief)
    keeping = horizon if horizon.moves is None else replace(horizon, costs=[*horizon.costs, horizon.moves])
    order = by_merit(horizon).clip(max=0)
    quick = np.concatenate([filled(horizon, order), filled(keeping, order)])
    current = max((brief.current or {}).values(), default=0) + 1
    return max(_used(quick, len(brief.names)), current)


def _used(places: Ints, none: int) -> int:
    return int(places[places < none].max(initial=0)) + 1


def _trimmed(rules: Rules, solution: Solution) -> Solution:
    """Drop the empty sprints at the end, unless the file has them."""
    plan = solution.schedule
    searched = len(plan.brief.names)
    in_the_file = [at for at, sprint in enumerate(rules.inputs.sprints[:searched]) if sprint.evidence == "file"]
    count = max(_used(plan.release, searched), max(in_the_file, default=0) + 1)
    shorter = Schedule(plan.instance, shortened(plan.brief, count), plan.release.clip(max=count))
    # Every weight falls by the same amount, so every plan that holds as much satisfaction loses as much.
    bound = solution.bound - plan.objective() + shorter.objective()
    return replace(solution, schedule=shorter, bound=bound)


def _tries_further_moves(rules: Rules) -> bool:
    settings = rules.inputs.settings
    return bool(settings.further and settings.moves is not None and rules.brief.current)


def _further_moves(rules: Rules, brief: Brief, solution: Solution, scheduler: Scheduler) -> list[Step]:
    """Search with wider and wider limits on the moves. Each search starts from the plan before it."""
    if not _tries_further_moves(rules):
        return []
    settings = rules.inputs.settings
    made = settings.moves if isinstance(settings.moves, int) else len(solution.schedule.moved())
    asked = [*sorted(set(settings.further)), None]
    steps = []
    latest = solution
    # The plan stands whatever becomes of these, as with a planner that knows no moves.
    with suppress(NrpkitError):
        for at, more in enumerate(asked):
            if latest.status == "interrupted":
                break
            wider = replace(brief, most_moves=None if more is None else made + more, order=None)
            latest = scheduler.solve(wider, time=1 / (len(asked) - at), work=_FURTHER_WORK, start=latest)
            steps.append(_step(more, latest, solution.schedule))
    return steps


def _step(further: int | None, solution: Solution, base: Schedule) -> Step:
    plan = solution.schedule
    release_of = plan.release_of()
    other = [plan.instance.ids[item] for item in np.flatnonzero(plan.release != base.release).tolist()]
    return Step(
        further=further,
        moves=len(plan.moved()),
        gain=plan.objective() - base.objective(),
        bound=solution.bound - base.objective(),
        differs={id_: release_of.get(id_, 0) for id_ in other},
    )
