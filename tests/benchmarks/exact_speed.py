"""`exact` against one integer programme per point. Name Xuan files to time only those."""

import math
import sys
import tempfile
from statistics import mean, median

import numpy as np

import nrpkit
from benchmarks import alone, header, peak_megabytes, public, row, timed
from nrpkit.plugin import Context
from nrpkit_plugins.solvers.milp import Programme
from support import PAPER_FRONTS, XUAN_SIZES, graph_of, points

BACKLOG = {"requires": 0.6, "excludes": 0.05, "together": 0, "step": 0.5}


def prove(name, options):
    instance = nrpkit.load(name, **options)
    result = nrpkit.solve(instance, time_limit=120)
    assert result.status == "optimal"
    with tempfile.TemporaryDirectory() as folder:
        writing, _ = timed(nrpkit.save_result, result, folder)
    return result.front.points, result.metrics["solve_seconds"], writing, peak_megabytes()


def compare(label, name, **options):
    """Time milp at ten limits spread along the front, and check that it agrees there."""
    front, seconds, writing, megabytes = alone(prove, name, options)
    instance = nrpkit.load(name, **options)
    programme, context, times = Programme(graph_of(instance)), Context(0, print, len), []
    for effort, satisfaction in front[(np.arange(0.05, 1, 0.1) * len(front)).astype(int)]:
        spent, (release, proven) = timed(programme.best_within, round(effort / instance._effort.unit), context)
        assert proven and release.satisfaction[0] * instance._satisfaction.unit == satisfaction
        times.append(spent)
    row(label, len(front), seconds, mean(times), mean(times) * len(front) / seconds, writing, megabytes)


def paper():
    totals, least = np.zeros(2), math.inf
    for name, limit, *_ in PAPER_FRONTS:
        instance = nrpkit.load(name)
        slow, quick = (
            nrpkit.solve(instance, "milp", budget=limit),
            [nrpkit.solve(instance, budget=limit) for _ in range(5)],
        )
        assert points(slow) == points(quick[0])
        seconds = np.array([median(one.metrics["solve_seconds"] for one in quick), slow.metrics["solve_seconds"]])
        totals, least = totals + seconds, min(least, seconds[1] / seconds[0])
    header("The paper's nine: `exact`, seconds", "`milp`, seconds", "Times faster", "The least of the nine")
    row(*totals, totals[1] / totals[0], least)


def main():
    header(
        "Instance",
        "Points",
        "`exact`, seconds",
        "`milp`, seconds a point",
        "Times faster",
        "Writing, seconds",
        "Peak MB",
    )
    # milp needs minutes for ten points of nrp2, so that file is timed only when it is named.
    for name in sys.argv[1:] or [name for name in XUAN_SIZES if name != "nrp2"]:
        compare(name, public(f"xuan/{name}"))
    if not sys.argv[1:]:
        for size in (500, 5000):
            compare(f"backlog of {size:,}", "synthetic", size=size, **BACKLOG)
        paper()


if __name__ == "__main__":
    main()
