"""The chance that a release fits, by seeded simulation. It is an estimate, not a proof."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nrpkit import Front, Instance, Result
from nrpkit.toolkit import Bools, Floats, FloatTable, Ints, pairs
from nrpkit_plugins.planning.advice.mending import held_by
from nrpkit_plugins.planning.advice.spread import FEWEST_RECORDS, Spread, learn
from nrpkit_plugins.planning.model.analysis import Analysis
from nrpkit_plugins.planning.model.plan import Plan

# The likely range holds the middle 80 % of the outcomes.
LIKELY = (0.1, 0.9)
_DRAWS = 4000
_MOST_CELLS = 30_000_000
# The draws are 32-bit floats, so a total may exceed a limit that it equals by this factor.
_NOISE = 1 + 1e-6


class Odds(NamedTuple):
    """The chance of fitting, and the likely range of the actual effort."""

    chance: float
    low: float
    high: float


class Simulation:
    """`efforts` has a row of possible actual efforts per requirement, and `source` says where their spread is from."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.efforts = _possible_efforts(instance, np.random.default_rng(seed))
        self.source = _source(instance)
        self._estimates = instance.efforts

        # The pairs of requirements that share work, and the effort that each pair saves.
        position = {id_: at for at, id_ in enumerate(instance.ids)}
        savings = [interaction for interaction in instance.interactions if interaction.effort]
        ends = [(saving.requirements[0], saving.requirements[-1]) for saving in savings]
        self._saving_pairs = pairs([(position[first], position[second]) for first, second in ends])
        self._saved = np.array([-float(saving.effort) for saving in savings])

    def totals(self, front: Front, rows: Ints) -> Iterator[Floats]:
        """Yield the possible efforts of some releases, adding only what differs from the one before."""
        total = np.zeros(self.efforts.shape[1])
        before = np.zeros(len(front.ids), bool)
        for row in rows.tolist():
            held = held_by(front, row)
            added = self.efforts[held & ~before].sum(axis=0, dtype=float)
            dropped = self.efforts[before & ~held].sum(axis=0, dtype=float)
            total = total + added - dropped
            yield self._less_savings(total, held)
            before = held

    def _less_savings(self, totals: Floats, held: Bools) -> Floats:
        """Subtract the work that pairs share. It overruns as the pair does, so it is a fixed share of their effort."""
        both_held = held[self._saving_pairs].all(axis=1)
        if not both_held.any():
            return totals
        held_pairs = self._saving_pairs[both_held]
        shares = self._saved[both_held] / self._estimates[held_pairs].sum(axis=1)
        return totals - shares @ self.efforts[held_pairs].sum(axis=1)

    def of_release(self, result: Result, row: int) -> Odds:
        totals = next(self.totals(result.front, np.array([row])))
        return odds_of(totals, result.effort_limit)

    def of_plan(self, instance: Instance, plan: Plan, analysis: Analysis) -> list[Odds]:
        """Return each release's odds. It fits if every team does, and an item's teams overrun in proportion.

        A plan with a forecast has none: the past has the overruns in it already.
        """
        if analysis.forecast:
            return []

        capacity = _full_capacity(analysis)
        spare = np.zeros((len(capacity), 1))
        answers = []
        for at, work in enumerate(self._work_by_release(instance, plan, analysis)):
            carried = spare if analysis.carry_over else 0
            spare = carried + capacity[:, at, None] * _NOISE - work
            all_teams_fit = (spare >= 0).all(axis=0)
            low, high = quantiles(work.sum(axis=0), LIKELY)
            answers.append(Odds(float(all_teams_fit.mean()), low, high))
        return answers

    def _work_by_release(self, instance: Instance, plan: Plan, analysis: Analysis) -> Iterator[FloatTable]:
        """Yield each release's possible work, with a row for each team and a column for each draw."""
        ends = np.array([plan.place_of.get(id_, -1) for id_ in instance.ids])
        begins = np.array([analysis.begins.get(id_, end) for id_, end in zip(instance.ids, ends, strict=True)])
        # Never 0, since they are divided by.
        estimates = np.maximum(instance.efforts, 1e-300)
        shares = _team_efforts(instance, analysis, estimates) / estimates

        for release in range(len(plan.sprints)):
            whole = (begins == release) & (ends == release)
            spanning = (begins <= release) & (release <= ends) & (begins < ends)
            work: FloatTable = shares[:, whole] @ self.efforts[whole]

            # The rest of the load is of the items that span several releases, or a saving, and overruns as they do.
            behind_rest = whole if len(self._saved) and not spanning.any() else spanning
            if behind_rest.any():
                load = np.array([row[release] for row in analysis.load.values()], float)
                rest = load - shares[:, whole] @ estimates[whole]
                overrun = self.efforts[behind_rest].sum(axis=0) / estimates[behind_rest].sum()
                work += np.outer(rest, overrun)
            yield work


