"""What a plugin is written against. docs/plugins.md has a worked example."""

from nrpkit._context import Context
from nrpkit._graph import Graph
from nrpkit._interfaces import (
    Initialiser,
    Learner,
    Loader,
    Metric,
    Outcome,
    Replacement,
    Reporter,
    Sampler,
    Solver,
    Task,
    Tracker,
    Transformer,
)
from nrpkit._job import Job
from nrpkit._parameters import option
from nrpkit._population import Model, Population
from nrpkit._registry import Component, hookimpl

__all__ = [
    "Component",
    "Context",
    "Graph",
    "Initialiser",
    "Job",
    "Learner",
    "Loader",
    "Metric",
    "Model",
    "Outcome",
    "Population",
    "Replacement",
    "Reporter",
    "Sampler",
    "Solver",
    "Task",
    "Tracker",
    "Transformer",
    "hookimpl",
    "option",
]
