"""What the terminal says of a roadmap."""

import math
from collections.abc import Sequence
from fractions import Fraction

from nrpkit import Instance
from nrpkit.toolkit import Exact, decimal, listing, say, shortened, warn
from nrpkit_plugins.planning.adapters.roadmap import in_words
from nrpkit_plugins.planning.advice.odds import Odds, simulation
from nrpkit_plugins.planning.advice.recommendation import top_priority_left_out
from nrpkit_plugins.planning.answer import Answer, Run
from nrpkit_plugins.planning.model.analysis import Comparison, EpicEnd, binding
from nrpkit_plugins.showing.changes import counted, headline, route, trade_off
from nrpkit_plugins.showing.forecast import due_chances, epic_end, outlook
from nrpkit_plugins.showing.terminal.summary import caveat, describe_odds, titled, verdict, with_rest
from nrpkit_plugins.showing.updates import instructions, update_of

_RELEASES_WITH_ITEMS = 6
_MOST_RELEASES = 20
_MOST_MOVES = 25
_MOST_EPICS = 12
_MOST_DUE_DATES = 12
_MOST_BREAKS = 5


def describe_roadmap(run: Run) -> None:
    instance = run.instance
    analysis = run.analysis
    if analysis.before:
        _describe_changes(run, analysis.before)
    if analysis.forecast:
        _say_lines(outlook(run), "Forecast")
        due = due_chances(analysis.forecast)
        _say_lines(with_rest(due[:_MOST_DUE_DATES], len(due)), "Due")

    simulated = simulation(instance, run.seed)
    odds = simulated.of_plan(instance, run.plan, analysis)
    _describe_releases(run, odds)
    epics = [_epic(run, end) for end in analysis.epics[:_MOST_EPICS]]
    _say_lines(with_rest(epics, len(analysis.epics)), "Epics")
    if left_out := [id_ for id_ in instance.ids if id_ not in run.plan.place_of]:
        top = top_priority_left_out(instance, set(run.plan.place_of))
        say(f"{counted(len(left_out), 'requirement')}: {listing(left_out)}\n{top}".strip(), "Left out")
    if odds:
        say(f"The chances are estimates from {simulated.source}, not proofs.", "Odds")
    if analysis.bottleneck is not None:
        say(analysis.bottleneck, "Bottleneck")

    say(_verdict(run) + caveat(instance), "Roadmap")
    if run.status != "interrupted":
        _say_lines(instructions(update_of(run), _MOST_MOVES) or ["changes.csv lists the changes."], "Update")
    for warning in run.warnings:
        warn(warning)
    for note in analysis.notes:
        say(note, "Note")


def _say_lines(lines: Sequence[str], label: str) -> None:
    if lines:
        say("\n".join(lines), label)


def _describe_changes(answer: Answer, before: Comparison) -> None:
    shown = before.moves[:_MOST_MOVES]
    titles = titled(answer.instance, [move.id for move in shown], _MOST_MOVES)
    moves = [
        f"{title}\n  {route(answer, move)}: {move.reason.worded()}" for title, move in zip(titles, shown, strict=True)
    ]
    _say_lines([headline(answer), *with_rest(moves, len(before.moves))], "Changes")
    if placed := [change.id for change in before.placements]:
        say(f"{counted(len(placed), 'item')} that had no release: {listing(placed)}", "Placed")

    breaks = in_words(binding(before.violations))
    listed = with_rest(breaks[:_MOST_BREAKS], len(breaks)) or ["it keeps to its capacities, links and pins"]
    _say_lines([f"objective {decimal(float(before.objective))}", *listed], "Current")
    _say_lines(trade_off(answer.search), "More moves")


def _describe_releases(answer: Answer, odds: Sequence[Odds]) -> None:
    instance = answer.instance
    plan = answer.plan
    analysis = answer.analysis
    for place, sprint in enumerate(plan.sprints[:_MOST_RELEASES]):
        ids = plan.items_in(place)
        label = f"Release {place + 1}"
        name = "" if sprint.name == label else f"{sprint.name}: "
        teams = analysis.capacity.items()
        loads = listing(_load(team, analysis.load[team][place], rooms[place], instance) for team, rooms in teams)
        until = f"; until {sprint.days[1]}" if sprint.days else ""
        lines = [f"{name}{counted(len(ids), 'requirement')}; {loads}{until}"]

        going_on = [id_ for id_, begun in analysis.begins.items() if begun <= place < plan.place_of[id_]]
        if place < _RELEASES_WITH_ITEMS and (ids or going_on):
            lines += titled(instance, ids, 6)
            if going_on:
                lines.append(f"part of {listing(going_on)}")
            if odds:
                lines.append(describe_odds(instance, odds[place]))
        _say_lines(lines, label)

    rest = len(plan.sprints) - _MOST_RELEASES
    if rest > 0:
        say(f"{counted(rest, 'more release')}, up to {plan.sprints[-1].name}", "Then")


def _epic(answer: Answer, end: EpicEnd) -> str:
    epic = end.epic
    title = epic.id if epic.title == epic.id else f"{epic.id}  {epic.title}"
    return f"{shortened(title, 40)}: {epic_end(answer, end)}"


def _load(team: str, load: Exact, capacity: Fraction | None, instance: Instance) -> str:
    room = "" if capacity is None else f" of {instance.unit.show(float(capacity))}"
    return f"{team or 'effort'} {decimal(float(load))}{room}"


def _verdict(answer: Answer) -> str:
    objective = f"objective {decimal(float(answer.analysis.objective))}"
    search = answer.search
    if search is None:
        return f"{objective}, kept as it is, with no search"
    proof = verdict(search.status, search.warnings, optimal="optimal (proven)")
    if search.status != "optimal":
        gap = max(0.001, math.ceil(1e5 * search.metrics["gap"]) / 1000)
        proof += f", within {gap:g} % of the proven bound {decimal(search.bound)}"
    return f"{objective}, {proof}; {search.planner} took {search.metrics['solve_seconds']:.3g} s"
