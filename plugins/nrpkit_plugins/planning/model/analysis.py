"""What can be said of any plan, whether a search found it or the user arranged it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple, TypedDict

from nrpkit.toolkit import Exact
from nrpkit_plugins.planning.model.backlog import Epic
from nrpkit_plugins.planning.model.plan import Plan


class Violation(ABC):
    """A place where a plan goes against a rule. Each rule has its own kinds, as frozen dataclasses.

    Attributes:
        rule: The name of the rule.
        binding: A search never makes one of this kind. Of the other kinds, it makes as few as it can.
        of_a_choice: It only goes against what the user has asked for. The plan could still be carried out.
    """

    rule: ClassVar[str]
    binding: ClassVar[bool] = True
    of_a_choice: ClassVar[bool] = False

    @abstractmethod
    def worded(self) -> str: ...


class Reason(ABC):
    """Why an item changes its sprint. Each rule has its own kinds. Of those that apply, the lowest `rank` is given.

    A rule that the item broke where it was ranks before one that it only makes way for.
    """

    rank: ClassVar[int]

    @abstractmethod
    def worded(self) -> str:
        """Continue a sentence that begins with the item."""


class Change(NamedTuple):
    """`was` and `to` are positions in the plan's sprints, or None for no sprint."""

    id: str
    was: int | None
    to: int | None
    reason: Reason


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The plan that the team had, with its `objective` and its `violations`, and the `changes` that lead from it."""

    plan: Plan
    objective: Fraction
    violations: tuple[Violation, ...]
    changes: tuple[Change, ...]

    @property
    def moves(self) -> list[Change]:
        """The changes of items that had a sprint."""
        return [change for change in self.changes if change.was is not None]

    @property
    def placements(self) -> list[Change]:
        return [change for change in self.changes if change.was is None]


class Step(NamedTuple):
    """With up to `further` more moves, or any number, a plan of `moves` in all wins `gain`, and none over `bound`.

    `differs` has the ids that it places otherwise, with their releases from 1, or 0 for none.
    """

    further: int | None
    moves: int
    gain: Fraction
    bound: Fraction
    differs: dict[str, int]


class EpicEnd(NamedTuple):
    """`place` is the sprint of its last story, or None unless all its stories have one."""

    epic: Epic
    place: int | None


class When(TypedDict):
    """For a chance of 50 and of 85 %: a day or a sprint's name, and the number of sprints. None is never."""

    by_50: str | None
    by_85: str | None
    releases: list[float | None]


class WithNewWork(When):
    rate: float


class DueChance(TypedDict):
    date: str
    chance: float


class BurnUp(TypedDict):
    past: list[float]
    labels: list[str]
    work: list[float]
    fan: list[list[float]]


class Forecast(TypedDict):
    """It has the shape of `forecast` in roadmap.json, which docs/formats.md describes."""

    basis: str
    short: bool
    omitted: list[str]
    backlog: When
    with_new_work: WithNewWork | None
    epics: dict[str, When]
    items: dict[str, When]
    due: dict[str, DueChance]
    burn_up: BurnUp


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """A plan's figures, violations, changes and dates.

    Attributes:
        objective: The sum of each sprint's weight × the satisfaction in it.
        capacity, load: Each team's in each sprint. "" is all teams together, and a capacity of None is no limit.
        safety: Under `confidence`, the share of each team's capacity that is used.
        begins: The sprint in which an id begins, if it runs over several.
        before: The comparison with the plan that the team had, if it had one.
        bottleneck: The team that is fullest, if there are several and not all the work fits into the first sprint.
        forecast: It needs a record of past sprints.
        notes: What was assumed.
        doubts: Warnings about the settings. They hold for any plan.
        warnings: Those about this plan.
    """

    objective: Fraction
    weights: Sequence[Exact]
    capacity: Mapping[str, Sequence[Fraction | None]]
    load: Mapping[str, Sequence[Exact]]
    carry_over: bool
    safety: Mapping[str, float]
    begins: Mapping[str, int]
    violations: tuple[Violation, ...]
    before: Comparison | None
    bottleneck: str | None
    epics: tuple[EpicEnd, ...]
    forecast: Forecast | None
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    warnings: tuple[str, ...]


def binding(violations: Iterable[Violation]) -> list[Violation]:
    """Return those for which a plan does not hold."""
    return [violation for violation in violations if violation.binding]


def unsound(violations: Iterable[Violation]) -> list[Violation]:
    """Return those for which a plan could not be carried out, whatever the user has asked for."""
    return [violation for violation in binding(violations) if not violation.of_a_choice]
