"""The contracts that components must meet, for plugin authors' tests and for our own.

>>> check("solver", "branch_bound")
"""

from typing import Any

from nrpkit._base.errors import unknown
from nrpkit._components.interfaces import KINDS
from nrpkit._run.contracts import exporters, fronts, parts, roadmaps, tasks
from nrpkit._run.contracts.subject import Subject

__all__ = ["check"]

# Each kind's contract, and the number of seeded cases that it is tried on.
_CONTRACTS = {
    "loader": (fronts.check_loader, 1),
    "transformer": (fronts.check_transformer, 30),
    "solver": (fronts.check_solver, 30),
    "planner": (roadmaps.check_planner, 30),
    "policy": (roadmaps.check_policy, 15),
    "initialiser": (parts.check_initialiser, 30),
    "learner": (parts.check_learner, 30),
    "sampler": (parts.check_sampler, 30),
    "replacement": (parts.check_replacement, 30),
    "metric": (fronts.check_metric, 30),
    "reporter": (fronts.check_reporter, 4),
    "exporter": (exporters.check_exporter, 8),
    "tracker": (fronts.check_tracker, 1),
    "task": (tasks.check_task, 1),
}


def check(kind: str, name: object, **parameters: Any) -> None:
    """Try a component on seeded instances, and raise AssertionError if it breaks its contract.

    `name` is an installed component's, or a class, or an object, of which each trial gets a copy.
    `parameters` are the component's own, such as a loader's `path`. A tracker logs to whatever store it is set to,
    and a task really runs.
    """
    if kind not in KINDS:
        raise unknown("kind of component", kind, KINDS)
    subject = Subject(kind, name, parameters)
    # A wrong parameter is the caller's mistake, and is raised as the NrpkitError that it is.
    subject.create()

    contract, cases = _CONTRACTS[kind]
    for seed in range(cases):
        try:
            contract(subject, seed)
        except Exception as error:
            raise AssertionError(f"The {kind} {subject.name} fails on case {seed}: {error}") from error
