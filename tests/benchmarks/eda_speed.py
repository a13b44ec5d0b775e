"""`eda` against pymoo's NSGA-II, and the main command against a bare MLflow script."""

import subprocess
import sys
import tempfile
from statistics import median

import nrpkit
from benchmarks import header, row, timed

BARE = """
import os
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
import mlflow
mlflow.set_tracking_uri("sqlite:///mlflow.db")
with mlflow.start_run():
    mlflow.log_param("solver", "eda")
    mlflow.log_metric("hypervolume", 1)
"""
MAIN = ["-m", "nrpkit", "solver=eda", "eda.init=pls", "instance=nrp50", "budget=0.5"]


def main():
    instance, size = nrpkit.load("nrp100"), {"population": 500, "iterations": 500}
    options = {"budget": 519, "eda": {**size, "patience": 0}, "nsga2": size}
    runs = {
        solver: [nrpkit.solve(instance, solver, seed=seed, **options).metrics for seed in range(seeds)]
        for solver, seeds in (("nsga2", 3), ("eda", 25))
    }
    seconds = {solver: median(one["solve_seconds"] for one in metrics) for solver, metrics in runs.items()}
    header("Solver", "Evaluations", "Median seconds", "Times faster")
    for solver, metrics in runs.items():
        row(f"`{solver}`", metrics[0]["evaluations"], seconds[solver], seconds["nsga2"] / seconds[solver])

    with tempfile.TemporaryDirectory() as folder:
        rounds = [
            [
                timed(subprocess.run, [sys.executable, *command], cwd=folder, check=True, capture_output=True)[0]
                for command in (["-c", BARE], MAIN)
            ]
            for _ in range(8)
        ]
    # The first round creates the store.
    bare, ours = map(median, zip(*rounds[1:], strict=True))
    header("Bare MLflow script, seconds", "Warm main command, seconds", "Ratio")
    row(bare, ours, ours / bare)


if __name__ == "__main__":
    main()
