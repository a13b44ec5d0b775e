"""Whole commands, warm and with an empty cache, against what they cannot avoid."""

import os
import subprocess
import sys
import tempfile
from statistics import median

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
SMALL = ["-m", "nrpkit", "instance=example", "budget=30", "tracking=none"]
ROADMAP = ["-m", "nrpkit", "roadmap", "instance=teams", "roadmap.capacity=[40,40,40]", "tracking=none"]
IMPORTS = ["-c", "import hydra, numpy, numba"]


def seconds(arguments, folder, **env):
    # Python keeps its bytecode, as it does in any install.
    env = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"} | env
    return timed(subprocess.run, [sys.executable, *arguments], cwd=folder, env=env, check=True, capture_output=True)[0]


def cold(arguments, folder):
    with tempfile.TemporaryDirectory() as cache:
        return seconds(arguments, folder, NUMBA_CACHE_DIR=cache)


def main(rounds=5):
    with tempfile.TemporaryDirectory() as folder:
        # These create the store and fill the cache.
        for arguments in (MAIN, MAIN, SMALL, ROADMAP):
            seconds(arguments, folder)
        times = [
            [
                *(seconds(one, folder) for one in (["-c", BARE], MAIN, IMPORTS, SMALL)),
                cold(MAIN, folder),
                cold(SMALL, folder),
                seconds(ROADMAP, folder),
                cold(ROADMAP, folder),
            ]
            for _ in range(rounds)
        ]
    bare, warm, imports, small, cold_main, cold_small, roadmap, cold_roadmap = map(median, zip(*times, strict=True))
    header("Command", "Seconds", "Against", "Seconds", "Ratio")
    for name, ours, peer, theirs in (
        ("Main, warm", warm, "the bare MLflow script", bare),
        ("Main, empty cache", cold_main, "the bare MLflow script", bare),
        ("Example, warm", small, "`import hydra, numpy, numba`", imports),
        ("Example, empty cache", cold_small, "the example, warm", small),
        ("Small roadmap, empty cache", cold_roadmap, "the same, warm", roadmap),
    ):
        row(name, ours, peer, theirs, ours / theirs)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
