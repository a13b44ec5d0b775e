"""What a rule can do, and what it is given to explain."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import ClassVar

import numpy as np

from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import listing
from nrpkit_plugins.planning.inputs import Inputs
from nrpkit_plugins.planning.model.analysis import Reason, Violation

# A rule lists no more violations of one kind.
MOST_VIOLATIONS = 1000


class Rule:
    """A subclass is in force if it has the name of its module in this package. It overrides what it needs.

    A `Schedule` is a plan by positions: an item's place is that of its sprint, or the number of sprints for none.

    Attributes:
        name: That of its module, and the `rule` of its violations.
        precedence: Rules take their turns from the lowest up. Of two rules' costs, the earlier's are made least first.
    """

    name: ClassVar[str]
    precedence: ClassVar[int]

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.ids = inputs.instance.ids

    def constrain(self, brief: Brief) -> Brief:
        """Return what is asked of a search, with this rule's capacities, allowed places or costs."""
        return brief

    def check(self, plan: Schedule) -> Iterable[Violation]:
        return ()

    def explain(self, shift: "Shift") -> Iterable[tuple[int, Reason]]:
        """Yield the position of a changed item with each reason that this rule has for the change."""
        return ()

    def warn(self, plan: Schedule, violations: Sequence[Violation]) -> Iterable[str]:
        """Say what the user should know of a plan, given the violations of this rule."""
        return ()

    def due_dates(self) -> Mapping[str, date]:
        """Return the days by which some ids are wanted. The forecast gives the chance of each."""
        return {}

    def waits(self) -> Mapping[int, float]:
        """Return how many sprints must pass before some items can begin, for the forecast."""
        return {}


class Shift:
    """The difference between an `earlier` plan and this one. `was` and `now` have each item's place in them.

    In a `repair`, no item moves only because it is worth more elsewhere.
    """

    def __init__(self, earlier: Schedule, plan: Schedule, *, repair: bool) -> None:
        self.earlier = earlier
        self.plan = plan
        self.repair = repair
        self.was: list[int] = earlier.release.tolist()
        self.now: list[int] = plan.release.tolist()
        self.none = len(plan.brief.names)
        self.changed: list[int] = np.flatnonzero(earlier.release != plan.release).tolist()

    @cached_property
    def forward(self) -> list[int]:
        """The items that come sooner, with those that had no sprint."""
        return [item for item in self.changed if self.now[item] < self.was[item]]

    @cached_property
    def back(self) -> list[int]:
        """The items that come later, or in no sprint."""
        return [item for item in self.changed if self.now[item] > self.was[item]]

    def ids(self, items: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.plan.instance.ids[item] for item in items)


def a_few(ids: Iterable[str]) -> str:
    """Name the first of some items, as a reason does."""
    return listing(ids, 3)
