"""Planned items that lack an estimate or a value."""

from collections.abc import Sequence
from fractions import Fraction
from statistics import median

from nrpkit import Unit
from nrpkit.toolkit import Exact, decimal, folded, listing
from nrpkit_plugins.planning.reader.assembly.links import Links
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, offer


def fill_efforts(items: Sequence[Item], read: Items, options: Options, log: Log) -> None:
    """Deal with the efforts of 0, then give the items that have no estimate the user's default."""
    zeros, nothing_estimated = (
        [item for item in items if item.effort == 0 and not item.remains],
        not any(item.effort for item in items),
    )
    if options.zero_effort == "missing" or (options.zero_effort == "auto" and nothing_estimated):
        for item in zeros:
            item.effort, item.range = None, None
    elif zeros and options.zero_effort == "auto":
        cause = f"These have an effort of 0, so they are planned as free: {ids_of(zeros)}."
        missing = offer("If that means not estimated", "zero_effort", "missing")
        log.warn(cause, missing, offer("If they are free", "zero_effort", "free"))
    if options.default_effort is not None and (unestimated := [item for item in items if item.effort is None]):
        effort = read.efforts.default(options.default_effort)
        for item in unestimated:
            item.effort, item.shares = effort, {}
        log.note(f"No estimate, so taken as {read.efforts.unit().show(effort)}: {ids_of(unestimated)}.")


def guess_efforts(planned: Sequence[Item], finished: Sequence[Item], read: Items, log: Log) -> tuple[Unit, list[Item]]:
    """Give an item without an estimate the median of its type. If no item has one, each counts as 1.

    Return the unit, and the planned items whose effort is a median.
    """
    kinds = {item: folded(read.layout.first(item.row, "type")) for item in (*planned, *finished)}
    known: dict[str | None, list[Exact]] = {}
    for item in (item for item in kinds if item.effort and not item.remains):
        for kind in (kinds[item], None):
            known.setdefault(kind, []).append(item.effort or 0)
    known = known or {None: [item.effort for item in planned if item.effort]}
    lacking, unit = [item for item in kinds if item.effort is None], read.efforts.unit()
    if not known[None]:
        for item in kinds:
            item.effort, item.shares = 1, {}
        log.note("No item has an estimate, so efforts and capacities are numbers of items.")
        return Unit("items"), []
    medians = {kind: median(map(Fraction, efforts)) for kind, efforts in known.items()}
    # Where each team has a column, the work goes to the one that has most.
    teams = sorted(read.layout.teams, key=lambda team: -sum(item.shares.get(team, 0) for item in kinds))
    for item in lacking:
        item.effort = medians.get(kinds[item], medians[None])
        item.shares = dict.fromkeys(teams[:1], item.effort)
    if guessed := [item for item in lacking if not item.done]:
        taken = listing(f"{item.id} ({unit.show(item.effort or 0)})" for item in guessed)
        cause = f"No estimate, so taken as the median of their type: {taken}."
        log.warn(cause, offer("To give them another", "default_effort", NUMBER))
    if len(lacking) > len(guessed):
        log.note(
            f"Finished items without an estimate count as the median of their type: {len(lacking) - len(guessed):,}."
        )
    return unit, guessed


def fill_values(items: Sequence[Item], read: Items, options: Options, log: Log) -> None:
    if options.default_value is not None and (unrated := [item for item in items if not item.rated]):
        value = read.values.default(options.default_value)
        for item in unrated:
            item.values = [value] * len(item.values)
        log.note(f"No value, so taken as {decimal(value)}: {ids_of(unrated)}.")


def tell_of_unrated(items: Sequence[Item], log: Log) -> None:
    if log.blocks and not any(item.rated for item in items):
        return  # That is refused already.
    if unrated := ids_of(item for item in items if not item.rated):
        cause = f"No value, so chosen only where something needs them: {unrated}."
        log.warn(cause, offer("To give them one", "default_value", NUMBER))
    elif gaps := sum(value is None for item in items for value in item.values):
        log.note(f"{gaps:,} empty value cells count as 0.")


def without_unestimated(items: Sequence[Item], links: Links, log: Log) -> tuple[list[Item], Links]:
    """Leave out the items that have no estimate, and whatever needs them."""
    unestimated = [item for item in items if item.effort is None]
    if len(unestimated) == len(items):
        return list(items), links  # That is refused already.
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
        log.warn(cause, offer("To plan them", "default_effort", NUMBER))
    if out.issuperset(items):
        raise log.nothing_left("all need one that has no estimate")
    kept = {role: [pair for pair in pairs if out.isdisjoint(pair)] for role, pairs in links.items()}
    return [item for item in items if item not in out], kept
