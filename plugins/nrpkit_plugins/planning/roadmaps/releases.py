"""How many releases there are, what they are called and what they weigh."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import LIMITS, Exact, at_most, exact, listing

Current = dict[str, int] | None
Sprints = dict[str, Sequence[str]]
# So many sprints in a row may hold nothing, and so be missing from a backlog.
_EMPTY = 2


def of_backlog(instance: Instance, lengths: Mapping[str, int]) -> Sprints:
    """Return the backlog's releases, with those that its numbering skips.

    A longer gap is filled only if it ends with an item that takes so many releases, by `lengths`.
    """
    sprints, skipped = dict[str, Sequence[str]](), instance.facts.get("skipped_releases", {})
    for name, ids in instance.groups.get("release", {}).items():
        longest = max((lengths.get(id_, 1) for id_ in ids), default=1)
        if len(gap := skipped.get(name, ())) <= max(longest - 1, _EMPTY if sprints else 0):
            sprints |= dict.fromkeys(gap, ())
        sprints[name] = ids
    return sprints


def count(instance: Instance, lists: Mapping[str, Any], given: int | str | None, own: int) -> tuple[int, bool]:
    """Return the number on which the keys agree, or else the backlog's `own`; or, for all, the most and True."""
    lengths = {key: len(one) for key, one in lists.items() if isinstance(one, list)}
    lengths |= {"roadmap.releases": given} if isinstance(given, int) else {}
    if len(set(lengths.values())) > 1 or 0 in lengths.values():
        told = listing(f"{key} gives {length}" for key, length in lengths.items())
        raise NrpkitError(f"The number of releases must be one and the same, and at least 1: {told}.")
    if given == "all" and not lengths:
        return min(LIMITS.releases, LIMITS.placements // len(instance)), True
    releases = next(iter(lengths.values()), own or 1)
    at_most(releases, LIMITS.releases, "releases")
    at_most(releases * len(instance), LIMITS.placements, "placements (requirements × releases)")
    return releases, False


def named(
    instance: Instance, sprints: Sprints, given: list[str] | None, count: int
) -> tuple[list[str], Current, list[str]]:
    """Return the names, the release that the backlog gives each id if it has a plan, and notes."""
    names, notes = [*sprints, *instance.facts.get("later_releases", ())], []
    plain = (name for at in itertools.count(len(names)) if (name := f"Release {at + 1}") not in sprints)
    names = given or list(itertools.islice(itertools.chain(names, plain), count))
    # Where the user's names are the backlog's, they say which of its releases comes when.
    order = names if not set(sprints).isdisjoint(names) else list(sprints)[:count]
    current = {id_: order.index(name) for name, ids in sprints.items() if name in order for id_ in ids}
    if beyond := [name for name in sprints if name not in order]:
        notes.append(f"The backlog's own {listing(beyond)} lie outside these {count} releases, and count as unplanned.")
    return names, current if sprints else None, notes


def weights(given: list[float] | None, count: int) -> list[Exact]:
    read = [exact(weight, "A weight in roadmap.weights") for weight in given or range(count, 0, -1)]
    if read[-1] < 0 or any(later > earlier for earlier, later in itertools.pairwise(read)):
        raise NrpkitError(f"roadmap.weights must never rise and never be negative, unlike {given}.")
    return read
