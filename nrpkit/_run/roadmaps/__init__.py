"""Roadmaps: Instance → policy → Brief → Horizon → planner → checked Roadmap."""

import math

import numpy as np

from nrpkit._base.errors import NrpkitError, listing
from nrpkit._base.signals import handling
from nrpkit._components.interfaces import Policy
from nrpkit._components.presets import roles
from nrpkit._components.registry import name_of
from nrpkit._components.settings import Settings, merged
from nrpkit._model.brief import Schedule
from nrpkit._model.horizon import Assignment
from nrpkit._model.instance import Instance
from nrpkit._model.roadmap import Roadmap
from nrpkit._run.roadmaps.posing import Posed
from nrpkit._run.search import Control, Watch
from nrpkit._version import __version__

_SECONDS = 10.0


def plan(instance: Instance, settings: Settings, control: Control) -> Roadmap:
    """Pose, search and check. The control may end the search early, with the status "interrupted"."""
    settings.validate()
    policy: Policy = settings.create("policy", roles()["policy"])
    brief = policy.brief(instance, settings.use("include"), settings.use("exclude"), settings.peek("confidence"))
    posed = Posed(instance, brief, [settings.create("transformer", name) for name in roles()["transformers"].values()])
    watch = Watch(settings.use("seed"), control, len)
    found, seconds = _search(posed, settings, watch), watch.seconds()
    with handling(control.signals, watch.interrupt):
        return _roadmap(posed, settings, policy, watch, found, seconds)


def _search(posed: Posed, settings: Settings, watch: Watch) -> Assignment:
    time_limit = settings.use("time_limit")
    try:
        with watch.interruptible():
            watch.progress(0, "preparing (the first run compiles)")
            planner = settings.create("planner", settings.use("roadmap.planner"))
            watch.start(planner, _SECONDS if time_limit is None else time_limit)
            return planner.plan(posed.horizon, watch)
    except KeyboardInterrupt:
        watch.interrupt()
        return Assignment(None)


def _checked(posed: Posed, found: Assignment, watch: Watch, planner: str) -> Schedule:
    """Check an assignment against the original instance. Without one, plan only what must be, as late as it may."""
    horizon, instance = posed.horizon, posed.instance
    if not isinstance(found, Assignment):
        raise NrpkitError(f"The planner {planner} must return an Assignment.")
    latest = horizon.releases - horizon.allowed[:, ::-1].argmax(axis=1)
    release = latest if found.release is None else np.asarray(found.release)
    if release.shape != (len(horizon.graph),) or not np.isin(release, np.arange(horizon.releases + 1)).all():
        raise NrpkitError(f"The planner {planner} must give each node a release from 0 to {horizon.releases}.")
    per_requirement = np.append(release.astype(np.int64), horizon.releases)[horizon.graph.node_of]
    checked = Schedule(instance, posed.brief, per_requirement)
    if not (faults := checked.faults()):
        return checked
    if found.release is not None:
        raise NrpkitError(f"The planner {planner} returned a roadmap in which {faults[0]}.")
    if watch.interrupted:
        raise KeyboardInterrupt
    bound_to = listing(np.array(instance.ids)[~posed.brief.allowed[:, -1]].tolist(), 20)
    if found.bound == -math.inf:
        cause = f"These {posed.brief.words['restricted']} items cannot all hold within the capacities: {bound_to}."
        raise NrpkitError(f"{cause}\nRaise a capacity, or let one of them come later.")
    raise NrpkitError(f"No roadmap was found in time that holds all of: {bound_to}.\nRaise time_limit or a capacity.")


def _roadmap(posed: Posed, settings: Settings, policy: Policy, watch: Watch, found: Assignment, took: float) -> Roadmap:
    instance, brief, planner = posed.instance, posed.brief, name_of(settings.peek("roadmap.planner"))
    checked = _checked(posed, found, watch, planner)
    objective, bound = checked.objective(), posed.bound(found.bound)
    if bound < objective:
        raise NrpkitError(f"The planner {planner} returned a bound below its own roadmap's objective.")
    status, current = watch.status(optimal=bound == objective), policy.compare(checked)
    figures = {
        "objective": objective,
        "bound": bound,
        "gap": (bound - objective) / max(abs(bound), abs(objective)) if bound > objective else 0,
        "planned": len(checked.release_of()),
        **({"current_objective": current["objective"]} if current else {}),
        **found.counts,
        "solve_seconds": took,
    }
    return Roadmap(
        release_of=checked.release_of(),
        status=status,
        objective=float(objective),
        bound=float(bound),
        names=brief.names,
        weights=list(map(float, brief.weights)),
        capacity={team: [None if one is None else float(one) for one in row] for team, row in brief.capacity.items()},
        load={team: list(map(float, row)) for team, row in checked.load.items()},
        carry_over=brief.carry_over,
        bottleneck=policy.bottleneck(checked, posed.horizon, found.prices),
        current=current,
        metrics={key: int(value) if float(value).is_integer() else float(value) for key, value in figures.items()},
        instance_name=instance.name,
        instance_hash=instance.hash,
        planner=planner,
        seed=settings.peek("seed"),
        config=merged({}, settings.used),
        plugins=settings.plugins(),
        notes=brief.notes,
        warnings=[*instance.warnings, *brief.warnings, *posed.warnings],
        version=__version__,
    )
