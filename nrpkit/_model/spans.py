"""Work that runs over several releases."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from nrpkit._base.arrays import Ints, IntTable


def beginnings(begin: IntTable | None, release: Ints) -> Ints:
    """Return the release in which each row begins, given that in which it ends. What is left out stays so."""
    if begin is None:
        return release
    left_out = begin.shape[1]
    first = begin[np.arange(len(release)), release.clip(max=left_out - 1)]
    return np.where(release < left_out, first, left_out)


def shared_out(work: Iterable[tuple[int, int, Any]], spare: Sequence[Any]) -> list[Any]:
    """Divide pieces of work among the releases, and return each release's load.

    A piece is (first release, last release, effort), and `spare` is the room in each release. Effort that finds no
    room goes into the piece's last release. The piece that ends first takes the earliest room, which overloads no
    release unless every division does.
    """
    shares = [0] * len(spare)
    for first, last, effort in sorted(work, key=lambda one: one[1]):
        for at in range(first, last):
            taken = min(effort, max(0, spare[at] - shares[at]))
            shares[at] += taken
            effort -= taken
        shares[last] += effort
    return shares
