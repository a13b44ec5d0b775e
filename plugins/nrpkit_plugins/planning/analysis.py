"""Analysing a plan. No search is needed, so it may be one that the user has arranged."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from nrpkit.plugin import Schedule
from nrpkit_plugins.planning.forecast.outlook import forecast_of
from nrpkit_plugins.planning.inputs import Inputs
from nrpkit_plugins.planning.model.analysis import Analysis, Change, Comparison, EpicEnd, Forecast, Reason
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.rules import Rules
from nrpkit_plugins.planning.rules.rule import Shift


def analyse_arranged(rules: Rules, forecast: Forecast | None = None) -> tuple[Plan, Analysis]:
    """Take the tracker's plan with the user's board as it stands. A known `forecast` is not simulated again."""
    inputs = rules.inputs
    empty = Plan(inputs.sprints, {})
    tracker_plan = inputs.tracker_plan or empty
    arranged = inputs.starting_plan or empty
    count = len(inputs.sprints)
    if inputs.open_ended:
        count = max([0, *arranged.place_of.values(), *tracker_plan.place_of.values()]) + 1
    plan = Plan(inputs.sprints[:count], _in_order(inputs, arranged))
    return plan, _analyse(rules, plan, tracker_plan, repair=False, forecast=forecast)


def analyse_found(
    rules: Rules, release_of: Mapping[str, int], count: int, forecast: Forecast | None = None
) -> tuple[Plan, Analysis]:
    """Take a search's answer, whose `count` releases go from 1 up. A known `forecast` is not simulated again."""
    inputs = rules.inputs
    plan = Plan(inputs.sprints[:count], {id_: release - 1 for id_, release in release_of.items()})
    repair = inputs.settings.moves == "repair"
    return plan, _analyse(rules, plan, inputs.starting_plan, repair=repair, forecast=forecast)


def bottleneck(plan: Schedule, worth: Mapping[str, float]) -> str | None:
    """Name the team whose capacity is `worth` most and, of equals, the one that is fullest."""
    capacity = plan.brief.capacity
    limited = {team: sum(filter(None, row)) for team, row in capacity.items() if None not in row and any(row)}
    all_at_once = all(row[0] is None or sum(plan.brief.efforts[team]) <= row[0] for team, row in capacity.items())
    if len(capacity) < 2 or not limited or all_at_once:
        return None
    return max(limited, key=lambda team: (worth.get(team, 0), sum(plan.load[team]) / limited[team]))


def _analyse(
    rules: Rules, plan: Plan, earlier: Plan | None, *, repair: bool, forecast: Forecast | None = None
) -> Analysis:
    inputs = rules.inputs
    schedule = rules.schedule(plan)
    # Moves, and what was put off, count from the earlier plan.
    brief = replace(schedule.brief, current=None if earlier is None else earlier.place_of)
    schedule = replace(schedule, brief=brief)

    violations = []
    warnings = list(_out_of_sprints(inputs, plan))
    for rule in rules:
        own = list(rule.check(schedule))
        violations += own
        warnings += rule.warn(schedule, own)

    before = None
    if earlier is not None:
        before = _compared(rules, schedule, Plan(plan.sprints, _in_order(inputs, earlier)), repair=repair)
    spanning = np.flatnonzero(schedule.begun < schedule.release).tolist()
    return Analysis(
        objective=schedule.objective(),
        weights=brief.weights,
        capacity=brief.capacity,
        load=schedule.load,
        carry_over=brief.carry_over,
        safety=inputs.safety,
        begins={inputs.instance.ids[item]: int(schedule.begun[item]) for item in spanning},
        violations=tuple(violations),
        before=before,
        bottleneck=bottleneck(schedule, worth={}),
        epics=_epic_ends(inputs, plan),
        forecast=forecast or _forecast(rules, schedule),
        notes=tuple(brief.notes),
        doubts=tuple(brief.warnings),
        warnings=tuple(warnings),
    )


def _in_order(inputs: Inputs, plan: Plan) -> dict[str, int]:
    """Return a plan's places in the backlog's order, in which everything lists them."""
    return {id_: plan.place_of[id_] for id_ in inputs.instance.ids if id_ in plan.place_of}


def _compared(rules: Rules, schedule: Schedule, earlier: Plan, *, repair: bool) -> Comparison:
    was = replace(rules.schedule(earlier), brief=schedule.brief)
    shift = Shift(was, schedule, repair=repair)
    return Comparison(
        plan=earlier,
        objective=was.objective(),
        violations=tuple(violation for rule in rules for violation in rule.check(was)),
        changes=_changes(rules, shift),
    )


def _changes(rules: Rules, shift: Shift) -> tuple[Change, ...]:
    """List the moves sprint by sprint, and then the items that had no sprint."""
    reasons: dict[int, Reason] = {}
    for rule in rules:
        for item, reason in rule.explain(shift):
            if item not in reasons or reason.rank < reasons[item].rank:
                reasons[item] = reason

    ids = rules.inputs.instance.ids
    places = [*range(shift.none), None]
    changed = sorted(shift.changed, key=lambda item: (shift.was[item], shift.now[item]))
    return tuple(Change(ids[item], places[shift.was[item]], places[shift.now[item]], reasons[item]) for item in changed)


def _epic_ends(inputs: Inputs, plan: Plan) -> tuple[EpicEnd, ...]:
    """List the epics in the order in which they end."""
    ends = []
    for epic in inputs.backlog.epics:
        complete = bool(epic.stories) and all(story in plan.place_of for story in epic.stories)
        ends.append(EpicEnd(epic, max(plan.place_of[story] for story in epic.stories) if complete else None))
    return tuple(sorted(ends, key=lambda end: len(plan.sprints) if end.place is None else end.place))


def _forecast(rules: Rules, schedule: Schedule) -> Forecast | None:
    due: dict[str, date] = {}
    waits: dict[int, float] = {}
    # Where two rules give an item a date, that of the one with precedence holds.
    for rule in reversed(list(rules)):
        due |= rule.due_dates()
        waits |= rule.waits()
    return forecast_of(rules.inputs, schedule, due, waits)


def _out_of_sprints(inputs: Inputs, plan: Plan) -> Iterator[str]:
    count = len(plan.sprints)
    if inputs.open_ended and count == len(inputs.sprints) and len(plan.place_of) < len(inputs.instance):
        yield f"No more than {count} releases can be planned, so the rest is left out."
