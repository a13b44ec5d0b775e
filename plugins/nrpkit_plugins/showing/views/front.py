"""A front for the page: the releases at once, and the details that take longer."""

import base64
import math
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from nrpkit import Front, Instance, Result
from nrpkit.toolkit import Ints, spread
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.advice.entry import entry_budgets, wider_front
from nrpkit_plugins.planning.advice.odds import quantiles, simulation
from nrpkit_plugins.planning.advice.recommendation import Recommendation
from nrpkit_plugins.planning.advice.why import Prices
from nrpkit_plugins.showing.views.backlog import backlog_data
from nrpkit_plugins.showing.views.layout import lay_out

# What a browser handles smoothly.
_MOST_POINTS = 20_000
_MOST_BYTES = 24_000_000
_MOST_BEYOND = 300
_MOST_CHANGES = 12
# Only this many releases are simulated. The page works out the odds of the others from them, by their effort.
_SIMULATED = 400
_SHARES = (0.001, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.999)
_PINS = (("include", "in"), ("exclude", "out"))


class FrontView:
    def __init__(self, instance: Instance, result: Result) -> None:
        self._instance = instance
        self._result = result
        self._links = RequirementLinks(instance)
        self.plan = Recommendation(instance, result)

        # The rows of the front that the page gets. The recommended one is always among them.
        most = min(_MOST_POINTS, _MOST_BYTES // result.front.packed.shape[1])
        self._shown = np.union1d(spread(len(result.front), most), [self.plan.row])

    def data(self) -> dict[str, Any]:
        instance = self._instance
        result = self._result
        plan = self.plan
        return {
            **backlog_data(instance, self._links),
            **_releases(result.front, self._shown),
            "stakeholders": [
                {"name": who, "weight": weight, "values": values.tolist()}
                for (who, values), weight in zip(instance.values.items(), instance.weights.values(), strict=True)
                if values.any()
            ],
            "limit": result.effort_limit,
            "status": result.status,
            "plan": int(np.searchsorted(self._shown, plan.row)),
            "confidence": plan.confidence,
            "odds": {**plan.odds._asdict(), "source": plan.source},
            "notes": self._notes(),
            "warnings": [*result.warnings, *plan.warnings()],
        }

    def _notes(self) -> list[str]:
        notes = [*self._instance.notes, *self._result.notes]
        for key, side in _PINS:
            if pins := self._result.config.get(key):
                notes.append(f"Pinned {side}: {', '.join(pins)}.")
        if len(self._shown) < len(self._result.front):
            notes.append(f"This page shows {len(self._shown):,} evenly spaced releases; releases.npz holds them all.")
        return notes

    def details(self, seconds: float, stopped: Callable[[], object] = bool) -> dict[str, Any]:
        """Work out what takes longer. The prices and the front beyond the limit may each take `seconds`."""
        return {
            "why": self._prices(seconds, stopped),
            **self._beyond_the_limit(0 if stopped() else seconds),
            **self._odds(),
            "gains": self.plan.gains(),
            "graph": lay_out(self._links),
        }

    def _prices(self, seconds: float, stopped: Callable[[], object]) -> list[list[Any]]:
        prices = Prices(self._instance, self._result, self.plan.row, self.plan.limit)
        prices.search(seconds, stopped)
        answers = prices.of_requirements(_MOST_CHANGES)
        return [[why.price, why.note, why.brings, why.pushes, why.proven] for why in answers]

    def _beyond_the_limit(self, seconds: float) -> dict[str, Any]:
        """Return the budget at which each requirement gets in, and the better releases a little past the limit."""
        result = self._result
        wider = wider_front(self._instance, result, seconds)
        budgets = entry_budgets(wider, above=self.plan.limit)

        better = wider.satisfaction > result.front.satisfaction[-1]
        beyond = np.flatnonzero((wider.effort > result.effort_limit) & better)
        within_a_fifth = np.count_nonzero(wider.effort[beyond] <= 1.2 * result.effort_limit)
        nearby = beyond[: max(3, within_a_fifth)]
        return {
            "entry": [None if math.isnan(budget) else budget for budget in budgets.tolist()],
            "beyond": _releases(wider, nearby[spread(len(nearby), _MOST_BEYOND)]),
        }

    def _odds(self) -> dict[str, Any]:
        front = self._result.front
        rows = np.union1d(self._shown[spread(len(self._shown), _SIMULATED)], [self.plan.row])
        totals = simulation(self._instance, self._result.seed).totals(front, rows)
        return {
            "shares": _SHARES,
            "simulated": front.effort[rows].tolist(),
            "quantiles": [quantiles(total, _SHARES) for total in totals],
        }


def _releases(front: Front, rows: Ints) -> dict[str, Any]:
    packed = front.packed[rows]
    # Neighbouring releases differ little, so their differences compress well.
    packed[1:] ^= packed[:-1].copy()
    return {
        "effort": front.effort[rows].tolist(),
        "satisfaction": front.satisfaction[rows].tolist(),
        "proven": front.proven[rows].astype(int).tolist(),
        "releases": base64.b64encode(zlib.compress(packed.tobytes(), 1)).decode(),
    }
