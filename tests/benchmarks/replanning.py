"""Replanning against HiGHS and CP-SAT (`pip install ortools`), after a tenth of the estimates have doubled.

The peers take a quarter of an hour. Name a file to keep the cases and their results there for the next run.
"""

import json
import sys
from pathlib import Path

import numpy as np

import nrpkit
from benchmarks import header, row
from benchmarks.roadmaps import PEERS, backlog, instance_of, objective_of, peer

# Items, teams, releases, and whether the values are five priorities.
SIZES = [(50, 1, 4, False), (100, 2, 5, False), (200, 3, 6, False), (200, 1, 8, True), (400, 4, 6, False)]
SIZES += [(400, 2, 8, True), (2000, 6, 8, False)]
# The limit on moves is so many more than the peers' repair makes.
SPARE_MOVES = 5


def disturbed(items, teams, releases, priorities, seed=0):
    """Plan a backlog, and then double a tenth of its estimates."""
    case, rng = backlog(items, teams, releases, seed), np.random.default_rng([items, seed])
    if priorities:
        case["values"] = rng.choice([1, 2, 3, 5, 8], items).tolist()
    case["current"] = releases_in(case, nrpkit.roadmap(instance_of(case), **keys_of(case), time_limit=2))
    factor = np.where(rng.permutation(items) < items // 10, 2, 1)
    return case | {"efforts": {team: (factor * efforts).tolist() for team, efforts in case["efforts"].items()}}


def keys_of(case):
    return {"capacity": case["capacity"], "weights": case["weights"]}


def releases_in(case, plan):
    none = len(case["weights"])
    return [plan.release_of.get(f"r{item + 1}", none + 1) - 1 for item in range(len(case["values"]))]


def figures(case, release):
    """Return the satisfaction that a plan moves, its moves and its objective."""
    current = np.array(case["current"])
    moved = (current < len(case["weights"])) & (current != release)
    return int(moved @ case["values"]), int(moved.sum()), objective_of(case, release)


def ours(case, moves, **keys):
    ids, current = np.array(instance_of(case).ids), np.array(case["current"])
    sprints = {f"Sprint {at + 1}": ids[current == at].tolist() for at in range(len(case["weights"]))}
    return nrpkit.roadmap(instance_of(case, groups={"release": sprints}), **keys_of(case), moves=moves, **keys)


def with_peers(size, kept):
    """Return a case with its limit on moves, and the peers' plans for the repair and for that limit."""
    known = json.loads(kept.read_text()) if kept and kept.exists() else {}
    if str(size) not in known:
        case = disturbed(*size)
        repairs = [peer(name, case | {"moves": "repair"}) for name in PEERS]
        case["moves"] = min(figures(case, one)[1] for one in repairs if one) + SPARE_MOVES
        known[str(size)] = case, repairs, [peer(name, case) for name in PEERS]
        if kept:
            kept.write_text(json.dumps(known))
    return known[str(size)]


def label(size):
    return ", ".join(f"{one:,}" for one in size[:3]) + (", priorities" if size[3] else "")


def runs(case, moves):
    """Yield our plan at the time limit, and by counted work."""
    for keys in ({"time_limit": 3 if len(case["values"]) <= 400 else 10}, {"work": 1}):
        plan = ours(case, moves, **keys)
        yield figures(case, releases_in(case, plan)), plan


def main():
    cases = {size: with_peers(size, Path(sys.argv[1]) if sys.argv[1:] else None) for size in SIZES}
    header("Items, teams, releases", "HiGHS", "CP-SAT", "Ours, timed", "%", "Ours, counted", "%", "Seconds")
    for size, (case, repairs, _) in cases.items():
        theirs, cells = [one and figures(case, one) for one in repairs], []
        best = min(filter(None, theirs), key=lambda one: (one[0], one[1], -one[2]))
        for (moved, moves, objective), plan in runs(case, "repair"):  # noqa: B007
            cells += [f"{moved:,} in {moves}", f"{100 * objective / best[2]:.2f}"]
        shown = [f"{one[0]:,} in {one[1]}" if one else "none" for one in theirs]
        row(label(size), *shown, *cells, plan.metrics["solve_seconds"])
    header("Items, teams, releases", "Moves", "HiGHS", "CP-SAT", "Ours, timed, %", "Ours, counted, %", "Seconds")
    for size, (case, _, limited) in cases.items():
        theirs, answers = [objective_of(case, one) for one in limited], list(runs(case, case["moves"]))
        shares = [f"{100 * plan.objective / max(theirs):.2f}" if any(theirs) else "alone" for _, plan in answers]
        seconds = answers[-1][1].metrics["solve_seconds"]
        row(label(size), case["moves"], *(one or "none" for one in theirs), *shares, seconds)


if __name__ == "__main__":
    main()
