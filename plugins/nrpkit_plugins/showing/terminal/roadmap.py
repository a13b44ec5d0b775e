"""What the terminal says of a roadmap."""

import math
from collections.abc import Sequence
from typing import Any

from nrpkit import Instance, Roadmap
from nrpkit.toolkit import decimal, listing, say, shortened, warn
from nrpkit_plugins.planning.advice.odds import Odds, simulation
from nrpkit_plugins.planning.advice.recommendation import top_priority_left_out
from nrpkit_plugins.showing.changes import changes_of, counted, headline, route, trade_off
from nrpkit_plugins.showing.forecast import due_chances, epic_end, outlook
from nrpkit_plugins.showing.terminal.summary import caveat, describe_odds, titled, verdict, with_rest
from nrpkit_plugins.showing.updates import instructions, update_of

# So many releases are shown with their items, and so many in all.
_IN_FULL, _RELEASES = 6, 20
_MOVES, _EPICS = 25, 12


def describe_roadmap(instance: Instance, roadmap: Roadmap) -> None:
    if roadmap.current:
        _describe_changes(instance, roadmap)
    if roadmap.forecast:
        say("\n".join(outlook(instance, roadmap)), "Forecast")
    if due := due_chances(roadmap):
        say("\n".join(with_rest(due[:_EPICS], len(due))), "Due")
    simulated = simulation(instance, roadmap.seed)
    _describe_releases(instance, roadmap, odds := simulated.of_roadmap(instance, roadmap))
    if roadmap.epics:
        say(
            "\n".join(with_rest([_epic(roadmap, epic) for epic in roadmap.epics[:_EPICS]], len(roadmap.epics))), "Epics"
        )
    if left_out := [id_ for id_ in instance.ids if id_ not in roadmap.release_of]:
        top = top_priority_left_out(instance, set(roadmap.release_of))
        say(f"{counted(len(left_out), 'requirement')}: {listing(left_out)}\n{top}".strip(), "Left out")
    if odds:
        say(f"The chances are estimates from {simulated.source}, not proofs.", "Odds")
    if roadmap.bottleneck is not None:
        say(roadmap.bottleneck, "Bottleneck")
    say(_verdict(roadmap) + caveat(instance), "Roadmap")
    if roadmap.status != "interrupted":
        say(
            "\n".join(instructions(update_of(instance, roadmap), _MOVES) or ["changes.csv lists the changes."]),
            "Update",
        )
    for warning in roadmap.warnings:
        warn(warning)
    for note in roadmap.notes:
        say(note, "Note")


def _describe_changes(instance: Instance, roadmap: Roadmap) -> None:
    current, (moves, placed) = roadmap.current or {}, changes_of(roadmap)
    titles = titled(instance, [move["id"] for move in moves[:_MOVES]], _MOVES)
    lines = [f"{title}\n  {route(roadmap, move)}: {move['reason']}" for title, move in zip(titles, moves, strict=False)]
    say("\n".join([headline(roadmap), *with_rest(lines, len(moves))]), "Changes")
    if placed:
        say(f"{counted(len(placed), 'item')} that had no release: {listing(one['id'] for one in placed)}", "Placed")
    breaks = with_rest(current["breaks"][:5], len(current["breaks"])) or ["it keeps to its capacities, links and pins"]
    say("\n".join([f"objective {decimal(current['objective'])}", *breaks]), "Current")
    if further := trade_off(roadmap):
        say("\n".join(further), "More moves")


def _describe_releases(instance: Instance, roadmap: Roadmap, odds: Sequence[Odds]) -> None:
    for at, ids in enumerate(roadmap.releases[:_RELEASES]):
        loads = (_load(team, roadmap.load[team][at], row[at], instance) for team, row in roadmap.capacity.items())
        name = "" if roadmap.names[at] == f"Release {at + 1}" else f"{roadmap.names[at]}: "
        days = f"; until {roadmap.dates[at][1]}" if roadmap.dates else ""
        lines = [f"{name}{counted(len(ids), 'requirement')}; {listing(loads)}{days}"]
        going_on = [id_ for id_, begun in roadmap.begins.items() if begun <= at + 1 < roadmap.release_of[id_]]
        if at < _IN_FULL and (ids or going_on):
            lines += [*titled(instance, ids, 6), *([f"part of {listing(going_on)}"] if going_on else [])]
            lines += [describe_odds(instance, one) for one in odds[at : at + 1]]
        say("\n".join(lines), f"Release {at + 1}")
    if (rest := len(roadmap.names) - _RELEASES) > 0:
        say(f"{counted(rest, 'more release')}, up to {roadmap.names[-1]}", "Then")


def _epic(roadmap: Roadmap, epic: dict[str, Any]) -> str:
    title = shortened(epic["id"] if epic["name"] == epic["id"] else f"{epic['id']}  {epic['name']}", 40)
    return f"{title}: {epic_end(roadmap, epic)}"


def _load(team: str, load: float, capacity: float | None, instance: Instance) -> str:
    room = "" if capacity is None else f" of {instance.unit.show(capacity)}"
    return f"{team or 'effort'} {decimal(load)}{room}"


def _verdict(roadmap: Roadmap) -> str:
    if "kept" in (roadmap.current or {}):
        return f"objective {decimal(roadmap.objective)}, kept as it is, with no search"
    said = verdict(roadmap.status, roadmap.warnings).replace("proven complete", "proven")
    if roadmap.status != "optimal":
        gap = max(0.001, math.ceil(1e5 * roadmap.metrics["gap"]) / 1000)
        said += f", within {gap:g} % of the proven bound {decimal(roadmap.bound)}"
    took = f"{roadmap.planner} took {roadmap.metrics['solve_seconds']:.3g} s"
    return f"objective {decimal(roadmap.objective)}, {said}; {took}"
