"""What the terminal says of a roadmap."""

import math

from nrpkit import Instance, Roadmap
from nrpkit.toolkit import decimal, listing, say, warn
from nrpkit_plugins.planning.advice.odds import simulation
from nrpkit_plugins.planning.advice.plan import top_priority_left_out
from nrpkit_plugins.showing.terminal.summary import caveat, describe_odds, titled, verdict, with_rest


def describe_roadmap(instance: Instance, roadmap: Roadmap) -> None:
    simulated = simulation(instance, roadmap.seed)
    for at, (ids, odds) in enumerate(zip(roadmap.releases, simulated.of_roadmap(instance, roadmap), strict=True)):
        loads = (_load(team, roadmap.load[team][at], row[at], instance) for team, row in roadmap.capacity.items())
        name = "" if roadmap.names[at] == f"Release {at + 1}" else f"{roadmap.names[at]}: "
        lines = [f"{name}{len(ids):,} requirements; {listing(loads)}", *titled(instance, ids, 6)]
        if ids:
            lines.append(describe_odds(instance, odds))
        say("\n".join(lines), f"Release {at + 1}")
    if left_out := [id_ for id_ in instance.ids if id_ not in roadmap.release_of]:
        top = top_priority_left_out(instance, set(roadmap.release_of))
        say(f"{len(left_out):,} requirements: {listing(left_out)}\n{top}".strip(), "Left out")
    say(f"The chances are estimates from {simulated.source}, not proofs.", "Odds")
    if roadmap.bottleneck is not None:
        say(roadmap.bottleneck, "Bottleneck")
    if current := roadmap.current:
        worth = f"objective {decimal(current['objective'])}; {len(current['move']):,} requirements move"
        if current["move"]:
            worth += f": {listing(current['move'])}"
        breaks = with_rest(current["breaks"][:5], len(current["breaks"])) or ["it breaks no rule"]
        say("\n".join([worth, *breaks]), "Current")
    say(_verdict(roadmap) + caveat(instance), "Roadmap")
    for warning in roadmap.warnings:
        warn(warning)
    for note in roadmap.notes:
        say(note, "Note")


def _load(team: str, load: float, capacity: float | None, instance: Instance) -> str:
    room = "" if capacity is None else f" of {instance.unit.show(capacity)}"
    return f"{team or 'effort'} {decimal(load)}{room}"


def _verdict(roadmap: Roadmap) -> str:
    said = verdict(roadmap.status, roadmap.warnings).replace("proven complete", "proven")
    if roadmap.status != "optimal":
        gap = max(0.001, math.ceil(1e5 * roadmap.metrics["gap"]) / 1000)
        said += f", within {gap:g} % of the proven bound {decimal(roadmap.bound)}"
    took = f"{roadmap.planner} took {roadmap.metrics['solve_seconds']:.3g} s"
    return f"objective {decimal(roadmap.objective)}, {said}; {took}"
