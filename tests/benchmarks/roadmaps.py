"""The default planner against HiGHS and CP-SAT (`pip install ortools`), and its time and memory at scale.

The peers take a quarter of an hour. Name a file to keep their results there for the next run.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import nrpkit
from benchmarks import alone, header, peak_megabytes, row

# Items, teams and releases.
SIZES = [(70, 2, 4), (70, 6, 6), (120, 3, 4), (200, 1, 8), (200, 5, 5), (400, 4, 6), (1000, 3, 6), (2000, 6, 8)]
PEERS = ["highs", "cp_sat"]


def backlog(items, teams, releases, seed=0):
    """Story points, 0.9 links per item, a second team on every fourth item, and room for 60 % of the work."""
    rng = np.random.default_rng([items, teams, releases, seed])
    efforts = np.zeros((teams, items), int)
    for share in (1, 0.25):
        efforts[rng.integers(teams, size=items), np.arange(items)] += rng.choice([1, 2, 3, 5, 8, 13], items) * (
            rng.random(items) < share
        )
    links = np.sort(rng.integers(items, size=(round(0.9 * items), 2)))[:, ::-1]
    return {
        "efforts": {f"t{team}": column.tolist() for team, column in enumerate(efforts)},
        "values": rng.integers(1, 101, items).tolist(),
        "requires": links[links[:, 0] != links[:, 1]].tolist(),
        "capacity": {f"t{team}": max(13, round(0.6 * column.sum() / releases)) for team, column in enumerate(efforts)},
        "weights": list(range(releases, 0, -1)),
    }


def instance_of(case, **more):
    requires = {}
    for item, needed in case["requires"]:
        requires.setdefault(f"r{item + 1}", []).append(f"r{needed + 1}")
    return nrpkit.Instance(efforts=case["efforts"], values=case["values"], requires=requires, **more)


def ours(case, seconds, seed=0):
    plan = nrpkit.roadmap(
        instance_of(case), capacity=case["capacity"], weights=case["weights"], time_limit=seconds, seed=seed
    )
    return plan.objective, plan.bound, plan.metrics["solve_seconds"], peak_megabytes()


def objective_of(case, release):
    return 0 if release is None else int(np.append(case["weights"], 0)[release] @ case["values"])


def peer(name, case):
    """Return the release that a peer gives each item in 60 s, if it finds a plan."""
    command = [
        os.environ.get("NRPKIT_PEER_PYTHON", sys.executable),
        Path(__file__).with_name("roadmap_peers.py"),
        name,
        "60",
    ]
    return json.loads(
        subprocess.run(command, input=json.dumps(case), capture_output=True, text=True, check=True).stdout
    )


def peers(size, kept):
    known = json.loads(kept.read_text()) if kept and kept.exists() else {}
    if str(size) not in known:
        known[str(size)] = [peer(name, backlog(*size)) for name in PEERS]
        if kept:
            kept.write_text(json.dumps(known))
    return [objective_of(backlog(*size), release) for release in known[str(size)]]


def main():
    header("Items, teams, releases", "HiGHS, 60 s", "CP-SAT, 60 s", "Ours at 10 s, %", "Our gap, %")
    for size in SIZES:
        theirs = peers(size, Path(sys.argv[1]) if sys.argv[1:] else None)
        objective, bound, *_ = ours(backlog(*size), 10)
        shares = [f"{100 * share:.2f}" for share in (objective / max(theirs), bound / objective - 1)]
        row(", ".join(f"{one:,}" for one in size), *theirs, *shares)
    header("Items, teams, releases", "Time limit, seconds", "Seconds taken", "Gap, %", "Peak MB")
    for size, limit in (((2000, 6, 8), 2), ((20_000, 6, 8), 10)):
        objective, bound, seconds, megabytes = alone(ours, backlog(*size), limit)
        row(", ".join(f"{one:,}" for one in size), limit, seconds, f"{100 * (bound / objective - 1):.3f}", megabytes)


if __name__ == "__main__":
    main()
