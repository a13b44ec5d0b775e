"""What follows from the requirements that the user pins in or out."""

from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from nrpkit._base.arrays import Ints, IntTable, both_ways, neighbours
from nrpkit._base.bits import ALWAYS, NEVER
from nrpkit._base.errors import NrpkitError, folded, nearest, quoted, unknown
from nrpkit._base.labels import Labels
from nrpkit._model.instance import Instance, terms_of


def settle(instance: Instance, include: Sequence[str], exclude: Sequence[str]) -> Ints:
    """Return ALWAYS or NEVER for each requirement that the pins decide, and consecutive numbers for the rest."""
    state = np.zeros(len(instance), np.int64)
    if include or exclude:
        always, never = _consequences(instance, include, exclude)
        state[never] = NEVER
        state[always] = ALWAYS
    free = state == 0
    state[free] = np.arange(free.sum())
    return state


def _consequences(instance: Instance, include: Sequence[str], exclude: Sequence[str]) -> tuple[list[int], list[int]]:
    """Return the requirements that the pins force in, and those that they force out."""
    terms = terms_of(instance)
    needs = np.concatenate((terms.requires, both_ways(terms.together)))
    forced = _reach(instance, needs, positions(instance, include, "include"))
    banned = positions(instance, exclude, "exclude")

    for requirement in banned:
        if requirement in forced:
            raise NrpkitError(
                f"The pins cannot all hold: {_chain(instance, forced, requirement)}, "
                f"but {instance.ids[requirement]} is pinned out.\nRemove one of these pins."
            )
    for first, second in both_ways(terms.excludes).tolist():
        if first in forced and second in forced:
            raise NrpkitError(
                f"The pins cannot all hold: {_chain(instance, forced, first)}; {_chain(instance, forced, second)}; "
                f"but {instance.ids[first]} excludes {instance.ids[second]}.\nRemove one of these pins."
            )
        if first in forced:
            banned.append(second)

    needed_by = needs[:, ::-1]
    return list(forced), list(_reach(instance, needed_by, banned))


def positions(instance: Instance, pins: Sequence[str], key: str) -> list[int]:
    """Find each pin by its id or, failing that, by an id or a title in any letter case, or as a group."""
    if not pins:
        return []
    exactly = {id_: [position] for position, id_ in enumerate(instance.ids)}
    loosely = Labels(
        ((id_, position) for position, id_ in enumerate(instance.ids)),
        ((name, position) for position, name in enumerate(instance.names)),
    )

    found = []
    for pin in pins:
        matches = exactly.get(pin) or loosely.find(pin)
        kind, _, name = pin.partition(":")
        if not matches and folded(kind) in instance.groups:
            found += [exactly[id_][0] for id_ in _group(instance, folded(kind), name, key)]
            continue
        if len(matches) != 1:
            problem = "fits several requirements: give an id" if matches else "is not among the requirements to plan"
            raise NrpkitError(f"{key} names {quoted(pin)}, which {problem}.{nearest(pin, instance.ids)}")
        found += matches
    return found


def _group(instance: Instance, kind: str, name: str, key: str) -> tuple[str, ...]:
    """Return the ids that a pin such as priority:Must stands for. "Must" also finds "Must have"."""
    groups = instance.groups[kind]
    words = folded(name).split()
    same = [label for label in groups if folded(label).split() == words]
    fitting = same or [label for label in groups if words and folded(label).split()[: len(words)] == words]
    if not fitting:
        raise NrpkitError(f"{key}: {unknown(kind, name.strip(), groups)}")
    return tuple(id_ for label in fitting for id_ in groups[label])


def _reach(instance: Instance, links: IntTable, starts: Iterable[int]) -> dict[int, int | None]:
    """Map everything that `links` lead to from `starts` to the requirement that it was reached from."""
    onward = neighbours(links, len(instance))
    reached: dict[int, int | None] = dict.fromkeys(starts)
    queue = deque(reached)
    while queue:
        current = queue.popleft()
        for other in onward[current]:
            if other not in reached:
                reached[other] = current
                queue.append(other)
    return reached


def _chain(instance: Instance, reached: dict[int, int | None], last: int) -> str:
    """Say how a pin brings in the requirement `last`, link by link."""
    requires = set(map(tuple, terms_of(instance).requires.tolist()))
    steps = []
    while (earlier := reached[last]) is not None:
        link = "requires" if (earlier, last) in requires else "goes together with"
        steps.append(f"{link} {instance.ids[last]}")
        last = earlier
    steps.reverse()
    if len(steps) > 12:
        steps[6:-5] = [f"leads through {len(steps) - 11:,} more to a requirement"]

    pin = f"{instance.ids[last]} is pinned in"
    return f"{pin} and {', which '.join(steps)}" if steps else pin
