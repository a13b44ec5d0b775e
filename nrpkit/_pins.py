"""What follows from the requirements that the user pins in or out."""

from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from nrpkit._instance import Instance
from nrpkit._support.arrays import Ints, IntTable, both_ways, neighbours
from nrpkit._support.bits import ALWAYS, NEVER
from nrpkit._support.errors import NrpkitError, nearest, quoted


def settle(instance: Instance, include: Sequence[str], exclude: Sequence[str]) -> Ints:
    """Return ALWAYS or NEVER for each requirement that the pins decide, and consecutive numbers for the rest."""
    state = np.zeros(len(instance), np.int64)
    if include or exclude:
        needs = np.concatenate((instance._requires, both_ways(instance._together)))
        forced = _reach(instance, needs, _indices(instance, include, "include"))
        banned = _indices(instance, exclude, "exclude")
        for requirement in banned:
            if requirement in forced:
                raise NrpkitError(
                    f"The pins cannot all hold: {_chain(instance, forced, requirement)}, "
                    f"but {instance.ids[requirement]} is pinned out.\nRemove one of these pins."
                )
        for first, second in both_ways(instance._excludes).tolist():
            if first in forced and second in forced:
                raise NrpkitError(
                    f"The pins cannot all hold: {_chain(instance, forced, first)}; {_chain(instance, forced, second)}; "
                    f"but {instance.ids[first]} excludes {instance.ids[second]}.\nRemove one of these pins."
                )
            if first in forced:
                banned.append(second)
        state[list(_reach(instance, needs[:, ::-1], banned))] = NEVER
        state[list(forced)] = ALWAYS
    free = state == 0
    state[free] = np.arange(free.sum())
    return state


def _indices(instance: Instance, pins: Sequence[str], key: str) -> list[int]:
    """Find each pin by its id or, failing that, by an id or a title in any letter case."""
    found = []
    for pin in pins:
        alike = (
            [i for i, label in enumerate(labels) if label.casefold() == pin.casefold()]
            for labels in (instance.ids, instance.names)
        )
        matches = [instance._index[pin]] if pin in instance._index else next(filter(None, alike), [])
        if len(matches) != 1:
            problem = "fits several requirements: give an id" if matches else "is not among the requirements to plan"
            raise NrpkitError(f"{key} names {quoted(pin)}, which {problem}.{nearest(pin, instance.ids)}")
        found += matches
    return found


def _reach(instance: Instance, links: IntTable, starts: Iterable[int]) -> dict[int, int | None]:
    """Map everything that `links` lead to from `starts` to the requirement that it was reached from."""
    onward = neighbours(links, len(instance))
    reached: dict[int, int | None] = dict.fromkeys(starts)
    queue = deque(reached)
    while queue:
        for other in onward[current := queue.popleft()]:
            if other not in reached:
                reached[other] = current
                queue.append(other)
    return reached


def _chain(instance: Instance, reached: dict[int, int | None], last: int) -> str:
    requires = set(map(tuple, instance._requires.tolist()))
    steps = []
    while (earlier := reached[last]) is not None:
        steps.append(f"{'requires' if (earlier, last) in requires else 'goes together with'} {instance.ids[last]}")
        last = earlier
    steps.reverse()
    if len(steps) > 12:
        steps[6:-5] = [f"leads through {len(steps) - 11:,} more to a requirement"]
    return f"{instance.ids[last]} is pinned in" + (" and " + ", which ".join(steps) if steps else "")
