"""With `roadmap.started=first`, work that has been started comes before all other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import listing
from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.rules.rule import Rule, Shift
from nrpkit_plugins.planning.rules.value import cost_weights


@dataclass(frozen=True)
class PutOff(Violation):
    rule = "started"
    binding = False
    id: str

    def worded(self) -> str:
        return f"{self.id} has been started, and is put off"


@dataclass(frozen=True)
class IsStarted(Reason):
    rank = 30

    def worded(self) -> str:
        return "has been started"


class Started(Rule):
    name = "started"
    precedence = 50

    @property
    def _comes_first(self) -> bool:
        return self.inputs.settings.started == "first"

    def constrain(self, brief: Brief) -> Brief:
        """First put off the least started work beyond its current sprint. Then bring all of it as early as can be."""
        if not self._comes_first:
            return brief
        none = len(brief.names)
        places = np.arange(none + 1)
        current = np.array([(brief.current or {}).get(id_, none) for id_ in self.ids])
        started = np.array([item in self.inputs.started for item in range(len(self.ids))])
        weight = cost_weights(self.inputs.instance, started)
        put_off = weight * (places > current[:, None])
        delay = weight * places
        return replace(brief, costs=[*brief.costs, *(cost for cost in (put_off, delay) if cost.any())])

    def check(self, plan: Schedule) -> Iterator[PutOff]:
        current = plan.brief.current or {}
        for item in sorted(self.inputs.started):
            expected = 0 if self._comes_first else current.get(self.ids[item], 0)
            if plan.begun[item] > expected:
                yield PutOff(self.ids[item])

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        return ((item, IsStarted()) for item in shift.forward if item in self.inputs.started)

    def warn(self, plan: Schedule, violations: Sequence[Violation]) -> Iterator[str]:
        ids = listing(violation.id for violation in violations if isinstance(violation, PutOff))
        if ids and self._comes_first:
            first = plan.brief.names[0]
            yield f"Not all of the started work fits into {first}, with what it needs. These must wait: {ids}."
        elif ids:
            yield f"These have been started, and are put off: {ids}.\n  To plan them first: roadmap.started=first"
