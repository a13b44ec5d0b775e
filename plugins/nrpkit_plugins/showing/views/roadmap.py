"""A roadmap for the page."""

from typing import Any

import numpy as np

from nrpkit import Instance, Roadmap
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.showing.views.backlog import backlog_data


def roadmap_data(instance: Instance, roadmap: Roadmap) -> dict[str, Any]:
    simulated, current = simulation(instance, roadmap.seed), roadmap.current
    shares: list[list[tuple[str, float]]] = [[] for _ in instance.ids]
    for team, efforts in instance.teams.items():
        for at in np.flatnonzero(efforts).tolist():
            shares[at].append((team or "no team", float(efforts[at])))
    if current:
        before = [current["release_of"].get(id_, 0) for id_ in instance.ids]
        current = {**current, "release_of": before, "move": len(current["move"])}
    copied = ("status", "objective", "bound", "weights", "carry_over", "bottleneck", "warnings")
    teams = [{"name": team, "capacity": row, "load": roadmap.load[team]} for team, row in roadmap.capacity.items()]
    return {
        **backlog_data(instance, RequirementLinks(instance)),
        **{key: getattr(roadmap, key) for key in copied},
        "releaseNames": roadmap.names,
        "release": [roadmap.release_of.get(id_, 0) for id_ in instance.ids],
        "teams": teams,
        "shares": shares,
        "gap": roadmap.metrics["gap"],
        "odds": [odds._asdict() for odds in simulated.of_roadmap(instance, roadmap)],
        "source": simulated.source,
        "current": current,
        "notes": [*instance.notes, *roadmap.notes],
    }
