"""A plan of several sprints, for the page."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nrpkit import Instance, Roadmap
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.adapters.roadmap import change_fields, day_fields, epic_fields, in_words
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.planning.model.analysis import Analysis, binding, unsound
from nrpkit_plugins.planning.rules.moves import HadNoSprint
from nrpkit_plugins.showing.changes import (
    due_dates,
    headline,
    listed_moves,
    missed_dates,
    nothing_to_win,
    reasons,
    trade_off,
    worthwhile,
)
from nrpkit_plugins.showing.forecast import briefly, due_chances, epic_end, outlook
from nrpkit_plugins.showing.since import since
from nrpkit_plugins.showing.updates import CHANGES, instructions, update_of
from nrpkit_plugins.showing.views.backlog import backlog_data


def roadmap_data(answer: Answer) -> dict[str, Any]:
    instance = answer.instance
    plan = answer.plan
    analysis = answer.analysis
    simulated = simulation(instance, answer.seed)
    return {
        **backlog_data(instance, RequirementLinks(instance)),
        **_search(answer),
        "objective": float(analysis.objective),
        "weights": list(map(float, analysis.weights)),
        "carry_over": analysis.carry_over,
        "bottleneck": analysis.bottleneck,
        "releaseNames": plan.names,
        "release": list(map(plan.number_of, instance.ids)),
        "begins": [analysis.begins.get(id_, -1) + 1 for id_ in instance.ids],
        "epics": _epics(answer),
        "dates": day_fields(plan),
        "forecast": _forecast(answer),
        "teams": _teams(analysis),
        "shares": _shares(instance),
        "odds": [odds._asdict() for odds in simulated.of_plan(instance, plan, analysis)],
        "source": simulated.source,
        "current": _current(answer),
        "standing": _marks(answer),
        "update": _update(answer),
        "since": since(answer),
        "notes": [*instance.notes, *analysis.notes],
    }


def further_data(answer: Answer) -> dict[str, Any]:
    steps = [{"moves": step["moves"], "gain": step["gain"]} for step in worthwhile(answer.search)]
    return {
        "further": trade_off(answer.search),
        "steps": steps,
        "nothingToWin": nothing_to_win(answer.search),
        "base": float(answer.analysis.objective),
    }


def _search(answer: Answer) -> dict[str, Any]:
    """Nothing is proven of a plan that was arranged by hand. What it breaks has a place of its own on the page."""
    search: Roadmap | None = answer.search
    if search:
        return {
            "status": search.status,
            "bound": search.bound,
            "gap": search.metrics["gap"],
            "warnings": search.warnings,
        }
    warnings = [*answer.instance.warnings, *answer.analysis.doubts, *answer.analysis.warnings]
    return {"status": "approximate", "bound": None, "gap": None, "warnings": warnings}


def _teams(analysis: Analysis) -> list[dict[str, Any]]:
    return [
        {
            "name": team,
            "capacity": [None if room is None else float(room) for room in rooms],
            "load": list(map(float, analysis.load[team])),
        }
        for team, rooms in analysis.capacity.items()
    ]


def _shares(instance: Instance) -> list[list[tuple[str, float]]]:
    shares: list[list[tuple[str, float]]] = [[] for _ in instance.ids]
    for team, efforts in instance.teams.items():
        for item in np.flatnonzero(efforts).tolist():
            shares[item].append((team or "no team", float(efforts[item])))
    return shares


def _current(answer: Answer) -> dict[str, Any] | None:
    before = answer.analysis.before
    if before is None:
        return None
    kept = None
    if answer.search is None:
        violations = answer.analysis.violations
        kept = {"breaks": in_words(binding(violations)), "missed": list(missed_dates(violations).values())}
    return {
        "objective": float(before.objective),
        "breaks": [*in_words(unsound(before.violations)), *missed_dates(before.violations).values()],
        "release_of": list(map(before.plan.number_of, answer.instance.ids)),
        "moves": listed_moves(answer),
        "placed": list(map(change_fields, before.placements)),
        "headline": headline(answer),
        "kept": kept,
        **further_data(answer),
    }


def _marks(answer: Answer) -> list[dict[str, Any]]:
    """Return for each item what its card shows besides its title, and only what there is to show."""
    items = answer.backlog.planned
    changes = answer.analysis.before.changes if answer.analysis.before else ()
    due = due_dates(answer)
    late = list(missed_dates(answer.analysis.violations))
    if answer.plan.sprints[0].days:
        late += [id_ for id_ in due if id_ not in answer.plan.place_of]
    marks: dict[str, Mapping[str, object]] = {
        "started": {item.id: True for item in items if item.progress == "started"},
        "guessed": {item.id: True for item in items if item.guessed},
        "due": due,
        "late": dict.fromkeys(late, True),
        "notBefore": {item.id: item.not_before.isoformat() for item in items if item.not_before},
        "reason": reasons(answer),
        "newlyPlaced": {change.id: True for change in changes if isinstance(change.reason, HadNoSprint)},
    }
    return [{mark: by_id[item.id] for mark, by_id in marks.items() if item.id in by_id} for item in items]


def _epics(answer: Answer) -> list[dict[str, Any]]:
    position = {id_: at for at, id_ in enumerate(answer.instance.ids)}
    return [
        {**fields, "end": epic_end(answer, end), "stories": [position[id_] for id_ in end.epic.stories]}
        for end, fields in zip(answer.analysis.epics, epic_fields(answer.analysis), strict=True)
    ]


def _forecast(answer: Answer) -> dict[str, Any] | None:
    forecast = answer.analysis.forecast
    if forecast is None:
        return None
    times = forecast["items"]
    return {
        "lines": outlook(answer),
        "due": due_chances(forecast),
        "items": [briefly(times[id_]) if id_ in times else "" for id_ in answer.instance.ids],
        "backlog": forecast["backlog"],
        "burnUp": forecast["burn_up"],
    }


def _update(answer: Answer) -> dict[str, Any]:
    update = update_of(answer)
    tracker = (answer.backlog.origin or {}).get("tracker", "")
    return {"tracker": tracker, "files": [*update.files, CHANGES], "steps": instructions(update)}
