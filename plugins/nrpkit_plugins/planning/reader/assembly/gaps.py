"""Planned items that lack an estimate or a value."""

from collections.abc import Sequence
from fractions import Fraction
from statistics import median
from typing import Protocol, TypeVar

from nrpkit import Unit
from nrpkit.toolkit import Exact, decimal, folded, listing
from nrpkit_plugins.planning.reader.assembly.links import Links
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, offer


class Figures(Protocol):
    """An item that is being read, or one of a Backlog that has been edited."""

    @property
    def id(self) -> str: ...
    @property
    def effort(self) -> Exact | None: ...
    @property
    def values(self) -> Sequence[Exact | None]: ...
    @property
    def rated(self) -> bool: ...


AnyItem = TypeVar("AnyItem", bound=Figures)


def fill_efforts(items: Sequence[Item], read: Items, options: Options, log: Log) -> None:
    """Deal with the efforts of 0, then give the items that have no estimate the user's default."""
    _settle_zeros(items, options, log)

    unestimated = [item for item in items if item.effort is None]
    if options.default_effort is None or not unestimated:
        return
    effort = read.efforts.default(options.default_effort)
    for item in unestimated:
        item.effort = effort
        item.shares = {}
    log.note(f"No estimate, so taken as {read.efforts.unit().show(effort)}: {ids_of(unestimated)}.")


def _settle_zeros(items: Sequence[Item], options: Options, log: Log) -> None:
    """An effort of 0 may mean free, or not estimated. Where no effort is above 0, it means the latter."""
    zeros = [item for item in items if item.effort == 0 and not item.remains]
    nothing_estimated = not any(item.effort for item in items)
    if options.zero_effort == "missing" or (options.zero_effort == "auto" and nothing_estimated):
        for item in zeros:
            item.effort = None
            item.range = None
    elif options.zero_effort == "auto":
        warn_of_zeros(zeros, log)


def warn_of_zeros(zeros: Sequence[Figures], log: Log) -> None:
    if zeros:
        log.warn(
            f"These have an effort of 0, so they are planned as free: {_ids(zeros)}.",
            offer("If that means not estimated", "zero_effort", "missing"),
            offer("If they are free", "zero_effort", "free"),
        )


def guess_efforts(planned: Sequence[Item], finished: Sequence[Item], read: Items, log: Log) -> tuple[Unit, list[Item]]:
    """Give an item without an estimate the median of its type. If no item has one, each counts as 1.

    Return the unit, and the planned items whose effort is a median.
    """
    types = {item: folded(read.layout.first(item.row, "type")) for item in (*planned, *finished)}
    medians = _medians(types, planned)
    if not medians:
        for item in types:
            item.effort = 1
            item.shares = {}
        log.note("No item has an estimate, so efforts and capacities are numbers of items.")
        return Unit("items"), []

    # Where each team has a column, the work goes to the one that has most.
    busiest_first = sorted(read.layout.teams, key=lambda team: -sum(item.shares.get(team, 0) for item in types))
    unestimated = [item for item in types if item.effort is None]
    for item in unestimated:
        item.effort = medians.get(types[item], medians[None])
        item.shares = dict.fromkeys(busiest_first[:1], item.effort)

    unit = read.efforts.unit()
    guessed = [item for item in unestimated if not item.done]
    if guessed:
        taken = listing(f"{item.id} ({unit.show(item.effort or 0)})" for item in guessed)
        cause = f"No estimate, so taken as the median of their type: {taken}."
        log.warn(cause, offer("To give them another", "default_effort", NUMBER))
    if finished_count := len(unestimated) - len(guessed):
        log.note(f"Finished items without an estimate count as the median of their type: {finished_count:,}.")
    return unit, guessed


def _medians(types: dict[Item, str], planned: Sequence[Item]) -> dict[str | None, Fraction]:
    """Return the median estimate of each type, and under None that of all items."""
    efforts: dict[str | None, list[Exact]] = {}
    for item, type_ in types.items():
        if item.effort and not item.remains:
            efforts.setdefault(type_, []).append(item.effort)
            efforts.setdefault(None, []).append(item.effort)
    if not efforts:
        # What remains of a started item is less than its estimate, so it counts only where nothing else is known.
        efforts[None] = [item.effort for item in planned if item.effort]
    return {type_: median(map(Fraction, amounts)) for type_, amounts in efforts.items() if amounts}


def fill_values(items: Sequence[Item], read: Items, options: Options, log: Log) -> None:
    """Give the items that have no value the user's default."""
    unrated = [item for item in items if not item.rated]
    if options.default_value is None or not unrated:
        return
    value = read.values.default(options.default_value)
    for item in unrated:
        item.values = [value] * len(item.values)
    log.note(f"No value, so taken as {decimal(value)}: {ids_of(unrated)}.")


def tell_of_unrated(items: Sequence[Figures], log: Log) -> None:
    if log.blocks and not any(item.rated for item in items):
        return  # That is refused already.
    if unrated := _ids([item for item in items if not item.rated]):
        cause = f"No value, so chosen only where something needs them: {unrated}."
        log.warn(cause, offer("To give them one", "default_value", NUMBER))
    elif gaps := sum(value is None for item in items for value in item.values):
        log.note(f"{gaps:,} empty value cells count as 0.")


def without_unestimated(
    items: Sequence[AnyItem], links: Links[AnyItem], log: Log
) -> tuple[list[AnyItem], Links[AnyItem]]:
    """Leave out the items that have no estimate, and whatever needs them."""
    unestimated = [item for item in items if item.effort is None]
    if len(unestimated) == len(items):
        return list(items), links  # That is refused already.

    blocked = _needing(unestimated, links)
    if unestimated:
        cause = f"No estimate, so left out: {_ids(unestimated)}."
        if blocked:
            cause += f" Left out because they need those: {_ids(blocked)}."
        log.warn(cause, offer("To plan them", "default_effort", NUMBER))

    left_out = {*unestimated, *blocked}
    if left_out.issuperset(items):
        raise log.nothing_left("all need one that has no estimate")
    kept_links = {role: [pair for pair in pairs if left_out.isdisjoint(pair)] for role, pairs in links.items()}
    return [item for item in items if item not in left_out], kept_links


def _needing(items: Sequence[AnyItem], links: Links[AnyItem]) -> list[AnyItem]:
    """Return the other items that need any of these, directly or through others, the nearest first."""
    needed_by: dict[AnyItem, list[AnyItem]] = {}
    for item, needed in (*links["requires"], *links["together"]):
        needed_by.setdefault(needed, []).append(item)
    for first, second in links["together"]:
        needed_by.setdefault(first, []).append(second)

    seen = set(items)
    queue = list(items)
    for needed in queue:
        for item in needed_by.get(needed, ()):
            if item not in seen:
                seen.add(item)
                queue.append(item)
    return queue[len(items) :]


def _ids(items: Sequence[Figures]) -> str:
    return listing(item.id for item in items)
