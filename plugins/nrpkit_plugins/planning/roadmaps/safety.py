"""`confidence` on a roadmap: the share of each capacity that holds with that chance."""

import math
from fractions import Fraction

import numpy as np

from nrpkit import Instance
from nrpkit.toolkit import Exact, Floats, listing
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.planning.advice.pace import Pace
from nrpkit_plugins.planning.roadmaps.capacity import Capacity, own_name
from nrpkit_plugins.planning.roadmaps.past import Past
from nrpkit_plugins.planning.roadmaps.spans import Efforts


def shares(
    instance: Instance, efforts: Efforts, capacity: Capacity, past: Past | None, chance: float
) -> dict[str, float]:
    """A capacity from the `past` has the overruns in it, so the pace is in doubt. For any other, the estimates are."""
    chance = min(max(chance, 0.01), 0.99)
    if past:
        return {team: Pace(map(float, past.of(own_name(team)))).share_that_holds(chance) for team in capacity}
    limited = {team: max(filter(None, row), default=0) for team, row in capacity.items()}
    # A release fits only if every team does.
    each = chance ** (1 / max(1, sum(map(bool, limited.values()))))
    return {
        team: _for_estimates(instance, np.array(efforts[team], float), room, each) for team, room in limited.items()
    }


def _for_estimates(instance: Instance, own: Floats, room: Exact, chance: float) -> float:
    """Simulate releases that are filled with random items, and see by how much they overrun."""
    if not room or not len(items := np.flatnonzero(own)):
        return 1
    actual, rng, share = simulation(instance, 0).efforts, np.random.default_rng(0), 1.0
    # A smaller capacity takes fewer items, which overrun by more.
    for _ in range(2):
        count = int(np.clip(round(share * float(room) / own[items].mean()), 1, min(len(items), 200)))
        chosen, draws = rng.choice(items, (count, actual.shape[1])), np.arange(actual.shape[1])
        overruns = (actual[chosen, draws] * own[chosen] / instance.efforts[chosen]).sum(axis=0) / own[chosen].sum(
            axis=0
        )
        share = 1 / float(np.quantile(overruns, chance))
    return share


def scaled(capacity: Capacity, by: dict[str, float], chance: float) -> tuple[Capacity, str]:
    """Return the capacities, rounded down to tenths, and a note."""
    safe: Capacity = {
        team: [one if one is None or by[team] == 1 else Fraction(math.floor(10 * one * by[team]), 10) for one in row]
        for team, row in capacity.items()
    }
    each = listing((f"{share:.0%}{team and f' for {team}'}" for team, share in by.items()), 20)
    return safe, f"The plan takes the share of the capacity that holds with a chance of {chance:.0%}: {each}."
