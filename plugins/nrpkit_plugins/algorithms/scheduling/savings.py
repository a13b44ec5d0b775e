"""Savings of effort in a roadmap. Only the programme counts on them: a plan that fits without them fits with them."""

from dataclasses import replace

import numpy as np

from nrpkit.toolkit import IntTable
from nrpkit_plugins.algorithms.scheduling.goals import Goal, Limit, begin_of


def as_nodes(goal: Goal) -> Goal:
    """Return the goal with a further node for each saving. It has a negative effort, and needs both of its pair."""
    horizon = goal.horizon
    graph = horizon.graph
    count = len(horizon.savers)

    def padded(table: np.ndarray, cell: int = 0) -> IntTable:
        return np.concatenate((table, np.full((count, *table.shape[1:]), cell, table.dtype)))

    links = np.column_stack((np.repeat(len(graph) + np.arange(count), 2), horizon.savers.ravel()))
    plain = np.tile(np.arange(horizon.releases), (count, 1))
    wider = replace(
        horizon,
        graph=replace(graph, effort=padded(graph.effort), requires=np.concatenate((graph.requires, links))),
        effort=np.concatenate((horizon.effort, -horizon.savings)),
        lag=np.append(horizon.lag, np.zeros(len(links), np.int64)),
        begin=np.concatenate((begin_of(horizon), plain)),
    )
    limits = [Limit(padded(cost), most) for cost, most in goal.limits]
    return Goal(wider, padded(goal.gain), padded(goal.allowed, cell=True), limits)  # type: ignore[arg-type]
