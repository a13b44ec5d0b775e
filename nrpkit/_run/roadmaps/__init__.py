"""Roadmaps: Instance → policy → Brief → Horizon → planner → checked Roadmap."""

import numpy as np

from nrpkit._base.signals import handling
from nrpkit._components.config import Config, merged
from nrpkit._components.interfaces import Policy
from nrpkit._components.presets import roles
from nrpkit._model.brief import Solution
from nrpkit._model.instance import Instance
from nrpkit._model.roadmap import Roadmap
from nrpkit._run.roadmaps.scheduling import Scheduling
from nrpkit._run.search import Control, Watch
from nrpkit._version import __version__


def plan(instance: Instance, config: Config, control: Control) -> Roadmap:
    """Let the policy pose its briefs. The control may end the search early, with the status "interrupted"."""
    config.validate()
    policy: Policy = config.create("policy", roles()["policy"])
    scheduling = Scheduling(instance, config, watch := Watch(config.use("seed"), control, len))
    with handling(control.signals, watch.interrupt):
        asked = config.use("include"), config.use("exclude"), config.peek("confidence")
        return _roadmap(policy.plan(instance, *asked, scheduling), config, scheduling)


def _roadmap(solution: Solution, config: Config, scheduling: Scheduling) -> Roadmap:
    checked, bound, current = solution.schedule, solution.bound, solution.review["current"]
    instance, brief, objective = checked.instance, checked.brief, checked.objective()
    figures = {
        "objective": objective,
        "bound": bound,
        "gap": (bound - objective) / max(abs(bound), abs(objective)) if bound > objective else 0,
        "planned": len(checked.release_of()),
        **({"current_objective": current["objective"], "moves": len(checked.moved())} if current else {}),
        **solution.found.counts,
        "solve_seconds": scheduling.seconds,
    }
    spanning = np.flatnonzero(checked.begun < checked.release).tolist()
    return Roadmap(
        release_of=checked.release_of(),
        status="interrupted" if scheduling.interrupted else solution.status,
        objective=float(objective),
        bound=float(bound),
        names=brief.names,
        weights=list(map(float, brief.weights)),
        capacity={team: [None if one is None else float(one) for one in row] for team, row in brief.capacity.items()},
        load={team: list(map(float, row)) for team, row in checked.load.items()},
        carry_over=brief.carry_over,
        metrics={key: int(value) if float(value).is_integer() else float(value) for key, value in figures.items()},
        instance_name=instance.name,
        instance_hash=instance.hash,
        planner=scheduling.name,
        seed=config.peek("seed"),
        config=merged({}, config.used),
        plugins=config.plugins(),
        notes=brief.notes,
        warnings=[*instance.warnings, *brief.warnings, *solution.warnings],
        version=__version__,
        begins={instance.ids[at]: int(checked.begun[at]) + 1 for at in spanning},
        **solution.review,
    )
