"""An instance's links by position, and the order in which its requirements can be built."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nrpkit import Instance
from nrpkit.toolkit import Floats, Ints, IntTable, both_ways, pairs
from nrpkit_plugins.algorithms.links.structure import ancestral_order, components


class Members(NamedTuple):
    """A bundle or an interaction, by position."""

    members: list[int]
    value: float
    effort: float


class RequirementLinks:
    """An instance's links as rows of two positions in `instance.ids`, and its bundles and interactions as `sets`."""

    def __init__(self, instance: Instance) -> None:
        self.index = {id_: position for position, id_ in enumerate(instance.ids)}
        self.requires = self._table((id_, other) for id_, others in instance.requires.items() for other in others)
        self.together = self._table(instance.together)
        self.excludes = self._table(instance.excludes)

        bundles = [(ids, value, 0) for ids, value in instance.bundles]
        self.sets = [
            Members(sorted({self.index[id_] for id_ in ids}), float(value), float(effort))
            for ids, value, effort in (*bundles, *instance.interactions)
        ]
        self._instance = instance

    def credited(self, order: Sequence[int]) -> tuple[Floats, Floats]:
        """Return each requirement's effort and satisfaction. A set's own go to its member that is last in `order`."""
        efforts = self._instance.efforts
        gains = self._instance.satisfactions
        step_of = {position: step for step, position in enumerate(order)}
        for members, value, effort in self.sets:
            if members and all(member in step_of for member in members):
                last = max(members, key=step_of.__getitem__)
                efforts[last] += effort
                gains[last] += value
        return efforts, gains

    @cached_property
    def groups(self) -> Ints:
        """Each requirement's group. Those that go together, or require each other in a cycle, share one."""
        return components(len(self.index), np.concatenate((self.requires, both_ways(self.together))))

    @cached_property
    def build_order(self) -> Ints:
        """The requirements, each after what it requires, with the members of a group side by side."""
        links = self.groups[self.requires]
        between_groups = np.unique(links[links[:, 0] != links[:, 1]], axis=0)
        place = np.argsort(ancestral_order(int(self.groups.max()) + 1, between_groups))
        return np.argsort(place[self.groups], kind="stable")

    def _table(self, links: Iterable[tuple[str, str]]) -> IntTable:
        return pairs([(self.index[first], self.index[second]) for first, second in links])
