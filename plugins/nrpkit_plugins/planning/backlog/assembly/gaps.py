"""Planned items that lack an estimate or a value."""

from collections.abc import Sequence

from nrpkit.toolkit import decimal
from nrpkit_plugins.planning.backlog.assembly.links import Links
from nrpkit_plugins.planning.backlog.items import Items
from nrpkit_plugins.planning.backlog.items.item import Item, ids_of
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import Log, Option


def fill_efforts(items: Sequence[Item], read: Items, options: Options, log: Log) -> None:
    """Deal with the efforts of 0, then give the items that have no estimate the user's default."""
    zeros, nothing_estimated = [item for item in items if item.effort == 0], not any(item.effort for item in items)
    if options.zero_effort == "missing" or (options.zero_effort == "auto" and nothing_estimated):
        for item in zeros:
            item.effort, item.range = None, None
    elif zeros and options.zero_effort == "auto":
        cause = f"These have an effort of 0, so they are planned as free: {ids_of(zeros)}."
        advice = " If that means not estimated, add {}; if free, {}."
        log.warn(cause, advice, Option("zero_effort", "missing"), Option("zero_effort", "free"))
    if options.default_effort is not None and (unestimated := [item for item in items if item.effort is None]):
        effort = read.efforts.default(options.default_effort)
        for item in unestimated:
            item.effort, item.shares = effort, {}
        taken = f"{decimal(effort)} {read.efforts.unit().name}".strip()
        log.note(f"No estimate, so taken as {taken}: {ids_of(unestimated)}.")


def fill_values(items: Sequence[Item], read: Items, options: Options, log: Log) -> None:
    if options.default_value is not None and (unrated := [item for item in items if not item.rated]):
        value = read.values.default(options.default_value)
        for item in unrated:
            item.values = [value] * len(item.values)
        log.note(f"No value, so taken as {decimal(value)}: {ids_of(unrated)}.")


def tell_of_unrated(items: Sequence[Item], log: Log) -> None:
    if unrated := ids_of(item for item in items if not item.rated):
        cause = f"No value, so chosen only where something needs them: {unrated}."
        log.warn(cause, " To give them one, add {}.", Option("default_value", "NUMBER"))
    elif gaps := sum(value is None for item in items for value in item.values):
        log.note(f"{gaps:,} empty value cells count as 0.")


def without_unestimated(items: Sequence[Item], links: Links, log: Log) -> tuple[list[Item], Links]:
    """Leave out the items that have no estimate, and whatever needs them."""
    unestimated = [item for item in items if item.effort is None]
    needed_by: dict[Item, list[Item]] = {}
    for item, needed in (*links["requires"], *links["together"], *(pair[::-1] for pair in links["together"])):
        needed_by.setdefault(needed, []).append(item)
    out, queue = set(unestimated), list(unestimated)
    for needed in queue:
        fresh = [item for item in dict.fromkeys(needed_by.get(needed, ())) if item not in out]
        out.update(fresh)
        queue += fresh
    if unestimated:
        cause = f"No estimate, so left out: {ids_of(unestimated)}."
        if blocked := ids_of(queue[len(unestimated) :]):
            cause += f" Left out because they need those: {blocked}."
        log.warn(cause, " To plan them, add {}.", Option("default_effort", "NUMBER"))
    if out.issuperset(items):
        raise log.nothing_left()
    kept = {role: [pair for pair in pairs if out.isdisjoint(pair)] for role, pairs in links.items()}
    return [item for item in items if item not in out], kept
