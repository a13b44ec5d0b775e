"""When the backlog, each epic and each item will be done, if the work is taken in the plan's order."""

import math
from collections.abc import Mapping
from datetime import date

import numpy as np

from nrpkit.plugin import Schedule
from nrpkit.toolkit import Floats, FloatTable
from nrpkit_plugins.planning.forecast.order import work_order
from nrpkit_plugins.planning.history.pace import describe_basis
from nrpkit_plugins.planning.history.pace_model import DRAWS, SHORT, PaceModel, draw_luck
from nrpkit_plugins.planning.inputs import Inputs
from nrpkit_plugins.planning.model.analysis import BurnUp, DueChance, Forecast, When, WithNewWork
from nrpkit_plugins.planning.model.pace import LATEST, Pace, share_of

# The chances of the burn-up chart's lines, and the number of steps along each.
_FAN = (0.05, 0.15, 0.5, 0.85, 0.95)
_FAN_POINTS = 24
# A large backlog gets fewer draws, so that the table of items × draws stays within this.
_MOST_CELLS = 8_000_000
_FEWEST_DRAWS = 200
# Beyond so many sprints, a forecast names no day.
_FARTHEST = 1000


def forecast_of(inputs: Inputs, plan: Schedule, due: Mapping[str, date], waits: Mapping[int, float]) -> Forecast | None:
    """`waits` has the sprints that must pass before some items can begin. Without a pace there is no forecast."""
    if inputs.pace is None:
        return None
    return _Outlook(inputs, inputs.pace, plan, due, waits).forecast()


