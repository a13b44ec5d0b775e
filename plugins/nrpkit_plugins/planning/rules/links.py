"""An item comes after what it requires, with what it goes with, and never with what it excludes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import IntTable
from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.rules.rule import MOST_VIOLATIONS, Rule, Shift, a_few

_Fault = Literal["lacking", "early", "apart", "both"]
_FAULTS: dict[_Fault, str] = {
    "lacking": "{} is planned without {}, which it requires",
    "early": "{} does not come after {}, which it requires",
    "apart": "{} and {} go together but are apart",
    "both": "{} and {} exclude each other but are both planned",
}
_Fate = Literal["moved", "unplanned", "later"]
_FATES: dict[_Fate, str] = {"moved": "moved", "unplanned": "is not planned", "later": "comes later"}


@dataclass(frozen=True)
class BrokenLink(Violation):
    rule = "links"
    fault: _Fault
    first: str
    second: str

    def worded(self) -> str:
        return _FAULTS[self.fault].format(self.first, self.second)


@dataclass(frozen=True)
class NeededBy(Reason):
    rank = 50
    ids: tuple[str, ...]

    def worded(self) -> str:
        return f"{a_few(self.ids)} {'needs' if len(self.ids) == 1 else 'need'} it"


@dataclass(frozen=True)
class Needs(Reason):
    rank = 50
    id: str
    fate: _Fate

    def worded(self) -> str:
        return f"needs {self.id}, which {_FATES[self.fate]}"


@dataclass(frozen=True)
class Excludes(Reason):
    rank = 52
    ids: tuple[str, ...]

    def worded(self) -> str:
        return f"excludes {a_few(self.ids)}"


@dataclass(frozen=True)
class GoesWith(Reason):
    rank = 55
    ids: tuple[str, ...]

    def worded(self) -> str:
        return f"goes with {a_few(self.ids)}"


class LeavesWith(GoesWith):
    """The partners were in the item's own sprint, so an overload there says more."""

    rank = 75


class Links(Rule):
    """The links themselves are part of the instance. With `roadmap.strict`, a prerequisite ends a sprint earlier."""

    name = "links"
    precedence = 20

    def constrain(self, brief: Brief) -> Brief:
        return replace(brief, strict=self.inputs.settings.strict, words={**brief.words, "strict": "roadmap.strict"})

    def check(self, plan: Schedule) -> Iterator[BrokenLink]:
        links = self.inputs.neighbours.links
        place = plan.release
        planned = place < len(plan.brief.names)
        dependent, needed = links.requires.T
        latest = plan.begun[dependent]
        if (group := plan.brief.group) is not None:
            # Items that run over several sprints as one need only end together.
            latest = np.where(group[dependent] == group[needed], place[dependent], latest)
        too_late = place[needed] + plan.brief.strict > latest

        broken: dict[_Fault, IntTable] = {
            "lacking": links.requires[planned[dependent] & ~planned[needed]],
            "early": links.requires[planned[dependent] & planned[needed] & too_late],
            "apart": links.together[place[links.together[:, 0]] != place[links.together[:, 1]]],
            "both": links.excludes[planned[links.excludes].all(axis=1)],
        }
        for fault, pairs in broken.items():
            for first, second in pairs[:MOST_VIOLATIONS].tolist():
                yield BrokenLink(fault, self.ids[first], self.ids[second])

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        for item in shift.forward:
            yield from ((item, reason) for reason in self._sooner(item, shift))
        for item in shift.back:
            yield from ((item, reason) for reason in self._later(item, shift))

    def _sooner(self, item: int, shift: Shift) -> Iterator[Reason]:
        neighbours = self.inputs.neighbours
        # This is where a dependent could have begun, had the item stayed.
        earliest = shift.was[item] + shift.plan.brief.strict
        dependents = (other for other in neighbours.needed_by[item] if shift.now[other] < shift.none)
        if waiting := [other for other in dependents if shift.plan.begun[other] < earliest]:
            yield NeededBy(shift.ids(waiting))
        if partners := neighbours.partners[item]:
            yield GoesWith(shift.ids(partners))

    def _later(self, item: int, shift: Shift) -> Iterator[Reason]:
        neighbours = self.inputs.neighbours
        partners = neighbours.partners[item]
        begun = int(shift.earlier.begun[item])
        for needed in neighbours.needs[item]:
            if shift.now[needed] + shift.plan.brief.strict > begun and needed not in partners:
                yield Needs(self.ids[needed], _fate(needed, shift))
        if rivals := [other for other in neighbours.rivals[item] if shift.now[other] < shift.none]:
            yield Excludes(shift.ids(rivals))
        if elsewhere := [other for other in partners if shift.was[other] != shift.was[item]]:
            yield GoesWith(shift.ids(elsewhere))
        if partners:
            yield LeavesWith(shift.ids(partners))


def _fate(item: int, shift: Shift) -> _Fate:
    if shift.was[item] < shift.now[item]:
        return "moved"
    return "unplanned" if shift.now[item] == shift.none else "later"
