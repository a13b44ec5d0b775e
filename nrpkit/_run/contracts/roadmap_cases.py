"""Small random roadmaps with their optima, found by plain enumeration and apart from the code that they test.

Efforts are drawn in tenths, and values and weights in halves, so that the enumeration needs only whole numbers.
Releases count from 0, and the number of releases stands for being left out.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit._base.arrays import Bools, Ints, IntTable
from nrpkit._model.instance import Instance
from nrpkit._run.contracts.cases import (
    Relations,
    default_ids,
    from_tenths,
    random_bundles,
    random_interactions,
    random_links,
)


class RoadmapCase(NamedTuple):
    """An instance, the other arguments of `nrpkit.roadmap`, and the best objective, or None if no roadmap holds."""

    instance: Instance
    arguments: dict[str, Any]
    optimum: float | None


@dataclass(frozen=True, kw_only=True)
class _Conditions:
    """Where requirements may go. A release in `hold` keeps just those that `current` has in it."""

    carry_over: bool
    strict: bool
    fix: dict[int, int]
    due: dict[int, int]
    include: list[int]
    exclude: list[int]
    current: Ints
    hold: list[int]


def random_roadmap(seed: int, largest: int = 7) -> RoadmapCase:
    """Draw a case with every option and kind of interaction, cycles, decimal and zero efforts, and negative values."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, largest + 1))
    teams = int(rng.integers(1, 4))
    releases = int(rng.integers(1, 4))

    # Both tables have a row per team.
    efforts = int(rng.choice([1, 5, 10])) * rng.integers(0, 9, (teams, size))
    efforts *= rng.random((teams, size)) < 0.7
    shares = rng.uniform(0.1, 1.6 / releases, (releases, teams))
    capacity = (efforts.sum(axis=1) * shares).astype(np.int64).T
    values = rng.integers(rng.choice([-8, 0]), 20, size)
    weights = np.sort(rng.integers(0, 9, releases))[::-1]

    requires = random_links(rng, size, most_each=1.1)
    together = random_links(rng, size, most_each=0.2)
    excludes = random_links(rng, size, most_each=0.3)
    if rng.random() < 0.7:
        requires = np.sort(requires)  # No cycles.
    requires = requires[requires[:, 0] != requires[:, 1]]
    bundles = random_bundles(rng, size, count=rng.choice([0, 0, 2]), value_below=30)
    conditions = _random_conditions(rng, size, releases)
    # Only the first team saves, on work that is all its own.
    interactions = random_interactions(rng, efforts[0] * ~efforts[1:].any(axis=0))
    relations = Relations(requires, together, excludes, bundles, interactions)

    # A row for every way of giving each requirement a release, or none.
    plans = np.indices((releases + 1,) * size).reshape(size, -1).T
    valid = _keep_links(plans, releases, relations, strict=conditions.strict)
    valid &= _meet_conditions(plans, releases, conditions)
    valid &= _fit(plans, efforts, capacity, relations, carry_over=conditions.carry_over)
    optimum = float(_objectives(plans, values, weights, relations)[valid].max()) / 4 if valid.any() else None

    ids = default_ids(size)
    instance = Instance(
        efforts={f"t{team}": from_tenths(row) for team, row in enumerate(efforts.tolist())},
        values=values / 2,
        groups={"release": {f"S{at}": ids[conditions.current == at].tolist() for at in range(releases)}},
        name=f"roadmap-{seed}",
        **relations.by_id(size),
    )
    return RoadmapCase(instance, _arguments(ids.tolist(), capacity, weights, conditions), optimum)


def _random_conditions(rng: Generator, size: int, releases: int) -> _Conditions:
    def seldom_one() -> list[int]:
        return rng.integers(size, size=int(rng.random() < 0.15)).tolist()

    carry_over = bool(rng.random() < 0.3)
    strict = bool(rng.random() < 0.3)
    fixed = seldom_one()
    due = seldom_one()
    include = seldom_one()
    exclude = seldom_one()
    fixed_in, due_by, held = rng.integers(releases, size=3).tolist()
    return _Conditions(
        carry_over=carry_over,
        strict=strict,
        fix=dict.fromkeys(fixed, fixed_in),
        due=dict.fromkeys(due, due_by),
        include=include,
        exclude=exclude,
        current=rng.integers(releases + 1, size=size),
        hold=[held] if rng.random() < 0.1 else [],
    )


def _keep_links(plans: IntTable, releases: int, relations: Relations, *, strict: bool) -> Bools:
    planned = plans < releases
    valid = np.ones(len(plans), bool)
    for dependent, needed in relations.requires:
        valid &= ~planned[:, dependent] | (plans[:, needed] + strict <= plans[:, dependent])
    for first, second in relations.together:
        valid &= plans[:, first] == plans[:, second]
    for first, second in relations.excludes:
        valid &= ~(planned[:, first] & planned[:, second])
    return valid


def _meet_conditions(plans: IntTable, releases: int, conditions: _Conditions) -> Bools:
    planned = plans < releases
    valid = np.ones(len(plans), bool)
    valid &= planned[:, conditions.include].all(axis=1)
    valid &= ~planned[:, conditions.exclude].any(axis=1)
    for requirement, release in conditions.fix.items():
        valid &= plans[:, requirement] == release
    for requirement, release in conditions.due.items():
        valid &= plans[:, requirement] <= release
    for release in conditions.hold:
        valid &= ((plans == release) == (conditions.current == release)).all(axis=1)
    return valid


def _fit(plans: IntTable, efforts: IntTable, capacity: IntTable, relations: Relations, *, carry_over: bool) -> Bools:
    # With carry-over, all the work up to a release must fit all the capacity up to it.
    counts_in = np.less_equal if carry_over else np.equal
    limits = capacity.cumsum(axis=1) if carry_over else capacity
    valid = np.ones(len(plans), bool)
    for release, limit in enumerate(limits.T):
        load = counts_in(plans, release) @ efforts.T
        for members, _, saving in relations.interactions:
            load[:, 0] -= saving * counts_in(plans[:, members].max(axis=1), release)
        valid &= (load <= limit).all(axis=1)
    return valid


def _objectives(plans: IntTable, values: Ints, weights: Ints, relations: Relations) -> Ints:
    """Return each plan's objective, in quarters. A set counts in the release of its last member."""
    weight_of = np.append(weights, 0)
    earned = weight_of[plans] @ values
    for members, value, _ in relations.sets:
        earned += value * weight_of[plans[:, members].max(axis=1)]
    return earned


def _arguments(ids: list[str], capacity: IntTable, weights: Ints, conditions: _Conditions) -> dict[str, Any]:
    """Say it all as a user would: with ids, and with releases that count from 1."""
    return {
        "capacity": {f"t{team}": row for team, row in enumerate((capacity / 10).tolist())},
        "weights": (weights / 2).tolist(),
        "carry_over": conditions.carry_over,
        "strict": conditions.strict,
        "fix": {ids[requirement]: release + 1 for requirement, release in conditions.fix.items()},
        "due": {ids[requirement]: release + 1 for requirement, release in conditions.due.items()},
        "hold": [release + 1 for release in conditions.hold],
        "include": [ids[requirement] for requirement in conditions.include],
        "exclude": [ids[requirement] for requirement in conditions.exclude],
    }
