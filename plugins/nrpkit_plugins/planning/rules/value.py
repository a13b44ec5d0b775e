"""Within the other rules, the more valuable work comes sooner. The rank settles ties."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Brief
from nrpkit.toolkit import Bools, Exact, Ints, IntTable, exact, satisfaction_steps
from nrpkit_plugins.planning.model.analysis import Reason
from nrpkit_plugins.planning.rules.rule import Rule, Shift

# An item's weight in a cost is kept to so many binary digits, so that the sums fit.
_DIGITS = 32


@dataclass(frozen=True)
class IsHarmful(Reason):
    rank = 90

    def worded(self) -> str:
        return "is worth less than nothing"


@dataclass(frozen=True)
class IsWorthMore(Reason):
    rank = 100
    sprint: str

    def worded(self) -> str:
        return f"is worth more in {self.sprint}"


@dataclass(frozen=True)
class MakesWay(Reason):
    rank = 100

    def worded(self) -> str:
        return "makes room for other work"


class Value(Rule):
    """It has a reason for every change, which is given if no other rule has one."""

    name = "value"
    precedence = 80

    def constrain(self, brief: Brief) -> Brief:
        return replace(brief, weights=self._sprint_weights(), order=self._order())

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        satisfactions = self.inputs.instance.satisfactions
        for item in shift.forward:
            yield item, MakesWay() if shift.repair else IsWorthMore(shift.plan.brief.names[shift.now[item]])
        for item in shift.back:
            yield item, IsHarmful() if satisfactions[item] < 0 else MakesWay()

    def _sprint_weights(self) -> list[Exact]:
        given = self.inputs.settings.weights
        usual = range(len(self.inputs.sprints), 0, -1)
        weights = [exact(weight, "A weight in roadmap.weights") for weight in given or usual]
        if weights[-1] < 0 or any(later > earlier for earlier, later in pairwise(weights)):
            raise NrpkitError(f"roadmap.weights must never rise and never be negative, unlike {given}.")
        return weights

    def _order(self) -> Ints | None:
        """Without a rank, the rows settle ties. That takes time, so it is done only where a plan is to stay steady."""
        inputs = self.inputs
        steady = inputs.open_ended or inputs.settings.moves is not None or inputs.tracker_plan is not None
        if not (inputs.backlog.rank or steady):
            return None
        position = inputs.neighbours.links.index
        return np.array([position[id_] for id_ in dict.fromkeys([*inputs.backlog.rank, *self.ids])])


def cost_weights(instance: Instance, marked: Bools) -> IntTable:
    """Return a column by which some items count in a cost: by their satisfaction, and then by their number."""
    worth = satisfaction_steps(instance)[0].clip(0) * marked
    worth >>= max(0, int(worth.max()).bit_length() - _DIGITS)
    return ((marked.sum() + 1) * worth + marked)[:, None]
