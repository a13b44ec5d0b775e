"""Following a project folder that was moved or copied.

MLflow keeps the absolute paths of artifacts and has no call to change them, so this module alone goes to its tables.
"""

import sqlite3
from pathlib import Path

from nrpkit.toolkit import say

_OWN_RUNS_ELSEWHERE = """SELECT run_uuid, artifact_uri, experiment_id FROM runs
    WHERE artifact_uri LIKE 'file:%' AND instr(artifact_uri, :here) != 1
    AND run_uuid IN (SELECT run_uuid FROM tags WHERE key = :tag)"""


def follow_move(database: sqlite3.Connection, artifacts: Path, own_tag: str) -> None:
    """Point the runs that have `own_tag` at the folder `artifacts`, if their files are there."""
    here = artifacts.as_uri()
    elsewhere = database.execute(_OWN_RUNS_ELSEWHERE, {"here": f"{here}/", "tag": own_tag}).fetchall()

    moved = 0
    with database:
        for run, uri, experiment in elsewhere:
            inside = f"{run}/artifacts"
            if uri.endswith(f"/{artifacts.name}/{inside}") and (artifacts / inside).is_dir():
                database.execute("UPDATE runs SET artifact_uri = ? WHERE run_uuid = ?", (f"{here}/{inside}", run))
                # The experiment's later runs belong beside this one.
                database.execute(
                    "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ? AND artifact_location = ?",
                    (here, experiment, uri.removesuffix(f"/{inside}")),
                )
                moved += 1

    if moved:
        runs = "1 run of nrpkit now points" if moved == 1 else f"{moved:,} runs of nrpkit now point"
        say(f"The MLflow store was moved or copied. {runs} at the files in {artifacts}.", "Tracking")
