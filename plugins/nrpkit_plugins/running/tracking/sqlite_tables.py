"""The few things that are done in an SQLite store's own tables, because MLflow's client cannot do them, or is slow.

They use only columns that MLflow 2 and 3 share. Where one fails, its caller goes on with the client.
"""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlparse
from urllib.request import url2pathname

_BUSY_SECONDS = 4


class Point(NamedTuple):
    """A metric's value at one step of a run."""

    key: str
    value: float
    step: int


@contextmanager
def _opened(file: Path) -> Iterator[sqlite3.Connection]:
    """Give the database for one transaction."""
    with closing(sqlite3.connect(file, timeout=_BUSY_SECONDS)) as database, database:
        yield database


def check(file: Path) -> None:
    """Raise an error if the file is no database, or stays locked."""
    with _opened(file) as database:
        database.execute("PRAGMA schema_version")


def follow_move(file: Path, artifacts: Path) -> None:
    """Point a store that was moved or copied at the artifacts beside it. MLflow keeps their absolute paths."""
    here = artifacts.as_uri()
    # A store may be read-only, or have no tables yet.
    with suppress(sqlite3.OperationalError), _opened(file) as database:
        for (earlier,) in database.execute("SELECT DISTINCT artifact_location FROM experiments").fetchall():
            if earlier == here or not (str(earlier).startswith("file:") and earlier.endswith(f"/{artifacts.name}")):
                continue
            # If the database alone was moved, its artifacts are still where they were.
            if artifacts.is_dir() or not Path(url2pathname(urlparse(earlier).path)).is_dir():
                database.execute(
                    "UPDATE experiments SET artifact_location = ? WHERE artifact_location = ?", (here, earlier)
                )
                database.execute(
                    "UPDATE runs SET artifact_uri = ? || substr(artifact_uri, ?) WHERE substr(artifact_uri, 1, ?) = ?",
                    (here, len(earlier) + 1, len(earlier) + 1, f"{earlier}/"),
                )


def add_history(file: Path, run_id: str, points: Sequence[Point], timestamp: int) -> bool:
    """Store all the points or none, and tell which. None may be a metric's last, which MLflow also keeps elsewhere."""
    rows = [(*point, timestamp, run_id) for point in points]
    with suppress(sqlite3.Error):
        with _opened(file) as database:
            database.executemany(
                "INSERT INTO metrics (key, value, step, timestamp, run_uuid, is_nan) VALUES (?, ?, ?, ?, ?, 0)", rows
            )
        return True
    return False


def history(file: Path, run_id: str, key: str) -> dict[int, float] | None:
    """Return a metric's value at each step. For this, the client's query reads the points of every run."""
    # The + keeps SQLite from choosing the index of keys over that of runs.
    query = "SELECT step, value FROM metrics WHERE run_uuid = ? AND +key = ? AND NOT is_nan ORDER BY step, value"
    with suppress(sqlite3.Error), _opened(file) as database:
        return dict(database.execute(query, (run_id, key)))
    return None


def experiment_at_rest(file: Path, name: str) -> str | None:
    """Return an experiment's id, if it is in use and none of its runs is open."""
    query = """SELECT experiment_id FROM experiments WHERE name = ? AND lifecycle_stage = 'active'
        AND experiment_id NOT IN (SELECT experiment_id FROM runs WHERE status = 'RUNNING')"""
    with suppress(sqlite3.Error), _opened(file) as database:
        ids = [str(found) for (found,) in database.execute(query, (name,))]
        return ids[0] if len(ids) == 1 else None
    return None
