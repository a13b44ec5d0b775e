"""No team has more work in a sprint than it can take."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate

from nrpkit import Unit
from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import Exact
from nrpkit_plugins.planning.inputs.capacity import NO_TEAM
from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.model.backlog import ByTeam
from nrpkit_plugins.planning.rules.rule import Rule, Shift, a_few


@dataclass(frozen=True, kw_only=True)
class Overload(Violation):
    rule = "capacity"
    team: str
    place: int
    sprint: str
    excess: Exact
    unit: Unit

    def worded(self) -> str:
        where = f"{self.team} in {self.sprint}" if self.team else self.sprint
        return f"{where} is {self.unit.show(self.excess)} over capacity"


@dataclass(frozen=True)
class Relieves(Reason):
    rank = 70
    overload: Overload

    def worded(self) -> str:
        over = self.overload
        whose = f" for {over.team}" if over.team else ""
        return f"{over.sprint} is {over.unit.show(over.excess)} over{whose}"


@dataclass(frozen=True)
class MakesRoom(Reason):
    rank = 80
    ids: tuple[str, ...]

    def worded(self) -> str:
        return f"makes room for {a_few(self.ids)}"


class Capacity(Rule):
    name = "capacity"
    precedence = 10

    def constrain(self, brief: Brief) -> Brief:
        """What has been finished in a sprint already counts against it."""
        inputs = self.inputs
        left = {team: list(row) for team, row in inputs.capacity.items()}
        notes = list(brief.notes)
        for place, sprint in enumerate(inputs.sprints):
            if sprint.finished is None:
                continue
            for team, row in left.items():
                if (room := row[place]) is not None:
                    row[place] = max(Fraction(0), room - _share(team, sprint.finished))
            amount = inputs.instance.unit.show(sum(sprint.finished.values()))
            notes.append(f"What has been finished in {sprint.name} counts against its capacity: {amount}.")
        carry_over = inputs.settings.carry_over
        return replace(brief, efforts=inputs.efforts, capacity=left, carry_over=carry_over, notes=notes)

    def check(self, plan: Schedule) -> Iterator[Overload]:
        brief = plan.brief
        for team, load in plan.load.items():
            # A sprint without a limit has room for all the team's work.
            rooms = [sum(load) if room is None else room for room in brief.capacity[team]]
            excesses = [used - room for used, room in zip(load, rooms, strict=True)]
            for place, excess in enumerate(accumulate(excesses) if brief.carry_over else excesses):
                if excess > 0:
                    sprint = brief.names[place]
                    yield Overload(team=team, place=place, sprint=sprint, excess=excess, unit=plan.instance.unit)

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        yield from self._relieving(shift)
        yield from self._making_room(shift)

    def _relieving(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        """Outside a repair, only the least valuable items that cure an overload are said to move for it."""
        satisfactions = self.inputs.instance.satisfactions.tolist()
        by_worth = sorted(shift.changed, key=satisfactions.__getitem__)
        for overload in self.check(shift.earlier):
            efforts = self.inputs.efforts[overload.team]
            relieved: Exact = 0
            for item in by_worth:
                if shift.was[item] == overload.place and efforts[item]:
                    if shift.repair or relieved < overload.excess:
                        yield item, Relieves(overload)
                    relieved += efforts[item]

    def _making_room(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        arrivals: list[list[int]] = [[] for _ in range(shift.none + 1)]
        for item in shift.changed:
            if not shift.repair or self._has_a_claim(item, shift):
                for place in range(shift.plan.begun[item], shift.now[item] + 1):
                    arrivals[place].append(item)

        for item in shift.changed if shift.repair else shift.back:
            if shift.was[item] == shift.none:
                continue
            own_teams = [efforts for efforts in self.inputs.efforts.values() if efforts[item]]
            others = (other for other in arrivals[shift.was[item]] if other != item)
            if rivals := [other for other in others if any(efforts[other] for efforts in own_teams)]:
                yield item, MakesRoom(shift.ids(rivals))

    def _has_a_claim(self, item: int, shift: Shift) -> bool:
        """In a repair, an item that only fills a gap pushes nothing out."""
        inputs = self.inputs
        due = inputs.situation.calendar is not None and inputs.backlog.planned[item].due is not None
        urgent = due or item in inputs.started or item in shift.plan.brief.reasons
        linked = bool(inputs.neighbours.needed_by[item] or inputs.neighbours.partners[item])
        return urgent or linked or shift.was[item] < shift.none


def _share(team: str, amounts: ByTeam) -> Exact:
    """Return what falls under a capacity's team, of some amounts by the backlog's teams."""
    return sum(amount for name, amount in amounts.items() if team.casefold() in ("", (name or NO_TEAM).casefold()))
