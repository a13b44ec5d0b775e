from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Literal, NamedTuple

from nrpkit import Instance
from nrpkit.plugin import Brief, Scheduler, Solution, option
from nrpkit.toolkit import LIMITS, at_most
from nrpkit_plugins.planning.advice import pace
from nrpkit_plugins.planning.roadmaps import (
    capacity,
    length,
    moves,
    past,
    releases,
    review,
    safety,
    savings,
    spans,
    started,
)
from nrpkit_plugins.planning.roadmaps.board import kept
from nrpkit_plugins.planning.roadmaps.calendar import Calendar, calendar_of
from nrpkit_plugins.planning.roadmaps.deadlines import Deadlines
from nrpkit_plugins.planning.roadmaps.moves import Step
from nrpkit_plugins.planning.roadmaps.outlook import Outlook
from nrpkit_plugins.planning.roadmaps.places import Places

_Amount = int | float | str
_Capacity = _Amount | list[_Amount]
_Schedule = dict[str, int | str | date] | str | None


class _Room(NamedTuple):
    """The releases and what they can take. If their number is `open_ended`, there are as many as there can be."""

    names: list[str]
    current: releases.Current
    open_ended: bool
    efforts: spans.Efforts
    capacity: capacity.Capacity
    finished: dict[int, past.ByTeam]
    safety: dict[str, float]
    notes: list[str]
    warnings: list[str]


@dataclass
class Roadmap:
    """Reads a roadmap's keys, has the planner work on them, and says what the answer changes and why."""

    capacity: _Capacity | dict[str, _Capacity] | None = None
    releases: int | Literal["all"] | None = option(None, low=1)
    weights: list[float] | None = None
    names: list[str] | None = None
    fix: _Schedule = None
    due: _Schedule = None
    hold: list[str] | None = None
    carry_over: bool = False
    strict: bool = False
    after: _Schedule = None
    moves: int | Literal["repair", "keep"] | None = option(None, low=0)
    further: list[int] = field(default_factory=lambda: [1, 2, 5, 10])
    started: Literal["first", "free"] = "free"
    span: bool = False
    start: date | str | None = None
    length: str | None = None
    capacity_in: dict[str, _Amount | dict[str, _Amount]] | None = None
    board: _Schedule = None

    forecast = staticmethod(pace.forecast)

    def plan(
        self, instance: Instance, include: list[str], exclude: list[str], confidence: float | None, scheduler: Scheduler
    ) -> Solution:
        calendar, notes = calendar_of(instance, self.start, self.length)
        record, deadlines = past.past_of(instance, calendar), Deadlines(instance, calendar)
        room = self._room(instance, record, calendar, confidence)
        places = Places(instance, room.names, room.current, calendar, by_name=room.open_ended)
        places.pin(include, exclude)
        places.schedule(self.fix, self.due, self.after)
        places.hold(self.hold or ())
        brief = self._brief(instance, room, places, notes)
        urgent = started.costs(instance, brief) if self.started == "first" else []
        brief = replace(brief, costs=[*urgent, *deadlines.costs(brief)])

        solution, further = self._solved(instance, brief, room, scheduler)
        if room.open_ended:
            solution = length.trimmed(solution)

        plan, said = solution.schedule, review.of(solution, self.moves, further, deadlines)
        said["safety"] = room.safety
        if calendar:
            said["dates"] = [
                [str(calendar.first_day(at)), str(calendar.last_day(at))] for at in range(len(plan.brief.names))
            ]
        if record:
            due = {instance.ids[at]: day for at, day in deadlines.due.items()} | places.due
            said["forecast"] = Outlook(plan, record, calendar, room.finished, deadlines.waits(), due).forecast()
        warnings = [*started.warnings(plan, first=self.started == "first"), *deadlines.warnings(plan)]
        return replace(solution, warnings=[*solution.warnings, *warnings], review=said)

    def _solved(
        self, instance: Instance, brief: Brief, room: _Room, scheduler: Scheduler
    ) -> tuple[Solution, list[Step]]:
        if self.moves == "keep":
            return kept(instance, brief, room.current, scheduler, open_ended=room.open_ended), []
        search = partial(moves.solve, instance, moves=self.moves, further=self.further, scheduler=scheduler)
        brief, solution = length.solve(brief, scheduler, search) if room.open_ended else (brief, search(brief))
        return solution, moves.trade_off(brief, solution, self.moves, self.further, scheduler)

    @property
    def _spanning(self) -> bool:
        return self.span and not self.carry_over

    def _room(
        self, instance: Instance, record: past.Past | None, calendar: Calendar | None, confidence: float | None
    ) -> _Room:
        from_past = self.capacity == "past"
        asked, basis = past.capacity_from(record, instance) if from_past else (self.capacity, "")
        efforts, given, warnings = capacity.by_team(instance, asked, basis)
        at_most(len(given), LIMITS.teams, "teams")
        lists = {f"roadmap.capacity.{team}" if team else "roadmap.capacity": one for team, one in given.items()}
        lists |= {"roadmap.weights": self.weights, "roadmap.names": self.names}
        usual, _ = capacity.by_release(instance, efforts, given, 1)
        sprints = releases.of_backlog(instance, spans.lengths(instance, efforts, usual) if self._spanning else {})
        count, open_ended = releases.count(instance, lists, self.releases, len(sprints))
        names, current, notes = releases.named(instance, sprints, self.names, count)
        whole, doubts = capacity.by_release(instance, efforts, given, count)
        whole = capacity.with_exceptions(instance, efforts, whole, names, self.capacity_in)
        notes, shares = [*filter(None, [basis]), *notes], {}
        if confidence is not None:
            shares = safety.shares(instance, efforts, whole, record if from_past else None, confidence)
            whole, note = safety.scaled(whole, shares, confidence)
            notes.append(note)
        finished = past.finished_so_far(instance, names, calendar)
        return _Room(names, current, open_ended, efforts, whole, finished, shares, notes, warnings + doubts)

    def _brief(self, instance: Instance, room: _Room, places: Places, notes: list[str]) -> Brief:
        left, spent = capacity.less_finished(instance, room.capacity, room.names, room.finished)
        larger = "releases" if self._spanning else "roadmap.span=true or roadmap.carry_over=true"
        saved, unshared = savings.by_team(instance, room.efforts)
        brief = Brief(
            names=room.names,
            weights=releases.weights(self.weights, len(room.names)),
            efforts=room.efforts,
            capacity=left,
            carry_over=self.carry_over,
            strict=self.strict,
            allowed=places.allowed,
            reasons=places.reasons,
            current=room.current if self.board is None else places.arranged(self.board),
            words={"strict": "roadmap.strict", "larger": larger, **places.words},
            notes=[*room.notes, *spent, *notes],
            warnings=[*room.warnings, *unshared],
            savings=saved,
            order=moves.order(instance, wanted=room.open_ended or self.moves is not None or room.current is not None),
        )
        return spans.with_spans(instance, brief, room.capacity) if self._spanning else brief
