"""A brief's efforts, capacities and savings as whole numbers by node."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from nrpkit._base.arrays import IntTable, pairs
from nrpkit._model.amounts import Amounts, Exact
from nrpkit._model.brief import Brief
from nrpkit._model.graph import Graph


@dataclass(frozen=True, eq=False, kw_only=True)
class Workload:
    """The work and the room for it. Each team counts in a unit of its own.

    Attributes:
        effort, capacity, savers, savings: As in `Horizon`.
        least_effort: Each node's effort less all of its savings. It takes at least this in any roadmap.
        units: For each team, the user's effort that 1 stands for.
    """

    effort: IntTable
    capacity: IntTable
    savers: IntTable
    savings: IntTable
    least_effort: IntTable
    units: list[Fraction]


def workload_of(brief: Brief, graph: Graph) -> Workload:
    """Scale each team's amounts to whole numbers, and add up the requirements of each node."""
    teams = len(brief.capacity)
    effort = np.zeros((len(graph), teams), np.int64)
    capacity = np.zeros((len(brief.names), teams), np.int64)
    savings = np.zeros((len(brief.savings), teams), np.int64)
    units = []

    for column, (team, given) in enumerate(brief.capacity.items()):
        efforts = brief.efforts[team]
        saved = [by_team[team] for _, _, by_team in brief.savings]
        # Room for all of a team's work is as good as no limit, and keeps the numbers small.
        total = sum(efforts)
        limits = [total if limit is None else min(limit, total) for limit in given]

        to_scale = [*efforts, *saved]
        if brief.begin is not None:
            # Work that runs over several releases can use any fraction of a capacity, so none may be rounded off.
            to_scale += limits
        scaled = Amounts.of(to_scale, "efforts")

        effort[:, column] = sum_by_node(graph, scaled.steps[: len(efforts)])
        savings[:, column] = scaled.steps[len(efforts) : len(efforts) + len(saved)]
        capacity[:, column] = _rounded_down(limits, scaled.unit, total=total, carry_over=brief.carry_over)
        units.append(scaled.unit)

    savers = graph.node_of[pairs([(first, second) for first, second, _ in brief.savings])]
    both_have_nodes = (savers >= 0).all(axis=1)
    savers = savers[both_have_nodes]
    savings = savings[both_have_nodes]

    least_effort = effort.copy()
    for pair, saving in zip(savers, savings, strict=True):
        least_effort[np.unique(pair)] -= saving

    return Workload(
        effort=effort, capacity=capacity, savers=savers, savings=savings, least_effort=least_effort, units=units
    )


def sum_by_node(graph: Graph, by_requirement: IntTable) -> IntTable:
    """Add up the rows, or the numbers, of each node's requirements."""
    # The extra row takes the requirements without a node, whose `node_of` is -1.
    sums = np.zeros((len(graph) + 1, *by_requirement.shape[1:]), np.int64)
    np.add.at(sums, graph.node_of, by_requirement)
    return sums[:-1]


def _rounded_down(limits: Sequence[Exact], unit: Fraction, *, total: Exact, carry_over: bool) -> list[int]:
    """Return one team's capacities in whole units. `total` is all of its work."""
    if not carry_over:
        return [limit // unit for limit in limits]

    # Rounding each release alone would lose the fraction that it carries over, so the running totals are rounded.
    running = [min(so_far, total) // unit for so_far in accumulate(limits)]
    return [after - before for before, after in pairwise([0, *running])]
