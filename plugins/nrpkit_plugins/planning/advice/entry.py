"""The front beyond the limit, and the budget at which each requirement gets in."""

import numpy as np

from nrpkit import Front, Instance, Result, solve
from nrpkit.toolkit import Floats
from nrpkit_plugins.planning.advice.limits import keys_within

_ROWS_AT_ONCE = 2000
# Up to this many requirements, it is cheap to solve for the whole range of effort.
_MOST_FOR_WHOLE_RANGE = 1000
# Up to this many, it is cheap to go a fifth past the limit.
_MOST_FOR_NEARBY = 6000


def wider_front(instance: Instance, result: Result, seconds: float) -> Front:
    """Return the front up to a higher limit where that is cheap, and else the result's own."""
    total = float(instance.efforts.sum())
    limit = result.effort_limit
    if (result.status == "optimal" and limit >= total) or len(instance) > _MOST_FOR_NEARBY:
        return result.front

    if len(instance) <= _MOST_FOR_WHOLE_RANGE:
        further = total
    else:
        further = max(1.2 * limit, limit + float(instance.efforts.max()))
    keys = keys_within(result, max(further, limit))
    return solve(instance, **keys, time_limit=seconds, metrics=[], exact={"branchings": 0}).front


def entry_budgets(front: Front, above: float = -1) -> Floats:
    """Return, for each requirement, the effort of the cheapest release above some effort that holds it, or NaN."""
    budgets = np.full(len(front.ids), np.nan)
    start = int(np.searchsorted(front.effort, above, "right"))
    for first in range(start, len(front), _ROWS_AT_ONCE):
        held = np.unpackbits(front.packed[first : first + _ROWS_AT_ONCE], axis=1, count=len(front.ids)).view(bool)
        new = np.isnan(budgets) & held.any(axis=0)
        budgets[new] = front.effort[first + held[:, new].argmax(axis=0)]
    return budgets
