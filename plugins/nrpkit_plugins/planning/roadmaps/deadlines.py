"""The backlog's own start and due dates. They come before value, and one that cannot be met is a warning."""

from datetime import date, timedelta

import numpy as np

from nrpkit import Instance
from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import IntTable, listing, neighbours
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.roadmaps.calendar import Calendar
from nrpkit_plugins.planning.roadmaps.started import started_ids, weights

_MOST_LINES = 10


class Deadlines:
    """`due` and `not_before` have the days by position, and `last` and `first` the releases that meet them."""

    def __init__(self, instance: Instance, calendar: Calendar | None) -> None:
        self._instance, self._calendar, facts = instance, calendar, instance.facts
        self.due, self.not_before = (
            {at: date.fromisoformat(days[id_]) for at, id_ in enumerate(instance.ids) if id_ in days and calendar}
            for days in (facts.get("due", {}), facts.get("not_before", {}))
        )
        self.last, self.first = dict[int, int](), dict[int, int]()
        if calendar:
            started = set(started_ids(instance))
            self.last = {at: calendar.last_by(day) for at, day in self.due.items()}
            waiting = (at for at in self.not_before if instance.ids[at] not in started)
            self.first = {at: first for at in waiting if (first := calendar.release_of(self.not_before[at])) > 0}

    def waits(self) -> dict[int, float]:
        """Return how many releases pass before each item with a start date can begin."""
        started, ids = set(started_ids(self._instance)), self._instance.ids
        eves = {at: day - timedelta(1) for at, day in self.not_before.items() if ids[at] not in started}
        return {at: self._calendar.releases_until(eve) for at, eve in eves.items()} if self._calendar else {}

    def costs(self, brief: Brief) -> list[IntTable]:
        """Begin the fewest items too early; let the least satisfaction be late; and that by as little as can be."""
        size, count = len(self._instance), len(brief.names)
        early, late = np.zeros((2, size, count + 1), np.int64)
        for at, first in self.first.items():
            early[at, :-1] = (np.arange(count) if brief.begin is None else brief.begin[at]) < first
        for at, last in self.last.items():
            late[at] = (np.arange(count + 1) - max(last, -1)).clip(0)
        weight = weights(self._instance, late[:, -1] > 0)
        return [table for table in (early, weight * (late > 0), weight * late) if table.any()]

    def reason(self, item: int, was: int, now: int) -> str:
        """Say which date an item could not keep where it was, if any."""
        if was < self.first.get(item, 0) and was < now:
            return f"cannot begin before {self.not_before[item]}"
        return f"is due by {self.due[item]}" if now < was > self.last.get(item, was) else ""

    def warnings(self, plan: Schedule) -> list[str]:
        ids, none, facts = self._instance.ids, len(plan.brief.names), self._instance.facts
        if (calendar := self._calendar) is None:
            advice = "To keep to them: roadmap.start=2027-02-01 roadmap.length=2w"
            dated = facts.get("due") or facts.get("not_before")
            return (
                [f"The file has start or due dates, but does not tell the releases' days.\n  {advice}"] if dated else []
            )
        warnings = []
        if beyond := listing(ids[at] for at, first in self.first.items() if first >= none == plan.release[at]):
            warnings.append(f"These are left out, since their start dates come after the last release: {beyond}.")
        if early := listing(ids[at] for at, first in self.first.items() if plan.begun[at] < min(first, none)):
            warnings.append(f"These begin before their start dates, for a pin or the limit on moves: {early}.")
        if late := [
            at for at in sorted(self.due, key=self.due.__getitem__) if plan.release[at] > min(self.last[at], none - 1)
        ]:
            needs = neighbours(RequirementLinks(self._instance).requires, len(ids))
            lines = [
                f"{self._lateness(plan, at, calendar)} {self._remedy(plan, at, needs)}" for at in late[:_MOST_LINES]
            ]
            lines += [f"And: {listing(ids[at] for at in late[_MOST_LINES:])}."] * (len(late) > _MOST_LINES)
            warnings.append("\n  ".join(["Not every due date can be met.", *lines]))
        return warnings

    def _lateness(self, plan: Schedule, item: int, calendar: Calendar) -> str:
        said, release = f"{self._instance.ids[item]} is due by {self.due[item]}", int(plan.release[item])
        if release == len(plan.brief.names):
            return f"{said}, and is left out."
        days = (calendar.last_day(release) - self.due[item]).days
        return f"{said}, and {plan.brief.names[release]} ends {days:,} day{'s' * (days != 1)} later."

    def _remedy(self, plan: Schedule, item: int, needs: list[list[int]]) -> str:
        """Say what would have to give: the least valuable work that makes room for the item and what it needs."""
        brief, ids, last = plan.brief, self._instance.ids, min(self.last[item], len(plan.brief.names) - 1)
        if last < 0:
            return "No release ends by then."
        if last < self.last[item]:
            return "There is time for it in a later release: raise roadmap.releases."
        wanted = [item]
        for one in wanted:
            wanted += [needed for needed in needs[one] if needed not in wanted]
        for one in wanted:
            if not brief.allowed[one, : last + 1].any():
                return f"{ids[one]} is {brief.reasons.get(one, brief.words['reason'])}."
            if self.first.get(one, 0) > last:
                return f"{ids[one]} cannot begin before {self.not_before[one]}."
        others = [
            one for one in np.argsort(self._instance.satisfactions, kind="stable").tolist() if plan.release[one] <= last
        ]
        started = set(started_ids(self._instance))
        others.sort(key=lambda one: (ids[one] in started, self.last.get(one, last + 1) <= last))
        for team, efforts in brief.efforts.items():
            if None in (rooms := brief.capacity[team][: last + 1]):
                continue
            spare = sum(filter(None, rooms)) - sum(plan.load[team][: last + 1])
            if (short := sum(efforts[one] for one in wanted if plan.release[one] > last) - spare) > 0:
                said, giving = (
                    f"It would take {self._instance.unit.show(short)} more{team and f' for {team}'} by then",
                    [],
                )
                for one in (one for one in others if efforts[one] and one not in wanted):
                    giving.append(ids[one])
                    if (short := short - efforts[one]) <= 0:
                        return f"{said}, or putting off {listing(giving, 5)}."
                return f"{said}."
        return "There is room by then, but not in one piece, or not within the other rules."
