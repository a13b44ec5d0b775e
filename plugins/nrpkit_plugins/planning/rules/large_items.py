"""With `roadmap.span`, an item that is larger than any sprint runs over several."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from nrpkit.plugin import Brief
from nrpkit.toolkit import Exact, Ints
from nrpkit_plugins.planning.inputs import may_span
from nrpkit_plugins.planning.model.analysis import Reason
from nrpkit_plugins.planning.rules.rule import Rule, Shift


@dataclass(frozen=True)
class RunsFrom(Reason):
    rank = 65
    sprint: str

    def worded(self) -> str:
        return f"is larger than a release, and runs from {self.sprint}"


class LargeItems(Rule):
    """It spreads an item's load, which the rule on capacity then checks."""

    name = "large_items"
    precedence = 40

    def constrain(self, brief: Brief) -> Brief:
        spanning = may_span(self.inputs.settings)
        way_out = "releases" if spanning else "roadmap.span=true or roadmap.carry_over=true"
        brief = replace(brief, words={**brief.words, "larger": way_out})
        return self._with_spans(brief) if spanning else brief

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        for item in shift.back:
            if (begun := shift.plan.begun[item]) < shift.now[item]:
                yield item, RunsFrom(shift.plan.brief.names[begun])

    def _with_spans(self, brief: Brief) -> Brief:
        """Let each large item take the fewest sprints that could hold it. Items that go together count as one."""
        group_of = self.inputs.neighbours.links.groups
        efforts = {team: _by_group(group_of, own) for team, own in brief.efforts.items()}
        large = set()
        for team, row in self.inputs.capacity.items():
            largest = max(math.inf if room is None else room for room in row)
            large |= {group for group, effort in enumerate(efforts[team]) if effort > largest}
        if not large:
            return brief

        # For each group and each sprint in which it may end: the sprint in which it must then begin.
        begin = np.tile(np.arange(len(brief.names)), (int(group_of.max()) + 1, 1))
        for team, own in efforts.items():
            rooms = (sum(own) if room is None else room for room in brief.capacity[team])
            room_before = np.array([0, *accumulate(rooms)], object)
            for group in large:
                if own[group]:
                    latest = np.searchsorted(room_before, room_before[1:] - own[group], "right") - 1
                    begin[group] = np.minimum(begin[group], latest.clip(0))
        return replace(brief, begin=begin[group_of], group=group_of)


def _by_group(group_of: Ints, efforts: Sequence[Exact]) -> list[Exact]:
    sums: list[Exact] = [0] * (int(group_of.max()) + 1)
    for group, effort in zip(group_of.tolist(), efforts, strict=True):
        sums[group] += effort
    return sums
