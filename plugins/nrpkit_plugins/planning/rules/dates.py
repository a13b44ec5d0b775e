"""Items keep the start and due dates that the file gives them. A date that cannot be kept is a warning."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import Exact, listing
from nrpkit_plugins.planning.history.calendar import calendar_notes
from nrpkit_plugins.planning.inputs import Inputs
from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.model.situation import Sprint
from nrpkit_plugins.planning.rules.rule import Rule, Shift
from nrpkit_plugins.planning.rules.value import cost_weights

_MOST_LINES = 10


@dataclass(frozen=True)
class Early(Violation):
    rule = "dates"
    binding = False
    id: str
    not_before: date

    def worded(self) -> str:
        return f"{self.id} cannot begin before {self.not_before}"


@dataclass(frozen=True)
class Late(Violation):
    """The item is in a `sprint` that ends after it is due, or in none."""

    rule = "dates"
    binding = False
    id: str
    due: date
    sprint: Sprint | None

    def worded(self) -> str:
        if self.sprint is None or self.sprint.days is None:
            return f"{self.id} is due by {self.due}, and is left out"
        return f"{self.id} is due by {self.due}, and {self.sprint.name} ends on {self.sprint.days[1]}"


@dataclass(frozen=True)
class MustWait(Reason):
    rank = 20
    not_before: date

    def worded(self) -> str:
        return f"cannot begin before {self.not_before}"


@dataclass(frozen=True)
class IsDue(Reason):
    rank = 20
    due: date

    def worded(self) -> str:
        return f"is due by {self.due}"


class Dates(Rule):
    """Without a calendar, it asks for nothing. An item that has been started has no start date any more."""

    name = "dates"
    precedence = 60

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        self._calendar = inputs.situation.calendar
        # The days by position, and the last and the first sprint that keep to them.
        self._due: dict[int, date] = {}
        self._not_before: dict[int, date] = {}
        self._last: dict[int, int] = {}
        self._first: dict[int, int] = {}
        if self._calendar is None:
            return
        for at, item in enumerate(inputs.backlog.planned):
            if item.due:
                self._due[at] = item.due
                self._last[at] = self._calendar.last_by(item.due)
            if item.not_before and at not in inputs.started:
                self._not_before[at] = item.not_before
                self._first[at] = self._calendar.sprint_of(item.not_before)

    def constrain(self, brief: Brief) -> Brief:
        """Begin the fewest items too early. Then let the least satisfaction be late, and by as little as can be."""
        inputs = self.inputs
        count = len(brief.names)
        early = np.zeros((len(self.ids), count + 1), np.int64)
        for item, first in self._first.items():
            begun = np.arange(count) if brief.begin is None else brief.begin[item]
            early[item, :-1] = begun < first
        sprints_late = np.zeros_like(early)
        for item, last in self._last.items():
            sprints_late[item] = (np.arange(count + 1) - max(last, -1)).clip(0)

        weight = cost_weights(inputs.instance, sprints_late[:, -1] > 0)
        costs = [cost for cost in (early, weight * (sprints_late > 0), weight * sprints_late) if cost.any()]
        notes = calendar_notes(inputs.backlog, inputs.settings, inputs.situation)
        return replace(brief, costs=[*brief.costs, *costs], notes=[*brief.notes, *notes])

    def check(self, plan: Schedule) -> Iterator[Violation]:
        none = len(plan.brief.names)
        for item, first in self._first.items():
            if plan.begun[item] < min(first, none):
                yield Early(self.ids[item], self._not_before[item])
        for item, last in self._last.items():
            place = int(plan.release[item])
            if place > min(last, none - 1):
                yield Late(self.ids[item], self._due[item], self.inputs.sprints[place] if place < none else None)

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        for item in shift.back:
            if item in self._first and shift.was[item] < self._first[item]:
                yield item, MustWait(self._not_before[item])
        for item in shift.forward:
            if item in self._last and shift.was[item] > self._last[item]:
                yield item, IsDue(self._due[item])

    def due_dates(self) -> Mapping[str, date]:
        return {self.ids[item]: day for item, day in self._due.items()}

    def waits(self) -> Mapping[int, float]:
        calendar = self._calendar
        if calendar is None:
            return {}
        return {item: calendar.sprints_until(day - timedelta(1)) for item, day in self._not_before.items()}

    def warn(self, plan: Schedule, violations: Sequence[Violation]) -> Iterator[str]:
        if self._calendar is None and any(item.due or item.not_before for item in self.inputs.backlog.planned):
            advice = "To keep to them: roadmap.start=2027-02-01 roadmap.length=2w"
            yield f"The file has start or due dates, but does not tell the releases' days.\n  {advice}"

        none = len(plan.brief.names)
        beyond = [item for item, first in self._first.items() if first >= none and plan.release[item] == none]
        if ids := listing(self.ids[item] for item in beyond):
            yield f"These are left out, since their start dates come after the last release: {ids}."
        if ids := listing(early.id for early in violations if isinstance(early, Early)):
            yield f"These begin before their start dates, for a pin or the limit on moves: {ids}."

        missed = sorted((late for late in violations if isinstance(late, Late)), key=lambda late: late.due)
        if missed:
            lines = [f"{_lateness(late)} {self._remedy(plan, late)}" for late in missed[:_MOST_LINES]]
            if rest := listing(late.id for late in missed[_MOST_LINES:]):
                lines.append(f"And: {rest}.")
            yield "\n  ".join(["Not every due date can be met.", *lines])

    def _remedy(self, plan: Schedule, late: Late) -> str:
        """Say what would have to give for an item to be on time."""
        brief = plan.brief
        item = self.inputs.neighbours.links.index[late.id]
        last = self._last[item]
        if last < 0:
            return "No release ends by then."
        if last >= len(brief.names):
            return "There is time for it in a later release: raise roadmap.releases."

        wanted = [item]
        for one in wanted:
            wanted += [needed for needed in self.inputs.neighbours.needs[one] if needed not in wanted]
        for one in wanted:
            if not brief.allowed[one, : last + 1].any():
                return f"{self.ids[one]} is {brief.reasons.get(one, brief.words['reason'])}."
            if self._first.get(one, 0) > last:
                return f"{self.ids[one]} cannot begin before {self._not_before[one]}."

        for team, efforts in brief.efforts.items():
            rooms = brief.capacity[team][: last + 1]
            spare = sum(filter(None, rooms)) - sum(plan.load[team][: last + 1])
            shortfall = sum(efforts[one] for one in wanted if plan.release[one] > last) - spare
            if shortfall > 0 and None not in rooms:
                others = [one for one in self._least_urgent(plan, last) if efforts[one] and one not in wanted]
                return self._shortfall(team, shortfall, others)
        return "There is room by then, but not in one piece, or not within the other rules."

    def _least_urgent(self, plan: Schedule, last: int) -> list[int]:
        """Return the items up to a sprint: first those that are neither started nor due by then, by their worth."""
        by_worth = np.argsort(self.inputs.instance.satisfactions, kind="stable").tolist()
        items = [item for item in by_worth if plan.release[item] <= last]
        return sorted(items, key=lambda item: (item in self.inputs.started, self._last.get(item, last + 1) <= last))

    def _shortfall(self, team: str, shortfall: Exact, others: Sequence[int]) -> str:
        whose = f" for {team}" if team else ""
        more = f"It would take {self.inputs.instance.unit.show(shortfall)} more{whose} by then"
        freed: Exact = 0
        for count, item in enumerate(others, 1):
            freed += self.inputs.efforts[team][item]
            if freed >= shortfall:
                return f"{more}, or putting off {listing((self.ids[one] for one in others[:count]), 5)}."
        return f"{more}."


def _lateness(late: Late) -> str:
    if late.sprint is None or late.sprint.days is None:
        return f"{late.worded()}."
    days = (late.sprint.days[1] - late.due).days
    return f"{late.id} is due by {late.due}, and {late.sprint.name} ends {days:,} day{'s' * (days != 1)} later."
