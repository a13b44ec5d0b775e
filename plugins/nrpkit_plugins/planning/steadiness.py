"""How a search under a time limit treats a repair, so that replanning a plan that holds moves nothing.

A search that starts from its own last answer would find a slightly better one each time, and move items for ever.
"""

import numpy as np

from nrpkit.plugin import Horizon
from nrpkit.toolkit import BoolTable, FloatTable

# The share of the time left that a cost may take. In a repair, the satisfaction that moves is the hardest.
_COST_SHARE = 0.2
_HARDEST_COST_SHARE = 0.7
# A plan without moves is given up if a cost falls by this share, or for any proven gain among so few items.
_CLEAR_GAIN = 0.2
_FEW_NODES = 12


class Steadiness:
    """The `Preferences` that our planners search with. Costs are numbered from 0."""

    def __init__(self, horizon: Horizon) -> None:
        costs = horizon.costs
        # The rule on moves ends a repair's costs with the satisfaction that moves, and then the moves.
        self.prefers_no_moves = bool(costs) and horizon.moves is not None and np.array_equal(costs[-1], horizon.moves)
        self._before_the_repair = len(costs) - 2 if self.prefers_no_moves else len(costs)

    def time_share(self, cost: int) -> float:
        hardest = self.prefers_no_moves and cost == self._before_the_repair
        return _HARDEST_COST_SHARE if hardest else _COST_SHARE

    def leaves_no_easy_gain(self, cost: int) -> bool:
        """The next replan would find such a gain for started work or a due date at once, and move items for it."""
        return cost < self._before_the_repair

    def is_worth_moves(self, *, before: int, after: int, proven: bool, gain: FloatTable, allowed: BoolTable) -> bool:
        """A proven gain is, unless the cost grows sprint by sprint and many items bear it."""
        if after <= (1 - _CLEAR_GAIN) * before:
            return True
        gradual = (np.count_nonzero(np.diff(gain), axis=1) > 1).any()
        involved = gain.any(axis=1) | (allowed.sum(axis=1) > 1)
        slight = gradual and np.count_nonzero(involved) > _FEW_NODES
        return proven and not slight
