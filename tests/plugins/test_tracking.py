import sqlite3
from contextlib import closing

import pytest

import nrpkit
from nrpkit_plugins.running.tracking import sqlite_tables
from nrpkit_plugins.running.tracking.mlflow_store import Store
from support import client, component, logged


@pytest.fixture
def tracker(store, monkeypatch):
    monkeypatch.chdir(store)
    return component("tracker", "mlflow")


@pytest.fixture(scope="module")
def result():
    return nrpkit.solve(nrpkit.load("nrp50"), "eda", budget=0.5)


def assert_curves_are_whole(store, result):
    (run,) = logged(store)
    assert (run.info.status, run.data.metrics) == ("FINISHED", result.metrics)
    for key, curve in {"hypervolume": result.curve, "evaluations": result.curve_evaluations}.items():
        seen_by_mlflow = client(store).get_metric_history(run.info.run_id, key)
        assert sorted((point.step, point.value) for point in seen_by_mlflow) == list(enumerate(curve))
        assert list(Store().history(client(store), run.info.run_id, key).items()) == list(enumerate(curve))


def test_mlflow_reads_the_curves_that_were_written_past_its_client(tracker, store, result):
    tracker.log(result, [], {})
    assert_curves_are_whole(store, result)


def test_the_client_takes_over_where_the_tables_refuse(tracker, store, result, monkeypatch):
    monkeypatch.setattr(sqlite_tables, "_opened", lambda file: closing(sqlite3.connect(":memory:")))
    tracker.log(result, [], {})
    assert_curves_are_whole(store, result)


def test_a_history_is_stored_whole_or_not_at_all(store):
    points = [sqlite_tables.Point("area", 1, 0), sqlite_tables.Point("area", float("nan"), 1)]
    assert not sqlite_tables.add_history(store / "mlflow.db", "run", points, 0)
    assert sqlite_tables.history(store / "mlflow.db", "run", "area") == {}


def test_closing_a_sweep_ends_its_open_runs_and_no_others(tracker, store, result):
    directions = tracker.log(result, [], {"sweep": "ours"})
    assert tracker.close({"sweep": "ours"}) == directions
    experiment = logged(store)[0].info.experiment_id
    for sweep in ("ours", "theirs"):
        client(store).create_run(experiment, tags={"sweep": sweep})
    assert tracker.close({"sweep": "ours"}) == directions
    ends = {(run.data.tags["sweep"], run.info.status) for run in logged(store)}
    assert ends == {("ours", "FINISHED"), ("ours", "KILLED"), ("theirs", "RUNNING")}
