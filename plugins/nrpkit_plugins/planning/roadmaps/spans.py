"""Items that are larger than any release, and the releases that they run over."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from nrpkit import Instance
from nrpkit.plugin import Brief
from nrpkit.toolkit import Exact, Ints
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.roadmaps.capacity import Capacity

Efforts = Mapping[str, Sequence[Exact]]


def lengths(instance: Instance, efforts: Efforts, capacity: Capacity) -> dict[str, int]:
    """Return how many releases of the largest capacity each id would fill."""
    filled = dict.fromkeys(instance.ids, 1)
    for team, row in capacity.items():
        if None not in row and (largest := max(filter(None, row), default=0)):
            for id_, effort in zip(instance.ids, efforts[team], strict=True):
                filled[id_] = max(filled[id_], math.ceil(effort / largest))
    return filled


def with_spans(instance: Instance, brief: Brief, whole: Capacity) -> Brief:
    """Let each large item take the fewest releases that could hold it. `whole` has the capacities while unused."""
    group, count = RequirementLinks(instance).groups, len(brief.names)
    efforts = {team: _by_group(group, column) for team, column in brief.efforts.items()}
    largest = {team: max(math.inf if one is None else one for one in row) for team, row in whole.items()}
    large = {one for team, column in efforts.items() for one, effort in enumerate(column) if effort > largest[team]}
    if not large:
        return brief
    begin = np.tile(np.arange(count), (int(group.max()) + 1, 1))
    for team, column in efforts.items():
        total = sum(column)
        before = np.array([0, *accumulate(total if one is None else one for one in brief.capacity[team])], object)
        for one in (one for one in large if column[one]):
            latest = np.searchsorted(before, before[1:] - column[one], "right") - 1
            begin[one] = np.minimum(begin[one], latest.clip(0))
    return replace(brief, begin=begin[group], group=group)


def _by_group(group: Ints, efforts: Sequence[Exact]) -> list[Exact]:
    sums: list[Exact] = [0] * (int(group.max()) + 1)
    for one, effort in zip(group.tolist(), efforts, strict=True):
        sums[one] += effort
    return sums
