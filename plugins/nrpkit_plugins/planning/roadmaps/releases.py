"""How many releases there are, what they are called and what they weigh."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import LIMITS, Exact, at_most, exact, listing

Current = dict[str, int] | None


def count(instance: Instance, lists: Mapping[str, Any], given: int | None) -> int:
    """Return the number on which the keys agree, or else the backlog's own."""
    lengths = {key: len(one) for key, one in lists.items() if isinstance(one, list)}
    lengths |= {} if given is None else {"roadmap.releases": given}
    if len(set(lengths.values())) > 1 or 0 in lengths.values():
        told = listing(f"{key} gives {length}" for key, length in lengths.items())
        raise NrpkitError(f"The number of releases must be one and the same, and at least 1: {told}.")
    releases = next(iter(lengths.values()), len(instance.groups.get("release", {})) or 1)
    at_most(releases, LIMITS.releases, "releases")
    at_most(releases * len(instance), LIMITS.placements, "placements (requirements × releases)")
    return releases


def named(instance: Instance, given: list[str] | None, count: int) -> tuple[list[str], Current, list[str]]:
    """Return the names, the release that the backlog gives each id if it has a plan, and notes."""
    sprints, notes = instance.groups.get("release", {}), []
    names = given or [*sprints, *(f"Release {at + 1}" for at in range(len(sprints), count))][:count]
    # Where the user's names are the backlog's, they say which of its releases comes when.
    order = names if not set(sprints).isdisjoint(names) else list(sprints)[:count]
    current = {id_: order.index(name) for name, ids in sprints.items() if name in order for id_ in ids}
    if beyond := [name for name in sprints if name not in order]:
        notes.append(f"The backlog's own {listing(beyond)} lie outside these {count} releases, and count as unplanned.")
    return names, current if sprints else None, notes


def weights(given: list[float] | None, count: int) -> list[Exact]:
    read = [exact(weight, "A weight in roadmap.weights") for weight in given or range(count, 0, -1)]
    if read[-1] < 0 or any(later > earlier for earlier, later in pairwise(read)):
        raise NrpkitError(f"roadmap.weights must never rise and never be negative, unlike {given}.")
    return read
