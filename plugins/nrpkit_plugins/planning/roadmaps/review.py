"""What is said of a roadmap once it is checked."""

from typing import Any

import numpy as np

from nrpkit.plugin import Horizon, Schedule
from nrpkit.toolkit import FloatTable


def compare_with_current(plan: Schedule) -> dict[str, Any] | None:
    """Say what the backlog's own plan is worth, what it breaks, and which requirements move."""
    if (current := plan.brief.current) is None:
        return None
    ids = plan.instance.ids
    earlier = Schedule(plan.instance, plan.brief, np.array([current.get(id_, len(plan.brief.names)) for id_ in ids]))
    return {
        "objective": float(earlier.objective()),
        "breaks": earlier.faults(),
        "release_of": earlier.release_of(),
        "move": [ids[at] for at in np.flatnonzero(earlier.release != plan.release).tolist()],
    }


def bottleneck(plan: Schedule, horizon: Horizon, prices: FloatTable | None) -> str | None:
    """Name the team for which a tenth more capacity is worth most or, without prices, the one that is fullest."""
    capacity, load = plan.brief.capacity, plan.load
    limited = {team: total for team, row in capacity.items() if None not in row and (total := sum(filter(None, row)))}
    if len(capacity) < 2 or not limited or (horizon.effort.sum(axis=0) <= horizon.capacity[0]).all():
        return None
    worth = np.zeros(len(capacity)) if prices is None else (prices * horizon.capacity).sum(axis=0)
    gain = dict(zip(capacity, worth.tolist(), strict=True))
    return max(limited, key=lambda team: (gain[team], sum(load[team]) / limited[team]))
