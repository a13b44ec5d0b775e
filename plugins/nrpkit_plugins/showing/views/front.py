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
# The page reads the odds of the releases in between off these, in proportion to their effort.
_SIMULATED = 400
_SHARES = (0.001, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.999)
_PINS = (("include", "in"), ("exclude", "out"))


class FrontView:
    def __init__(self, instance: Instance, result: Result) -> None:
        self._instance = instance
        self._result = result
        self.plan = Recommendation(instance, result)
        self._links = RequirementLinks(instance)
        front = result.front
        most = min(_MOST_POINTS, _MOST_BYTES // front.packed.shape[1])
        self._shown = np.union1d(spread(len(front), most), [self.plan.row])

    def data(self) -> dict[str, Any]:
        instance = self._instance
        result = self._result
        plan = self.plan
        notes = [*instance.notes, *result.notes]
        notes += [f"Pinned {side}: {', '.join(pins)}." for key, side in _PINS if (pins := result.config.get(key))]
        if len(self._shown) < len(result.front):
            notes.append(f"This page shows {len(self._shown):,} evenly spaced releases; releases.npz holds them all.")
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
            "notes": notes,
            "warnings": [*result.warnings, *plan.warnings()],
        }

    def details(self, seconds: float, stopped: Callable[[], object] = bool) -> dict[str, Any]:
        instance = self._instance
        result = self._result
        plan = self.plan
        prices = Prices(instance, result, plan.row, plan.limit)
        prices.search(seconds, stopped)
        wider = wider_front(instance, result, 0 if stopped() else seconds)
        better = wider.satisfaction > result.front.satisfaction[-1]
        beyond = np.flatnonzero((wider.effort > result.effort_limit) & better)
        nearby = beyond[: max(3, np.count_nonzero(wider.effort[beyond] <= 1.2 * result.effort_limit))]
        simulated = np.union1d(self._shown[spread(len(self._shown), _SIMULATED)], [plan.row])
        totals = simulation(instance, result.seed).totals(result.front, simulated)
        return {
            "why": [[why.price, why.note, why.brings, why.pushes] for why in prices.of_requirements(_MOST_CHANGES)],
            "entry": [None if math.isnan(one) else one for one in entry_budgets(wider, plan.limit).tolist()],
            "beyond": _releases(wider, nearby[spread(len(nearby), _MOST_BEYOND)]),
            "shares": _SHARES,
            "simulated": result.front.effort[simulated].tolist(),
            "quantiles": [quantiles(one, _SHARES) for one in totals],
            "gains": plan.gains(),
            "graph": lay_out(self._links),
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
