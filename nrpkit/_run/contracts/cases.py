"""Small random instances with their fronts, found by plain enumeration and apart from the code that they test.

Efforts are drawn in tenths and values in halves, so that the enumeration needs only whole numbers.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit._base.arrays import Ints, IntTable
from nrpkit._model.instance import Instance
from nrpkit._model.sets import Bundle, Interaction


class Case(NamedTuple):
    """An instance, a budget, and the true front as points of (effort, satisfaction)."""

    instance: Instance
    budget: float
    front: list[tuple[float, float]]


class DrawnSet(NamedTuple):
    """A bundle or an interaction: what its members are worth, and what effort they save, once all are in."""

    members: Ints
    value: int
    saving: int = 0


@dataclass(frozen=True)
class Relations:
    """The links and sets of a case. Requirements are given by their positions."""

    requires: IntTable
    together: IntTable
    excludes: IntTable
    bundles: list[DrawnSet]
    interactions: list[DrawnSet]

    @property
    def sets(self) -> list[DrawnSet]:
        return [*self.bundles, *self.interactions]

    def by_id(self, size: int) -> Mapping[str, Any]:
        """Return them as arguments of `Instance`."""
        ids = default_ids(size)
        dependent, needed = self.requires.T
        return {
            "requires": {ids[own]: ids[needed[dependent == own]].tolist() for own in range(size)},
            "together": ids[self.together].tolist(),
            "excludes": ids[self.excludes].tolist(),
            "bundles": [Bundle(ids[one.members].tolist(), one.value / 2) for one in self.bundles],
            "interactions": [
                Interaction(ids[one.members].tolist(), one.value / 2, Decimal(-one.saving) / 10)
                for one in self.interactions
            ],
        }


def random_case(seed: int, largest: int = 10, *, interactions: bool = True) -> Case:
    """Draw a case with cycles, every kind of interaction, decimal and zero efforts, and zero and negative values."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, largest + 1))
    efforts = _random_efforts(rng, size)
    values = rng.integers(rng.choice([-4, 0, 0]), rng.choice([3, 30]), (2, size))
    values *= rng.random(size) < rng.uniform(0.4, 1.5)
    weights = rng.integers(1, 4, 2)

    requires = random_links(rng, size, most_each=1.5)
    together = random_links(rng, size, most_each=0.15)
    excludes = random_links(rng, size, most_each=rng.choice([0, 0.3, 1]))
    if rng.random() < 0.6:
        requires = np.sort(requires)  # No cycles, so that more nodes survive merging.
    bundles = random_bundles(rng, size, count=rng.choice([0, 0, 2, size]), value_below=40)
    # A budget of up to 1 would be read as a share of the total effort.
    limit = max(11, int(efforts.sum() * rng.uniform(0.2, 1.3)))
    sets = random_interactions(rng, efforts) if interactions else []
    relations = Relations(requires, together, excludes, bundles, sets)

    instance = Instance(
        efforts=from_tenths(efforts.tolist()),
        values={"a": values[0] / 2, "b": values[1] / 2},
        weights={"a": weights[0], "b": weights[1]},
        name=f"case-{seed}",
        **relations.by_id(size),
    )
    return Case(instance, limit / 10, _enumerated_front(efforts, weights @ values, relations, limit))


def default_ids(size: int) -> np.ndarray:
    """Return the ids that an instance has if it is given none."""
    return np.array([f"r{number + 1}" for number in range(size)])


def from_tenths(efforts: Sequence[int]) -> list[Decimal]:
    return [Decimal(effort) / 10 for effort in efforts]


def random_links(rng: Generator, size: int, *, most_each: float) -> IntTable:
    """Draw pairs of requirements, up to `most_each` times as many as there are requirements."""
    count = rng.integers(int(most_each * size) + 1)
    return rng.integers(size, size=(count, 2))


def random_bundles(rng: Generator, size: int, *, count: int, value_below: int) -> list[DrawnSet]:
    bundles = []
    for _ in range(count):
        members = rng.integers(size, size=rng.integers(1, 4))
        bundles.append(DrawnSet(members, int(rng.integers(value_below))))
    return bundles


def random_interactions(rng: Generator, efforts: Ints) -> list[DrawnSet]:
    """Draw up to four sets, each with a gain or a loss and, if it is a pair, perhaps a saving."""
    # The savings of a requirement must not add up to more than its effort.
    unsaved = efforts.copy()
    drawn = []
    for _ in range(rng.choice([0, 0, 2, 4])):
        members = np.unique(rng.integers(len(efforts), size=rng.choice([2, 2, 3, 4])))
        saving = int(rng.integers(unsaved[members].min() + 1)) * (len(members) <= 2)
        unsaved[members] -= saving
        value = int(rng.integers(-30, 20) * (rng.random() < 0.7))
        drawn.append(DrawnSet(members, value, saving))
    return drawn


def _random_efforts(rng: Generator, size: int) -> Ints:
    step = int(rng.choice([1, 5, 10, 20, 10**9]))
    efforts = step * rng.integers(0, rng.choice([3, 12, 100]), size)
    # Without a remainder, huge efforts would shrink to small ones when divided by their common unit.
    remainders = rng.integers(0, 9, size)
    return efforts + remainders if step > 100 else efforts


def _enumerated_front(efforts: Ints, values: Ints, relations: Relations, limit: int) -> list[tuple[float, float]]:
    # A row per release, with a 1 for each requirement in it.
    chosen = (np.arange(2 ** len(efforts))[:, None] >> np.arange(len(efforts))) & 1
    spent = chosen @ efforts
    earned = chosen @ values
    for members, value, saving in relations.sets:
        complete = chosen[:, members].all(axis=1)
        spent -= saving * complete
        earned += value * complete

    valid = spent <= limit
    for dependent, needed in relations.requires:
        valid &= chosen[:, dependent] <= chosen[:, needed]
    for first, second in relations.together:
        valid &= chosen[:, first] == chosen[:, second]
    for first, second in relations.excludes:
        valid &= chosen[:, first] + chosen[:, second] < 2

    points = set(zip(spent[valid].tolist(), earned[valid].tolist(), strict=True))
    front: list[tuple[float, float]] = []
    for tenths, halves in sorted(points, key=lambda point: (point[0], -point[1])):
        if not front or halves / 2 > front[-1][1]:
            front.append((tenths / 10, halves / 2))
    return front
