"""`confidence` on a roadmap: the share of each capacity that holds with that chance."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from nrpkit import Instance
from nrpkit.toolkit import Exact, Floats, listing
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.planning.history.pace_model import PaceModel
from nrpkit_plugins.planning.inputs.capacity import Capacities, Efforts, backlog_team
from nrpkit_plugins.planning.model.pace import Pace

_MOST_ITEMS = 200


def shares(
    instance: Instance, efforts: Efforts, capacity: Capacities, pace: Pace | None, chance: float
) -> dict[str, float]:
    """A capacity from the `pace` has the overruns in it, so the pace is in doubt. For any other, the estimates are."""
    chance = min(max(chance, 0.01), 0.99)
    if pace:
        return {team: PaceModel(map(float, pace.of(backlog_team(team)))).share_that_holds(chance) for team in capacity}

    largest = {team: max(filter(None, row), default=0) for team, row in capacity.items()}
    # A release fits only if every team does.
    limited_teams = sum(map(bool, largest.values()))
    each = chance ** (1 / max(1, limited_teams))
    return {
        team: _for_estimates(instance, np.array(efforts[team], float), room, each) for team, room in largest.items()
    }


def _for_estimates(instance: Instance, own: Floats, room: Exact, chance: float) -> float:
    """Simulate releases that are filled with random items, and see by how much they overrun."""
    items = np.flatnonzero(own)
    if not room or not len(items):
        return 1

    actual = simulation(instance, 0).efforts
    draws = np.arange(actual.shape[1])
    rng = np.random.default_rng(0)
    share = 1.0
    # A smaller capacity takes fewer items, which overrun by more, so the first share is worked out once more.
    for _ in range(2):
        fitting = round(share * float(room) / own[items].mean())
        count = int(np.clip(fitting, 1, min(len(items), _MOST_ITEMS)))
        chosen = rng.choice(items, (count, len(draws)))
        own_actual = actual[chosen, draws] * own[chosen] / instance.efforts[chosen]
        overruns = own_actual.sum(axis=0) / own[chosen].sum(axis=0)
        share = 1 / float(np.quantile(overruns, chance))
    return share


def scaled(capacity: Capacities, by_team: Mapping[str, float]) -> Capacities:
    """Return the shares of the capacities, rounded down to tenths."""

    def part(amount: Fraction | None, share: float) -> Fraction | None:
        return amount if amount is None or share == 1 else Fraction(math.floor(10 * amount * share), 10)

    return {team: [part(amount, by_team[team]) for amount in row] for team, row in capacity.items()}


def describe(by_team: Mapping[str, float], chance: float) -> str:
    each = listing((f"{share:.0%}{team and f' for {team}'}" for team, share in by_team.items()), 20)
    return f"The plan takes the share of the capacity that holds with a chance of {chance:.0%}: {each}."
