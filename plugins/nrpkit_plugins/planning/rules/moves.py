"""With `roadmap.moves`, a plan stays close to the one that the team has: by the least repair, or within a limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import IntTable, satisfaction_steps
from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.rules.rule import Rule, Shift


@dataclass(frozen=True, kw_only=True)
class TooManyMoves(Violation):
    rule = "moves"
    of_a_choice = True
    moves: int
    limit: int

    def worded(self) -> str:
        return f"the moves come to {self.moves:,}, and the limit is {self.limit:,}"


@dataclass(frozen=True)
class WasLeftOver(Reason):
    rank = 35
    sprint: str

    def worded(self) -> str:
        return f"was left over from {self.sprint}"


@dataclass(frozen=True)
class HadNoSprint(Reason):
    rank = 60

    def worded(self) -> str:
        return "had no release"


class Moves(Rule):
    """An item moves if it had a sprint, and gets another or none."""

    name = "moves"
    precedence = 90

    def constrain(self, brief: Brief) -> Brief:
        """A repair adds two last costs: the satisfaction that moves, and then the number of items."""
        moves = self.inputs.settings.moves
        if moves is not None and brief.current is None and not self.inputs.backlog.under_way:
            advice = "If the backlog has one, name its column: instance.columns.release=HEADING"
            return replace(brief, warnings=[*brief.warnings, f"roadmap.moves has no current plan to keep.\n  {advice}"])
        if moves is None or not brief.current:
            return brief
        if isinstance(moves, int):
            return replace(brief, most_moves=moves)
        moved = self.moved(brief)
        worth = satisfaction_steps(self.inputs.instance)[0].clip(0)
        return replace(brief, costs=[*brief.costs, moved * worth[:, None], moved])

    def moved(self, brief: Brief) -> IntTable:
        """Return a table with a 1 for each item and each place in which it would have moved."""
        current = np.array([[(brief.current or {}).get(id_, -1)] for id_ in self.ids])
        places = np.arange(len(brief.names) + 1)
        return ((current >= 0) & (current != places)).astype(np.int64)

    def check(self, plan: Schedule) -> Iterator[TooManyMoves]:
        limit = self.inputs.settings.moves
        moves = len(plan.moved())
        if isinstance(limit, int) and moves > limit:
            yield TooManyMoves(moves=moves, limit=limit)

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        left_over = self.inputs.backlog.left_over
        for item in shift.forward:
            if self.ids[item] in left_over:
                yield item, WasLeftOver(left_over[self.ids[item]])
            if shift.was[item] == shift.none:
                yield item, HadNoSprint()
