from dataclasses import dataclass, field, replace
from typing import Literal

from nrpkit import Instance
from nrpkit.plugin import Brief, Scheduler, Solution, option
from nrpkit.toolkit import LIMITS, at_most
from nrpkit_plugins.planning.roadmaps import capacity, cases, length, moves, releases, review, spans, started
from nrpkit_plugins.planning.roadmaps.places import Places

_Capacity = int | float | str | list[int | float | str]
_Schedule = dict[str, int | str] | str | None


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
    moves: int | Literal["repair"] | None = option(None, low=0)
    further: list[int] = field(default_factory=lambda: [1, 2, 5, 10])
    started: Literal["first", "free"] = "free"
    span: bool = False

    case = staticmethod(cases.random_roadmap)

    def plan(
        self, instance: Instance, include: list[str], exclude: list[str], confidence: float | None, scheduler: Scheduler
    ) -> Solution:
        brief, open_ended = self._brief(instance, include, exclude)
        if self.started == "first":
            brief = replace(brief, costs=started.costs(instance, brief))
        if open_ended:
            brief = length.long_enough(brief, scheduler)
        solution, further = moves.solve(instance, brief, self.moves, self.further, scheduler)
        if open_ended:
            solution = length.trimmed(solution)
        warnings = [*solution.warnings, *started.warnings(solution.schedule, first=self.started == "first")]
        if confidence is not None:
            warnings += ["confidence picks among the releases of a front. For a safer roadmap, lower roadmap.capacity."]
        return replace(solution, warnings=warnings, review=review.of(solution, self.moves, further))

    def _brief(self, instance: Instance, include: list[str], exclude: list[str]) -> tuple[Brief, bool]:
        """Also tell whether the number of releases is still open. The brief then has as many as there can be."""
        efforts, given, warnings = capacity.by_team(instance, self.capacity)
        at_most(len(given), LIMITS.teams, "teams")
        lists = {f"roadmap.capacity.{team}" if team else "roadmap.capacity": one for team, one in given.items()}
        lists |= {"roadmap.weights": self.weights, "roadmap.names": self.names}
        spanning = self.span and not self.carry_over
        usual, _ = capacity.by_release(instance, efforts, given, 1)
        sprints = releases.of_backlog(instance, spans.lengths(instance, efforts, usual) if spanning else {})
        count, open_ended = releases.count(instance, lists, self.releases, len(sprints))
        names, current, notes = releases.named(instance, sprints, self.names, count)
        whole, doubts = capacity.by_release(instance, efforts, given, count)
        left, spent = capacity.less_finished(instance, whole, names)

        places = Places(instance, names, current)
        places.pin(include, exclude)
        places.schedule(self.fix, self.due, self.after)
        places.hold(self.hold or ())
        larger = "releases" if spanning else "roadmap.span=true or roadmap.carry_over=true"
        brief = Brief(
            names=names,
            weights=releases.weights(self.weights, count),
            efforts=efforts,
            capacity=left,
            carry_over=self.carry_over,
            strict=self.strict,
            allowed=places.allowed,
            reasons=places.reasons,
            current=current,
            words={"strict": "roadmap.strict", "larger": larger, **places.words},
            notes=notes + spent,
            warnings=warnings + doubts,
            order=moves.order(instance, wanted=open_ended or self.moves is not None or current is not None),
        )
        return spans.with_spans(instance, brief, whole) if spanning else brief, open_ended
