"""Handing briefs to a planner, all within one time limit, and trusting none of its answers."""

import math
from dataclasses import replace

import numpy as np

from nrpkit._base.arrays import Ints
from nrpkit._base.errors import NoRoadmap, NoRoadmapExists, NrpkitError, listing
from nrpkit._components.config import Config
from nrpkit._components.interfaces import Planner
from nrpkit._components.presets import roles
from nrpkit._components.registry import name_of
from nrpkit._model.brief import Brief, Schedule, Solution
from nrpkit._model.horizon import Assignment, Horizon
from nrpkit._model.instance import Instance
from nrpkit._run.problem import Problem
from nrpkit._run.roadmaps.translation import Translation
from nrpkit._run.search import Watch

_DEFAULT_SECONDS = 10.0


class Scheduling:
    """The kernel's Scheduler.

    Attributes:
        name: The planner's name.
        seconds: The time from the planner's start until it last returned.
    """

    def __init__(self, instance: Instance, config: Config, watch: Watch) -> None:
        self._instance = instance
        self._config = config
        self._watch = watch

        transformers = [config.create("transformer", name) for name in roles()["transformers"].values()]
        # Capacities and pins belong to each brief, so the graph has no pins, and a budget that rules nothing out.
        self._graph = Problem(instance, budget="200%", include=(), exclude=(), transformers=transformers).graph

        self._planner: Planner | None = None
        self._usual_work = config.use("roadmap.work", unless_null=True)
        self.name = name_of(config.peek("roadmap.planner"))
        self.seconds = 0.0

    @property
    def interrupted(self) -> bool:
        return self._watch.interrupted

    def pose(self, brief: Brief) -> Horizon:
        return Translation(self._instance, brief, self._graph).horizon

    def solve(
        self, brief: Brief, time: float = 1, work: float | None = None, start: Solution | None = None
    ) -> Solution:
        translation = Translation(self._instance, brief, self._graph)
        horizon = replace(translation.horizon, start=start.found.release if start else None)

        found = self._search(horizon, time_share=time, work_share=work)
        self.seconds = self._watch.seconds()
        schedule = self._checked(found, brief, horizon)

        # A planner that ignores spans or savings has solved a narrower problem, so its bound does not hold for ours.
        has_spans_or_savings = horizon.begin is not None or bool(brief.savings)
        bound_holds = _replans(self._planner) or not has_spans_or_savings
        bound = translation.bound(found.bound if bound_holds else math.inf)
        floors = translation.floors(found.floors)

        objective = schedule.objective()
        costs = schedule.costs()
        if bound < objective or any(np.greater(floors, costs)):
            raise NrpkitError(f"The planner {self.name} returned a bound below its own roadmap's objective.")

        return Solution(
            schedule=schedule,
            status=self._watch.status(optimal=bound == objective and floors == costs),
            bound=bound,
            floors=floors,
            horizon=horizon,
            found=found,
            warnings=translation.warnings,
            review={},
        )

    def _search(self, horizon: Horizon, *, time_share: float, work_share: float | None) -> Assignment:
        watch = self._watch
        try:
            with watch.interruptible():
                if self._planner is None:
                    self._planner = self._start_planner(horizon)
                watch.work = self._work_limit(self._planner, work_share)
                watch.allot(time_share)
                return self._planner.plan(horizon, watch)
        except KeyboardInterrupt:
            watch.interrupt()
            return Assignment(release=horizon.start)

    def _start_planner(self, horizon: Horizon) -> Planner:
        """Create and prepare the planner, and only then start the clock."""
        self._watch.progress(0, "preparing (the first run compiles)")
        planner = self._config.create("planner", self._config.use("roadmap.planner"))
        if hasattr(planner, "prepare"):
            planner.prepare(horizon)

        time_limit = self._config.use("time_limit")
        if time_limit is None:
            time_limit = math.inf if self._is_limited_by_work(planner) else _DEFAULT_SECONDS
        self._watch.start(planner, time_limit)
        return planner

    def _is_limited_by_work(self, planner: Planner) -> bool:
        """Tell whether the planner stops after an amount of work, and not by the clock."""
        has_time_limit = self._config.peek("time_limit") is not None
        return self._usual_work is not None and not has_time_limit and _replans(planner)

    def _work_limit(self, planner: Planner, share: float | None) -> float:
        """Return `Context.work` for one search. A share limits the work even where the clock limits the whole run."""
        usual = self._usual_work if self._is_limited_by_work(planner) else None
        if share is not None:
            return share * (usual or 1)
        return math.inf if usual is None else usual

    def _checked(self, found: Assignment, brief: Brief, horizon: Horizon) -> Schedule:
        """Check a planner's answer against the original instance, and return it by requirement."""
        by_node = self._node_releases(found, horizon)
        # The extra entry leaves out the requirements without a node, whose `node_of` is -1.
        by_requirement = np.append(by_node, horizon.releases)[horizon.graph.node_of]
        schedule = Schedule(self._instance, brief, by_requirement)

        faults = schedule.faults()
        if not faults:
            return schedule
        if found.release is not None:
            raise NrpkitError(f"The planner {self.name} returned a roadmap in which {faults[0]}.")
        if self.interrupted:
            raise KeyboardInterrupt
        raise self._no_roadmap(brief, proven=found.bound == -math.inf)

    def _node_releases(self, found: Assignment, horizon: Horizon) -> Ints:
        """Return each node's release. If the planner found none, plan only what must be, as late as it may be."""
        if not isinstance(found, Assignment):
            raise NrpkitError(f"The planner {self.name} must return an Assignment.")
        if found.release is None:
            return horizon.releases - horizon.allowed[:, ::-1].argmax(axis=1)

        release = np.asarray(found.release)
        places = np.arange(horizon.releases + 1)
        if release.shape != (len(horizon.graph),) or not np.isin(release, places).all():
            raise NrpkitError(f"The planner {self.name} must give each node a release from 0 to {horizon.releases}.")
        return release.astype(np.int64)

    def _no_roadmap(self, brief: Brief, *, proven: bool) -> NrpkitError:
        """Return the error for a search that found nothing. `proven` says that there is nothing to find."""
        must_be_planned = ~brief.allowed[:, -1]
        ids = listing(np.array(self._instance.ids)[must_be_planned].tolist(), most=20)
        if proven:
            cause = f"These {brief.words['restricted']} items cannot all hold within the capacities: {ids}."
            return NoRoadmapExists(f"{cause}\nRaise a capacity, or let one of them come later.")

        conditions = []
        if ids:
            conditions.append(f"holds all of: {ids}")
        if brief.most_moves is not None:
            conditions.append(f"makes at most {brief.most_moves:,} moves")
        wanted = ", and ".join(conditions)
        return NoRoadmap(f"No roadmap was found in time that {wanted}.\nRaise time_limit or a capacity.")


def _replans(planner: Planner | None) -> bool:
    """Tell whether a planner heeds `Context.work`, and the horizon's fields from `begin` on."""
    return getattr(planner, "replans", False)