class _Outlook:
    """Time counts in sprints from the first one's first day.

    The work goes on from the day of the last finished item. If that is not known, it begins on the first day, and
    what has been finished in the open sprints takes time too.
    """

    def __init__(
        self, inputs: Inputs, pace: Pace, plan: Schedule, due: Mapping[str, date], waits: Mapping[int, float]
    ) -> None:
        self._inputs = inputs
        self._pace = pace
        self._plan = plan
        self._due = due
        self._calendar = inputs.situation.calendar
        later_names = (name for name in inputs.backlog.later_sprints if name not in plan.brief.names)
        self._names = [*plan.brief.names, *later_names]

        self._now = 0.0
        if self._calendar and pace.last_finished:
            self._now = max(0.0, self._calendar.sprints_until(pace.last_finished))

        self._order = work_order(inputs, plan, due)
        self._efforts, _ = inputs.neighbours.links.credited(self._order)
        self._done = self._simulate(waits)

    def forecast(self) -> Forecast:
        ids = self._inputs.instance.ids
        counted = set(self._order)
        whole = self._done[self._order].max(axis=0, initial=0)
        past = len(self._pace.sprints)
        return Forecast(
            basis=describe_basis(self._pace) if past <= LATEST else f"{past} past releases",
            short=past < SHORT,
            omitted=[id_ for item, id_ in enumerate(ids) if item not in counted],
            backlog=self._when(whole),
            with_new_work=self._with_new_work(whole),
            epics=self._epics(counted),
            items={ids[item]: self._when(self._done[item]) for item in self._order},
            due={id_: self._chance(id_, counted) for id_ in sorted(self._due, key=self._due.__getitem__)},
            burn_up=self._burn_up(whole),
        )

    def _simulate(self, waits: Mapping[int, float]) -> FloatTable:
        """Return a row of draws for each item. Teams draw their paces apart, and an item waits for what it needs."""
        instance = self._inputs.instance
        order = np.array(self._order, np.int64)
        rng = np.random.default_rng(0)
        draws = max(_FEWEST_DRAWS, min(DRAWS, _MOST_CELLS // len(instance))) // 2 * 2
        done = np.full((len(instance), draws), self._now, np.float32)

        earliest = self._plan.brief.allowed.argmax(axis=1).astype(float)
        for item, sprints in waits.items():
            earliest[item] = max(earliest[item], sprints)
        waiting = earliest[order] > 0

        teams: list[str | None] = [*self._pace.teams]
        for team in teams or [None]:
            share = 1 if team is None else instance.teams[team] / np.maximum(instance.efforts, 1e-300)
            efforts = (self._efforts * share)[order]
            model = PaceModel(map(float, self._pace.of(team)))
            luck = rng.permutation(draw_luck(rng, draws))

            own = order[efforts > 0]
            work_up_to = self._untimed(team) + efforts.cumsum()[efforts > 0]
            done[own] = np.maximum(done[own], self._now + model.releases(work_up_to, luck))
            # An item that must wait takes at least its own time from then on.
            alone = earliest[order[waiting], None] + model.releases(efforts[waiting], luck)
            done[order[waiting]] = np.maximum(done[order[waiting]], alone)

        neighbours = self._inputs.neighbours
        for item in neighbours.links.build_order.tolist():
            done[item] = done[[item, *neighbours.needs[item]]].max(axis=0)
        return done.astype(float)

    def _epics(self, counted: set[int]) -> dict[str, When]:
        position = self._inputs.neighbours.links.index
        stories = {epic.id: [position[story] for story in epic.stories] for epic in self._inputs.backlog.epics}
        return {id_: self._when(self._done[own].max(axis=0)) for id_, own in stories.items() if counted >= set(own)}

    def _when(self, draws: Floats) -> When:
        ordered = np.sort(draws)
        median = float(ordered[math.ceil(0.5 * len(draws)) - 1])
        safe = float(ordered[math.ceil(0.85 * len(draws)) - 1])
        numbers = [round(sprints, 2) if sprints < _FARTHEST else None for sprints in (median, safe)]
        return When(by_50=self._named(median), by_85=self._named(safe), releases=numbers)

    def _named(self, sprints: float) -> str | None:
        """Return the day on which so many sprints have passed or, without a calendar, the sprint."""
        if sprints >= _FARTHEST:
            return None
        if self._calendar:
            return self._calendar.day_after(sprints).isoformat()
        number = max(1, math.ceil(sprints - 1e-6))
        return self._names[number - 1] if number <= len(self._names) else f"release {number}"

    def _chance(self, id_: str, counted: set[int]) -> DueChance:
        item = self._inputs.neighbours.links.index[id_]
        day = self._due[id_]
        chance = 0.0
        if item in counted and self._calendar:
            in_time = self._done[item] <= self._calendar.sprints_until(day)
            chance = round(float(in_time.mean()), 3)
        return DueChance(date=day.isoformat(), chance=chance)

    def _work(self) -> float:
        return self._untimed(None) + float(self._efforts[self._order].sum())

    def _finished(self, team: str | None) -> float:
        """Return what has been finished in the open sprints."""
        return float(sum(share_of(team, sprint.finished or {}) for sprint in self._inputs.sprints))

    def _untimed(self, team: str | None) -> float:
        """Return the finished work whose time has not been counted."""
        return 0.0 if self._now else self._finished(team)

    def _with_new_work(self, whole: Floats) -> WithNewWork | None:
        rate = self._pace.new_work
        if rate is None:
            return None
        ahead = (whole - self._now).clip(0)
        # This share of the pace is left to shrink the backlog.
        gaining = 1 - rate * ahead / max(self._work(), 1e-9)
        draws = np.where(gaining > 0, self._now + ahead / gaining.clip(1e-9), np.inf)
        return {"rate": round(rate, 2), **self._when(draws)}

    def _burn_up(self, whole: Floats) -> BurnUp:
        """The fan has the sprints by which each amount of work is done, for each of some chances."""
        past = list(map(float, self._pace.of(None)))
        work = np.linspace(0, self._work(), _FAN_POINTS + 1)
        luck = np.quantile(draw_luck(np.random.default_rng(0)), _FAN)
        fan = PaceModel(past).releases(work, luck)
        # Teams and start dates may hold up the end, and the fan is stretched to meet it.
        ends = np.quantile(whole, _FAN).clip(self._now, _FARTHEST)
        fan = self._now + fan * (ends - self._now) / fan[-1].clip(1e-9)
        work += self._finished(None) - self._untimed(None)
        labels = self._labels(ahead=math.ceil(fan[-1, -1]) + 1)
        return BurnUp(past=past, labels=labels, work=work.round(3).tolist(), fan=fan.T.round(3).tolist())

    def _labels(self, ahead: int) -> list[str]:
        """Name the past sprints and so many to come: by their first days, if those are known."""
        past = list(self._pace.sprints)
        calendar = self._calendar
        if calendar is None:
            return [*past, *(self._named(number) or "" for number in range(1, ahead + 1))]
        if not self._pace.by_day:
            past = [calendar.first_day(sprint).isoformat() for sprint in range(-len(past), 0)]
        return [*past, *(calendar.first_day(sprint).isoformat() for sprint in range(ahead))]