def _possible_efforts(instance: Instance, rng: np.random.Generator) -> FloatTable:
    """Draw from an item's three-point estimate if it has one, else by the team's history, else by the usual spread."""
    history = instance.history
    enough_history = len(history) >= FEWEST_RECORDS
    spread = learn(history, sized=_comparable(instance, history)) if enough_history else Spread()
    draws = min(_DRAWS, _MOST_CELLS // len(instance))
    efforts = spread.draw(instance.efforts, draws, rng)

    ranges = instance.ranges
    for at, id_ in enumerate(instance.ids):
        if id_ in ranges:
            low, likely, high = ranges[id_]
            # The PERT distribution, whose mean is (low + 4 × likely + high) / 6.
            peak = (likely - low) / (high - low) if high > low else 0.5
            efforts[at] = low + (high - low) * rng.beta(1 + 4 * peak, 5 - 4 * peak, draws)
    return efforts


def _source(instance: Instance) -> str:
    records = len(instance.history)
    if records >= FEWEST_RECORDS:
        source = f"the team's history of {records:,} items"
    else:
        source = "the usual spread in public records"
        if records:
            source += f", since a history needs {FEWEST_RECORDS} items and has {records}"

    ranges = len(instance.ranges)
    if ranges == len(instance):
        return "the three-point estimates"
    if ranges:
        return f"the three-point estimates of {ranges:,} items, and for the rest {source}"
    return source


def _team_efforts(instance: Instance, analysis: Analysis, efforts: Floats) -> FloatTable:
    """Return a row of the items' efforts for each capacity. One that is for no team takes all the work."""
    if analysis.capacity.keys() == {""}:
        return np.array([efforts])
    teams = instance.teams
    without_team = teams.get("", efforts)
    return np.array([teams.get(team, without_team) for team in analysis.capacity])


def _full_capacity(analysis: Analysis) -> FloatTable:
    """Return each team's capacity in each release, with the share that was held back for safety."""
    rows = [[np.inf if amount is None else amount for amount in row] for row in analysis.capacity.values()]
    safety = [[analysis.safety.get(team, 1)] for team in analysis.capacity]
    return np.array(rows, float) / np.array(safety)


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
    positions = (np.array(shares) * (len(totals) - 1)).round().astype(int)
    picked = np.sort(totals)[positions]
    return [float(f"{one:.3g}") if one > 1e-9 else 0.0 for one in picked.tolist()]


def chance_within(totals: Floats, limit: float) -> float:
    return int(np.count_nonzero(totals <= limit * _NOISE + 1e-9)) / len(totals)


def planned_row(instance: Instance, result: Result) -> int:
    """Return the front's best release that fits the limit with the chance `confidence`; failing that, its cheapest."""
    rows = np.arange(len(result.front))[::-1]
    confidence = result.config.get("confidence")
    if confidence is None:
        return int(rows[0])

    totals = simulation(instance, result.seed).totals(result.front, rows)
    for row, outcomes in zip(rows.tolist(), totals, strict=True):
        if chance_within(outcomes, result.effort_limit) >= confidence:
            return row
    return 0
