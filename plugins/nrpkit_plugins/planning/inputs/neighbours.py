"""The items that each item is linked with."""

from functools import cached_property

import numpy as np

from nrpkit import Instance
from nrpkit.toolkit import both_ways, neighbours
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks


class Neighbours:
    """Each property has a list of positions for each item. `links` has the same as tables of pairs."""

    def __init__(self, instance: Instance) -> None:
        self.links = RequirementLinks(instance)
        self._size = len(instance)

    @cached_property
    def needs(self) -> list[list[int]]:
        return neighbours(self.links.requires, self._size)

    @cached_property
    def needed_by(self) -> list[list[int]]:
        return neighbours(self.links.requires[:, ::-1], self._size)

    @cached_property
    def partners(self) -> list[list[int]]:
        """Those that go with it, also because they require each other in a circle."""
        requires = self.links.requires
        groups = self.links.groups
        circular = requires[groups[requires[:, 0]] == groups[requires[:, 1]]]
        pairs = both_ways(np.concatenate((self.links.together, circular)))
        return neighbours(np.unique(pairs, axis=0), self._size)

    @cached_property
    def rivals(self) -> list[list[int]]:
        """Those that it excludes."""
        return neighbours(both_ways(self.links.excludes), self._size)
