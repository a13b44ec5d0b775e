"""All that the rules go by: the records, and from them the sprints to be planned and what each can take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from nrpkit import Instance
from nrpkit_plugins.planning.adapters.instance import backlog_of
from nrpkit_plugins.planning.history.pace import pace_of
from nrpkit_plugins.planning.history.situation import open_sprints, situation_of
from nrpkit_plugins.planning.inputs import safety, sprints
from nrpkit_plugins.planning.inputs.capacity import Capacities, Efforts, TeamCapacities
from nrpkit_plugins.planning.inputs.naming import with_board
from nrpkit_plugins.planning.inputs.neighbours import Neighbours
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.pace import Pace
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.model.settings import RoadmapSettings
from nrpkit_plugins.planning.model.situation import Situation, Sprint


@dataclass(frozen=True, eq=False, kw_only=True)
class Inputs:
    """The `instance` has the backlog's planned items by position, in the form that a search takes.

    Attributes:
        sprints: Those to be planned. If their number is `open_ended`, these are as many as there may be.
        tracker_plan: The plan that the file has, if it has one.
        efforts, capacity: By team. "" is the only one if a single capacity holds for all.
        safety: Under `confidence`, the share of each team's capacity that `capacity` holds.
    """

    backlog: Backlog
    instance: Instance
    settings: RoadmapSettings
    include: Sequence[str]
    exclude: Sequence[str]
    situation: Situation
    pace: Pace | None
    sprints: tuple[Sprint, ...]
    open_ended: bool
    tracker_plan: Plan | None
    efforts: Efforts
    capacity: Capacities
    safety: dict[str, float]
    notes: list[str]
    doubts: list[str]

    @cached_property
    def names(self) -> list[str]:
        return [sprint.name for sprint in self.sprints]

    @cached_property
    def starting_plan(self) -> Plan | None:
        """The plan from which moves count: the tracker's, with the cards of `roadmap.board` put elsewhere."""
        if self.settings.board is None:
            return self.tracker_plan
        return with_board(self.tracker_plan or Plan(self.sprints, {}), self.settings.board, self.instance)

    @cached_property
    def started(self) -> frozenset[int]:
        """The positions of the items on which work has begun."""
        return frozenset(at for at, item in enumerate(self.backlog.planned) if item.progress == "started")

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self.instance)


def gather(
    instance: Instance,
    settings: RoadmapSettings,
    *,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    confidence: float | None = None,
) -> Inputs:
    backlog = backlog_of(instance)
    situation = situation_of(backlog, settings)
    pace = pace_of(backlog, situation)
    teams = TeamCapacities(instance, backlog, pace, settings.capacity)

    listed = open_sprints(backlog, teams.sprints_needed()) if may_span(settings) else situation.open_sprints
    count = sprints.count(settings, teams.lists(), own=len(listed), items=len(instance))
    planned = sprints.to_plan(backlog, situation, listed, settings.names, count.number)
    tracker_plan, outside = sprints.tracker_plan(listed, planned)

    capacity, unit_doubts = teams.by_sprint([sprint.name for sprint in planned], settings.capacity_in)
    notes = [*teams.notes, *outside]
    shares: dict[str, float] = {}
    if confidence is not None:
        doubtful_pace = pace if settings.capacity == "past" else None
        shares = safety.shares(instance, teams.efforts, capacity, doubtful_pace, confidence)
        capacity = safety.scaled(capacity, shares)
        notes.append(safety.describe(shares, confidence))

    return Inputs(
        backlog=backlog,
        instance=instance,
        settings=settings,
        include=include,
        exclude=exclude,
        situation=situation,
        pace=pace,
        sprints=planned,
        open_ended=count.open_ended,
        tracker_plan=tracker_plan,
        efforts=teams.efforts,
        capacity=capacity,
        safety=shares,
        notes=notes,
        doubts=[*teams.doubts, *unit_doubts],
    )


def may_span(settings: RoadmapSettings) -> bool:
    """Tell whether a large item runs over several sprints. Capacity that carries over makes that needless."""
    return settings.span and not settings.carry_over
