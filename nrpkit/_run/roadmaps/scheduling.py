"""Handing briefs to a planner, all within one time limit, and trusting none of its answers."""

import math
from dataclasses import replace

import numpy as np

from nrpkit._base.errors import NoRoadmap, NoRoadmapExists, NrpkitError, listing
from nrpkit._components.config import Config
from nrpkit._components.interfaces import Planner
from nrpkit._components.presets import roles
from nrpkit._components.registry import name_of
from nrpkit._model.brief import Brief, Schedule, Solution
from nrpkit._model.horizon import Assignment, Horizon
from nrpkit._model.instance import Instance
from nrpkit._run.problem import Problem
from nrpkit._run.roadmaps.posing import Posed
from nrpkit._run.search import Watch

_SECONDS = 10.0


class Scheduling:
    """The kernel's Scheduler. `name` is the planner's, and `seconds` the time until it last returned."""

    def __init__(self, instance: Instance, config: Config, watch: Watch) -> None:
        transformers = [config.create("transformer", name) for name in roles()["transformers"].values()]
        self._graph = Problem(instance, "200%", (), (), transformers).graph
        self._instance, self._config, self._watch = instance, config, watch
        self._planner: Planner | None = None
        self._work = config.use("roadmap.work", unless_null=True)
        self.name, self.seconds = name_of(config.peek("roadmap.planner")), 0.0

    @property
    def interrupted(self) -> bool:
        return self._watch.interrupted

    def pose(self, brief: Brief) -> Horizon:
        return Posed(self._instance, brief, self._graph).horizon

    def solve(
        self, brief: Brief, time: float = 1, work: float | None = None, start: Solution | None = None
    ) -> Solution:
        posed = Posed(self._instance, brief, self._graph)
        horizon = replace(posed.horizon, start=start.found.release if start else None)
        found, self.seconds = self._search(horizon, time, work), self._watch.seconds()
        checked = self._checked(posed, found)
        # A planner that knows no spans or savings has bounded a narrower problem.
        heeded = (horizon.begin is None and not brief.savings) or getattr(self._planner, "replans", False)
        bound, floors = posed.bound(found.bound if heeded else math.inf), posed.floors(found.floors)
        if bound < checked.objective() or any(np.greater(floors, checked.costs())):
            raise NrpkitError(f"The planner {self.name} returned a bound below its own roadmap's objective.")
        return Solution(
            schedule=checked,
            status=self._watch.status(optimal=bound == checked.objective() and floors == checked.costs()),
            bound=bound,
            floors=floors,
            horizon=horizon,
            found=found,
            warnings=posed.warnings,
            review={},
        )

    def _search(self, horizon: Horizon, time: float, work: float | None) -> Assignment:
        watch = self._watch
        try:
            with watch.interruptible():
                planner = self._planner = self._planner or self._started(horizon)
                usual = self._work if self._counted(planner) else None
                watch.work = (math.inf if usual is None else usual) if work is None else work * (usual or 1)
                watch.allot(time)
                return planner.plan(horizon, watch)
        except KeyboardInterrupt:
            watch.interrupt()
            return Assignment(horizon.start)

    def _started(self, horizon: Horizon) -> Planner:
        self._watch.progress(0, "preparing (the first run compiles)")
        planner = self._config.create("planner", self._config.use("roadmap.planner"))
        if hasattr(planner, "prepare"):
            planner.prepare(horizon)
        given, usual = self._config.use("time_limit"), math.inf if self._counted(planner) else _SECONDS
        self._watch.start(planner, usual if given is None else given)
        return planner

    def _counted(self, planner: Planner) -> bool:
        timed = self._config.peek("time_limit") is not None
        return self._work is not None and not timed and getattr(planner, "replans", False)

    def _checked(self, posed: Posed, found: Assignment) -> Schedule:
        """Check an assignment against the original instance. Without one, plan only what must be, as late as it may."""
        horizon, instance, brief = posed.horizon, posed.instance, posed.brief
        if not isinstance(found, Assignment):
            raise NrpkitError(f"The planner {self.name} must return an Assignment.")
        latest = horizon.releases - horizon.allowed[:, ::-1].argmax(axis=1)
        release = latest if found.release is None else np.asarray(found.release)
        if release.shape != (len(horizon.graph),) or not np.isin(release, np.arange(horizon.releases + 1)).all():
            raise NrpkitError(f"The planner {self.name} must give each node a release from 0 to {horizon.releases}.")
        checked = Schedule(
            instance, brief, np.append(release.astype(np.int64), horizon.releases)[horizon.graph.node_of]
        )
        if not (faults := checked.faults()):
            return checked
        if found.release is not None:
            raise NrpkitError(f"The planner {self.name} returned a roadmap in which {faults[0]}.")
        if self.interrupted:
            raise KeyboardInterrupt
        bound_to = listing(np.array(instance.ids)[~brief.allowed[:, -1]].tolist(), 20)
        if found.bound == -math.inf:
            cause = f"These {brief.words['restricted']} items cannot all hold within the capacities: {bound_to}."
            raise NoRoadmapExists(f"{cause}\nRaise a capacity, or let one of them come later.")
        needs = [f"holds all of: {bound_to}"] if bound_to else []
        needs += [] if brief.most_moves is None else [f"makes at most {brief.most_moves:,} moves"]
        raise NoRoadmap(f"No roadmap was found in time that {', and '.join(needs)}.\nRaise time_limit or a capacity.")
