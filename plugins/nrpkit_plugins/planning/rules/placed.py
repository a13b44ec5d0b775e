"""Items go where the user has put them: by pins, and by `roadmap.fix`, `due`, `after` and `hold`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import Bools, Ints, folded, positions
from nrpkit_plugins.planning.history.calendar import day_in
from nrpkit_plugins.planning.inputs import Inputs
from nrpkit_plugins.planning.inputs.naming import entries, find_sprint
from nrpkit_plugins.planning.model.analysis import Reason, Violation
from nrpkit_plugins.planning.model.settings import ReleasesById
from nrpkit_plugins.planning.reader.dates import readings
from nrpkit_plugins.planning.rules.rule import MOST_VIOLATIONS, Rule, Shift

_Kind = Literal["include", "exclude", "fix", "due", "after", "hold"]
_WORDS: dict[_Kind, str] = {
    "include": "pinned in",
    "exclude": "pinned out",
    "fix": "fixed to {}",
    "due": "due by {}",
    "after": "kept back until {}",
    "hold": "held in {}",
}


class Restriction(NamedTuple):
    """`kind` is the key that asks for it, and `when` the day or the sprint that the key names."""

    kind: _Kind
    when: date | str = ""


def _worded(restrictions: Sequence[Restriction]) -> str:
    """An item without a restriction of its own is only kept out of the sprints that are held."""
    return " and ".join(_WORDS[kind].format(when) for kind, when in restrictions) or "out of the held release"


@dataclass(frozen=True)
class Misplaced(Violation):
    rule = "placed"
    of_a_choice = True
    id: str
    restrictions: tuple[Restriction, ...]

    def worded(self) -> str:
        return f"{self.id} should be {_worded(self.restrictions)}"


@dataclass(frozen=True)
class WasMisplaced(Reason):
    rank = 10
    restrictions: tuple[Restriction, ...]

    def worded(self) -> str:
        return f"is {_worded(self.restrictions)}"


class IsAskedFor(WasMisplaced):
    """The item had no sprint. If it has been started or was left over, that says more."""

    rank = 40


class Placed(Rule):
    name = "placed"
    precedence = 30

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs)
        self._places = np.arange(len(inputs.sprints) + 1)
        self._allowed = np.ones((len(self.ids), len(self._places)), bool)
        self._restrictions: dict[int, tuple[Restriction, ...]] = {}
        self._due: dict[str, date] = {}

        settings = inputs.settings
        in_a_sprint = self._places < len(inputs.sprints)
        self._restrict(positions(inputs.instance, inputs.include, "include"), in_a_sprint, Restriction("include"))
        self._restrict(positions(inputs.instance, inputs.exclude, "exclude"), ~in_a_sprint, Restriction("exclude"))
        self._schedule("fix", settings.fix, np.equal)
        self._schedule("due", settings.due, np.less_equal)
        self._schedule("after", settings.after, np.greater_equal)
        for sprint in settings.hold or ():
            self._hold(sprint)

    def constrain(self, brief: Brief) -> Brief:
        reasons = {item: _worded(own) for item, own in self._restrictions.items()}
        words = {
            "restricted": "fixed, due, held or pinned",
            "reason": _worded(()),
            "hint": ". A held release takes no other item" if self.inputs.settings.hold else "",
        }
        allowed = brief.allowed & self._allowed
        return replace(brief, allowed=allowed, reasons={**brief.reasons, **reasons}, words={**brief.words, **words})

    def check(self, plan: Schedule) -> Iterator[Misplaced]:
        for item in np.flatnonzero(self._misplaced(plan))[:MOST_VIOLATIONS].tolist():
            yield Misplaced(self.ids[item], self._restrictions.get(item, ()))

    def explain(self, shift: Shift) -> Iterator[tuple[int, Reason]]:
        misplaced = self._misplaced(shift.earlier)
        for item in shift.changed:
            own = self._restrictions.get(item, ())
            had_a_sprint = shift.was[item] < shift.none
            if had_a_sprint and misplaced[item]:
                yield item, WasMisplaced(own)
            elif own and not had_a_sprint:
                yield item, IsAskedFor(own)

    def due_dates(self) -> Mapping[str, date]:
        return self._due

    def _misplaced(self, plan: Schedule) -> Bools:
        # A plan may have fewer sprints than the table, whose last column is none.
        columns = np.where(plan.release < len(plan.brief.names), plan.release, -1)
        return ~self._allowed[np.arange(len(columns)), columns]

    def _schedule(self, kind: _Kind, given: ReleasesById, allows: Callable[[Ints, int], Bools]) -> None:
        key = f"roadmap.{kind}"
        labels_at: dict[tuple[int, date | str], list[str]] = {}
        for label, release in entries(given, key):
            labels_at.setdefault(self._when(release, kind), []).append(label)
        for (place, when), labels in labels_at.items():
            items = positions(self.inputs.instance, labels, key)
            self._restrict(items, allows(self._places, place), Restriction(kind, when))
            if kind == "due" and isinstance(when, date):
                self._due |= {self.ids[item]: when for item in items}

    def _when(self, given: object, kind: _Kind) -> tuple[int, date | str]:
        """Return the place that a number, a name or a date stands for, and what to call it."""
        key = f"roadmap.{kind}"
        names = self.inputs.names
        text = str(given)
        names_a_sprint = kind == "fix" or text.isdigit() or folded(text) in map(folded, names)
        if names_a_sprint or not readings(text):
            place = self._find(given, key)
            return place, names[place] if self.inputs.open_ended else f"release {place + 1}"

        calendar = self.inputs.situation.calendar
        if calendar is None:
            advice = "roadmap.start=2027-02-01 roadmap.length=2w"
            raise NrpkitError(f"{key} has a date, so the releases need theirs: {advice}")
        day = day_in(given, key)
        if kind == "after":
            return min(calendar.sprint_of(day), len(names)), day
        if calendar.last_by(day) < 0:
            raise NrpkitError(f"{key} has the date {day}, but the first release only ends on {calendar.last_day(0)}.")
        return min(calendar.last_by(day), len(names) - 1), day

    def _hold(self, sprint: str) -> None:
        plan = self.inputs.tracker_plan
        if plan is None:
            advice = 'Name its column: "instance.columns.release=HEADING".'
            raise NrpkitError(f"roadmap.hold needs the current plan. {advice}")
        place = self._find(sprint, "roadmap.hold")
        inside = np.array([plan.place_of.get(id_) == place for id_ in self.ids])
        held = Restriction("hold", f"release {place + 1}")
        self._restrict(np.flatnonzero(inside).tolist(), self._places == place, held)
        self._allowed[~inside, place] = False

    def _find(self, sprint: object, key: str) -> int:
        # Sprints may be named by bare numbers. In a replan, "13" is the one of that name, and not the thirteenth.
        return find_sprint(sprint, self.inputs.names, key, by_name=self.inputs.open_ended)

    def _restrict(self, items: Sequence[int], places: Bools, restriction: Restriction) -> None:
        self._allowed[items] &= places
        for item in items:
            self._restrictions[item] = (*self._restrictions.get(item, ()), restriction)
