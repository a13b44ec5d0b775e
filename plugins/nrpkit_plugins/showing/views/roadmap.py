"""A roadmap for the page."""

from typing import Any

import numpy as np

from nrpkit import Instance, Roadmap
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.showing.changes import changes_of, headline, route, trade_off
from nrpkit_plugins.showing.forecast import briefly, due_chances, epic_end, outlook
from nrpkit_plugins.showing.views.backlog import backlog_data


def roadmap_data(instance: Instance, roadmap: Roadmap) -> dict[str, Any]:
    simulated, current = simulation(instance, roadmap.seed), roadmap.current
    shares: list[list[tuple[str, float]]] = [[] for _ in instance.ids]
    for team, efforts in instance.teams.items():
        for at in np.flatnonzero(efforts).tolist():
            shares[at].append((team or "no team", float(efforts[at])))
    if current:
        before = [current["release_of"].get(id_, 0) for id_ in instance.ids]
        moves = changes_of(roadmap)[0]
        listed = [{"id": move["id"], "route": route(roadmap, move), "reason": move["reason"]} for move in moves]
        current = {key: current[key] for key in ("objective", "breaks")} | {"release_of": before, "moves": listed}
        current |= {"headline": headline(roadmap), "further": trade_off(roadmap)}
    copied = ("status", "objective", "bound", "weights", "carry_over", "bottleneck", "warnings")
    teams = [{"name": team, "capacity": row, "load": roadmap.load[team]} for team, row in roadmap.capacity.items()]
    return {
        **backlog_data(instance, RequirementLinks(instance)),
        **{key: getattr(roadmap, key) for key in copied},
        "releaseNames": roadmap.names,
        "release": [roadmap.release_of.get(id_, 0) for id_ in instance.ids],
        "begins": [roadmap.begins.get(id_, 0) for id_ in instance.ids],
        "epics": [{**epic, "end": epic_end(roadmap, epic)} for epic in roadmap.epics],
        "dates": roadmap.dates,
        "guessed": instance.facts.get("guessed", []),
        "forecast": _forecast(instance, roadmap),
        "teams": teams,
        "shares": shares,
        "gap": roadmap.metrics["gap"],
        "odds": [odds._asdict() for odds in simulated.of_roadmap(instance, roadmap)],
        "source": simulated.source,
        "current": current,
        "notes": [*instance.notes, *roadmap.notes],
    }


def _forecast(instance: Instance, roadmap: Roadmap) -> dict[str, Any] | None:
    if not (forecast := roadmap.forecast):
        return None
    items = [briefly(forecast["items"][id_]) if id_ in forecast["items"] else "" for id_ in instance.ids]
    said = {"lines": outlook(instance, roadmap), "due": due_chances(roadmap), "items": items}
    return {**said, "backlog": forecast["backlog"], "burnUp": forecast["burn_up"]}
