"""What a plugin is written against. docs/plugins.md has a worked example."""

from nrpkit._components.context import Context
from nrpkit._components.interfaces import (
    Exporter,
    Initialiser,
    Learner,
    Loader,
    Metric,
    Outcome,
    Planner,
    Replacement,
    Reporter,
    Sampler,
    Scheduler,
    Solver,
    Tracker,
    Transformer,
)
from nrpkit._components.parameters import option
from nrpkit._components.registry import Component, hookimpl
from nrpkit._model.brief import Brief, Schedule, Solution
from nrpkit._model.graph import Graph
from nrpkit._model.horizon import Assignment, Horizon
from nrpkit._model.population import Model, Population
from nrpkit._model.update import Change, Update
from nrpkit._run.api import graph_of
from nrpkit._run.job import Job, Task

__all__ = [
    "Assignment",
    "Brief",
    "Change",
    "Component",
    "Context",
    "Exporter",
    "Graph",
    "Horizon",
    "Initialiser",
    "Job",
    "Learner",
    "Loader",
    "Metric",
    "Model",
    "Outcome",
    "Planner",
    "Population",
    "Replacement",
    "Reporter",
    "Sampler",
    "Schedule",
    "Scheduler",
    "Solution",
    "Solver",
    "Task",
    "Tracker",
    "Transformer",
    "Update",
    "graph_of",
    "hookimpl",
    "option",
]
