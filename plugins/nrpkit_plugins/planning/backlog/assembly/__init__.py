"""The last stage: from items to what is planned, through their families and links."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from nrpkit import Instance, NrpkitError, Unit
from nrpkit.toolkit import LIMITS, Exact, at_most, folded, listing
from nrpkit_plugins.planning.backlog.assembly import account, doubts, gaps, unused
from nrpkit_plugins.planning.backlog.assembly.families import flatten
from nrpkit_plugins.planning.backlog.assembly.links import Links, read_links
from nrpkit_plugins.planning.backlog.cells import blank
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.dialects import WORDS
from nrpkit_plugins.planning.backlog.items import Items, read_history
from nrpkit_plugins.planning.backlog.items.item import Item
from nrpkit_plugins.planning.backlog.items.lacking import lacking
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import Log, Question, Refusal


class Backlog(NamedTuple):
    """The record of this stage. `groups` has the ids at each priority and in each current release.

    `lacks` has a refusal for the effort, and one for the value, if no item has it.
    """

    layout: Layout
    planned: list[Item]
    links: Links
    efforts: list[Exact] | dict[str, list[Exact]]
    weights: dict[str, Exact]
    history: list[tuple[Exact, Exact]]
    unit: Unit
    groups: dict[str, dict[str, list[str]]]
    lacks: list[Refusal]


def assemble(items: Items, options: Options, log: Log, *, keep_gaps: bool) -> Backlog:
    """`keep_gaps` keeps the items without an estimate, and does not warn of those without a value."""
    layout, stands_for = items.layout, flatten(items, options, log)
    if not (planned := [item for item in items.listed if stands_for[item] == [item]]):
        raise log.nothing_left("the open ones only group others")
    with log.going_on():
        gaps.fill_efforts(planned, items, options, log)
    with log.going_on():
        gaps.fill_values(planned, items, options, log)
    log.blocks += (lacks := lacking(layout, planned, options, log))

    links = read_links(items, stands_for, options, log)
    unused.warn_of_unused(items, log)
    account.warn_of_missing_pages(layout.paging, log)
    account.describe_columns(layout, log)
    if not keep_gaps:
        planned, links = gaps.without_unestimated(planned, links, log)
        at_most(len(planned), LIMITS.requirements, f"requirements in {log.file}")
        gaps.tell_of_unrated(planned, log)
    doubts.warn_of_merged_cells(layout, planned, log)
    groups = {"priority": items.values.priorities(planned), "release": _current_releases(layout, planned)}
    if not log.blocks:
        doubts.warn_of_one_priority(layout, planned, log)
    efforts = _by_team(layout, planned, log)
    weights, history = items.values.weights(items.weight_row), read_history(items, options, log)
    return Backlog(layout, planned, links, efforts, weights, history, items.efforts.unit(), groups, lacks)


def instance_of(backlog: Backlog, name: str, log: Log, questions: Sequence[Question]) -> Instance:
    planned, links, stakeholders = backlog.planned, backlog.links, backlog.layout.stakeholders or ["value"]
    requires: dict[str, list[str]] = {}
    for item, needed in links["requires"]:
        requires.setdefault(item.id, []).append(needed.id)
    try:
        return Instance(
            ids=[item.id for item in planned],
            names=[item.name for item in planned],
            efforts=backlog.efforts,
            values={who: [item.values[at] or 0 for item in planned] for at, who in enumerate(stakeholders)},
            weights=backlog.weights,
            requires=requires,
            together=[(first.id, second.id) for first, second in links["together"]],
            excludes=[(first.id, second.id) for first, second in links["excludes"]],
            name=name,
            notes=log.notes,
            warnings=[question.worded() for question in questions],
            unit=backlog.unit,
            ranges={item.id: item.range for item in planned if item.range},
            groups={kind: members for kind, members in backlog.groups.items() if members},
            history=backlog.history,
        )
    except NrpkitError as error:
        raise log.error(str(error)) from None


def _by_team(layout: Layout, items: Sequence[Item], log: Log) -> list[Exact] | dict[str, list[Exact]]:
    """Return the efforts, split by team where the table has teams. What belongs to none goes under ""."""
    if not layout.teams and not any(layout.filled(column) for column in layout.of("team")):
        return [item.effort or 0 for item in items]
    efforts: dict[str, list[Exact]] = {team: [0] * len(items) for team in layout.teams}
    spelling: dict[str, str] = {}
    for at, item in enumerate(items):
        team = next((cell for cell in layout.cells(item.row, "team") if not blank(cell)), "")
        # What no team's column or sub-task accounts for is the item's own team's.
        shares = {**item.shares}
        if rest := (item.effort or 0) - sum(shares.values()):
            shares[team] = shares.get(team, 0) + rest
        for name, share in shares.items():
            name = spelling.setdefault(name.casefold(), name)
            if name not in efforts:
                efforts[name] = [0] * len(items)
            efforts[name][at] += share
    if several := [item.id for item in items if len(set(layout.cells(item.row, "team"))) > 1]:
        log.warn(f"These have several teams, and count for the first: {listing(several)}.")
    return efforts or [0] * len(items)


def _current_releases(layout: Layout, items: Sequence[Item]) -> dict[str, list[str]]:
    """Return the ids in each release, earliest first. An item that was carried over counts for its last."""
    releases: dict[str, list[str]] = {}
    for item in items:
        named = [part.strip() for cell in layout.cells(item.row, "release") for part in cell.split(";")]
        if named := [one for one in named if not blank(one) and folded(one) not in WORDS["unplanned"]]:
            releases.setdefault(max(named, key=_natural), []).append(item.id)
    numbered = all(re.search(r"\d", name) for name in releases)
    return dict(sorted(releases.items(), key=lambda entry: _natural(entry[0]))) if numbered else releases


def _natural(name: str) -> list[int]:
    """Order names by their numbers, a year first: Sprint 9 before Sprint 10, and Q4 2026 before Q1 2027."""
    numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", name[:100])]
    return sorted(numbers, key=lambda number: not 1990 < number < 2200)
