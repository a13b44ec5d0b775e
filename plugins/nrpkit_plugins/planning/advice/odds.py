"""The chance that a release fits, by seeded simulation. It is an estimate, not a proof."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nrpkit import Front, Instance, Result, Roadmap
from nrpkit.toolkit import Bools, Floats, FloatTable, Ints, pairs
from nrpkit_plugins.planning.advice.spread import FEWEST_RECORDS, Spread, learn

# The likely range holds the middle 80 % of the outcomes.
LIKELY = (0.1, 0.9)
_DRAWS = 4000
_MOST_CELLS = 30_000_000
_NOISE = 1 + 1e-6


class Odds(NamedTuple):
    chance: float
    low: float
    high: float


class Simulation:
    """`efforts` has a row of possible actual efforts per requirement, and `source` says where their spread is from."""

    def __init__(self, instance: Instance, seed: int) -> None:
        rng = np.random.default_rng(seed)
        history = instance.history
        ranges = instance.ranges
        learnt = len(history) >= FEWEST_RECORDS
        draws = min(_DRAWS, _MOST_CELLS // len(instance))
        spread = learn(history, sized=_comparable(instance, history)) if learnt else Spread()
        self.efforts = spread.draw(instance.efforts, draws, rng)
        for at, id_ in enumerate(instance.ids):
            if id_ in ranges:
                low, likely, high = ranges[id_]
                # The PERT distribution, whose mean is (low + 4 × likely + high) / 6.
                peak = (likely - low) / (high - low) if high > low else 0.5
                self.efforts[at] = low + (high - low) * rng.beta(1 + 4 * peak, 5 - 4 * peak, draws)
        self._estimates = instance.efforts
        position = {id_: at for at, id_ in enumerate(instance.ids)}
        savers = [(one.requirements, -float(one.effort)) for one in instance.interactions if one.effort]
        self._savers = pairs([(position[ids[0]], position[ids[-1]]) for ids, _ in savers])
        self._saved = np.array([saved for _, saved in savers])
        self.source = "the usual spread in public records"
        if learnt:
            self.source = f"the team's history of {len(history):,} items"
        elif len(history):
            self.source += f", since a history needs {FEWEST_RECORDS} items and has {len(history)}"
        if len(ranges) == len(instance):
            self.source = "the three-point estimates"
        elif ranges:
            self.source = f"the three-point estimates of {len(ranges):,} items, and for the rest {self.source}"

    def totals(self, front: Front, rows: Ints) -> Iterator[Floats]:
        """Yield the possible efforts of some releases, adding only what differs from the one before."""
        total = np.zeros(self.efforts.shape[1])
        before = np.zeros(len(front.ids), bool)
        for row in rows.tolist():
            held = np.unpackbits(front.packed[row], count=len(before)).view(bool)
            added = self.efforts[held & ~before].sum(axis=0, dtype=float)
            dropped = self.efforts[before & ~held].sum(axis=0, dtype=float)
            total = total + added - dropped
            before = held
            yield self._less_savings(total, held)

    def _less_savings(self, totals: Floats, held: Bools) -> Floats:
        """The work that two share overruns as they do."""
        pair = self._savers[both := held[self._savers].all(axis=1)]
        shares = self._saved[both] / self._estimates[pair].sum(axis=1)
        return totals - shares @ self.efforts[pair].sum(axis=1) if len(pair) else totals

    def of_release(self, result: Result, row: int) -> Odds:
        return odds_of(next(self.totals(result.front, np.array([row]))), result.effort_limit)

    def of_roadmap(self, instance: Instance, roadmap: Roadmap) -> list[Odds]:
        """Return each release's odds. It fits if every team does, and an item's teams overrun in proportion.

        A roadmap with a forecast has none: the past has the overruns in it already.
        """
        if roadmap.forecast:
            return []
        release = np.array([roadmap.release_of.get(id_, 0) for id_ in instance.ids])
        begun = np.array([roadmap.begins.get(id_, at) for id_, at in zip(instance.ids, release, strict=True)])
        efforts = np.maximum(instance.efforts, 1e-300)
        teams = instance.teams
        split = roadmap.capacity.keys() != {""}
        by_team = [teams.get(team, teams.get("", efforts)) if split else efforts for team in roadmap.capacity]
        shares = np.array(by_team) / efforts
        capacity = np.array(
            [[np.inf if one is None else one for one in row] for row in roadmap.capacity.values()], float
        )
        capacity /= np.array([[roadmap.safety.get(team, 1)] for team in roadmap.capacity])
        spare = np.zeros((len(capacity), 1))
        answers = []
        for at in range(len(roadmap.names)):
            whole = (release == at + 1) & (begun == release)
            partly = (begun <= at + 1) & (at < release) & (begun < release)
            work: FloatTable = shares[:, whole] @ self.efforts[whole]
            if (like := partly if partly.any() or not len(self._saved) else whole).any():
                # The rest of the load is of the items that run over several releases, or a saving, and overruns too.
                rest = np.array([row[at] for row in roadmap.load.values()]) - shares[:, whole] @ efforts[whole]
                work += np.outer(rest, self.efforts[like].sum(axis=0) / efforts[like].sum())
            spare = (spare if roadmap.carry_over else 0) + capacity[:, at, None] * _NOISE - work
            answers.append(odds_of(work.sum(axis=0), np.inf)._replace(chance=float((spare >= 0).all(axis=0).mean())))
        return answers


def _comparable(instance: Instance, history: FloatTable) -> bool:
    """Tell whether a history's estimates seem to be in the backlog's unit."""
    low, high = np.quantile(history[:, 0], (0.05, 0.95))
    return instance.unit.name != "points" and bool(low <= np.median(instance.efforts) <= high)


# The summary and each report ask about the same instance.
simulation = lru_cache(maxsize=1)(Simulation)


def odds_of(totals: Floats, limit: float) -> Odds:
    low, high = quantiles(totals, LIKELY)
    return Odds(chance_within(totals, limit), low, high)


def quantiles(totals: Floats, shares: tuple[float, ...]) -> list[float]:
    """Return quantiles to three digits, which is all that a simulation supports."""
    picked = np.sort(totals)[(np.array(shares) * (len(totals) - 1)).round().astype(int)]
    return [float(f"{one:.3g}") if one > 1e-9 else 0.0 for one in picked.tolist()]


def chance_within(totals: Floats, limit: float) -> float:
    return int(np.count_nonzero(totals <= limit * _NOISE + 1e-9)) / len(totals)


def planned_row(instance: Instance, result: Result) -> int:
    """Return the front's best release that fits the limit with the chance `confidence`; failing that, its cheapest."""
    rows = np.arange(len(result.front))[::-1]
    if (confidence := result.config.get("confidence")) is None:
        return int(rows[0])
    totals = simulation(instance, result.seed).totals(result.front, rows)
    for row, outcomes in zip(rows.tolist(), totals, strict=True):
        if chance_within(outcomes, result.effort_limit) >= confidence:
            return row
    return 0
