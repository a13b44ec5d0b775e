"""Small random instances with their fronts, found by plain enumeration and apart from the rest of the kernel."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from nrpkit._model.instance import Bundle, Instance


class Case(NamedTuple):
    instance: Instance
    budget: float
    front: list[tuple[float, float]]


def random_case(seed: int, largest: int = 10) -> Case:
    """Draw a case with cycles, exclusions, bundles, decimal and zero efforts, and zero and negative values."""
    rng = np.random.default_rng(seed)
    size, tenths = int(rng.integers(1, largest + 1)), int(rng.choice([1, 5, 10, 20, 10**9]))
    efforts = tenths * rng.integers(0, rng.choice([3, 12, 100]), size) + (tenths > 100) * rng.integers(0, 9, size)
    values = rng.integers(rng.choice([-4, 0, 0]), rng.choice([3, 30]), (2, size))
    values *= rng.random(size) < rng.uniform(0.4, 1.5)
    weights = rng.integers(1, 4, 2)

    def links(most: float) -> np.ndarray:
        return rng.integers(size, size=(rng.integers(int(most * size) + 1), 2))

    requires, together, excludes = links(1.5), links(0.15), links(rng.choice([0, 0.3, 1]))
    if rng.random() < 0.6:
        requires = np.sort(requires)  # No cycles, so that more nodes survive merging.
    bundled = rng.choice([0, 0, 2, size])
    bundles = [(rng.integers(size, size=rng.integers(1, 4)), rng.integers(40)) for _ in range(bundled)]
    # Above 1, a budget is the limit itself.
    limit = max(11, int(efforts.sum() * rng.uniform(0.2, 1.3)))

    chosen = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
    valid = chosen @ efforts <= limit
    valid &= (chosen[:, requires[:, 0]] <= chosen[:, requires[:, 1]]).all(axis=1)
    valid &= (chosen[:, together[:, 0]] == chosen[:, together[:, 1]]).all(axis=1)
    valid &= (chosen[:, excludes[:, 0]] + chosen[:, excludes[:, 1]] < 2).all(axis=1)
    earned = chosen @ (weights @ values) + sum(value * chosen[:, members].all(axis=1) for members, value in bundles)
    front: list[tuple[float, float]] = []
    for effort, loss in sorted(set(zip((chosen @ efforts)[valid].tolist(), (-earned)[valid].tolist(), strict=True))):
        if not front or -loss / 2 > front[-1][1]:
            front.append((effort / 10, -loss / 2))

    ids = np.array([f"r{number + 1}" for number in range(size)])
    instance = Instance(
        efforts=[Decimal(effort) / 10 for effort in efforts.tolist()],
        values={"a": values[0] / 2, "b": values[1] / 2},
        weights={"a": weights[0], "b": weights[1]},
        requires={ids[own]: ids[requires[requires[:, 0] == own, 1]].tolist() for own in range(size)},
        together=ids[together].tolist(),
        excludes=ids[excludes].tolist(),
        bundles=[Bundle(ids[members].tolist(), value / 2) for members, value in bundles],
        name=f"case-{seed}",
    )
    return Case(instance, limit / 10, front)
