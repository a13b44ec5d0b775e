import shutil
from pathlib import Path

import pytest

import nrpkit
from nrpkit_plugins.tasks.compare.fronts import Stored
from nrpkit_plugins.tasks.compare.runs import Run
from support import client, component, logged


@pytest.fixture
def tracker(store, monkeypatch):
    monkeypatch.chdir(store)
    return component("tracker", "mlflow")


@pytest.fixture(scope="module")
def result():
    return nrpkit.solve(nrpkit.load("nrp50"), "eda", budget=0.5)


def test_a_single_run_logs_its_curves_whole(tracker, store, result):
    tracker.log(result, [], {})
    (run,) = logged(store)
    assert (run.info.status, run.data.metrics) == ("FINISHED", result.metrics)
    for key, curve in {"hypervolume": result.curve, "evaluations": result.curve_evaluations}.items():
        seen_by_mlflow = client(store).get_metric_history(run.info.run_id, key)
        assert sorted((point.step, point.value) for point in seen_by_mlflow) == list(enumerate(curve))


def test_a_sweep_logs_thin_curves_and_a_comparison_reads_them_whole(tracker, store, result):
    tracker.log(result, nrpkit.save_result(result, store / "out"), {"sweep": "ours"})
    (run,) = logged(store)
    assert run.data.metrics == result.metrics
    stored, asked = Stored(client(store)), Run(run.info.run_id, "", {}, {})
    whole = dict(enumerate(result.curve_evaluations)), dict(enumerate(result.curve))
    assert stored.curves(asked) == whole

    shutil.rmtree(store / "mlflow-artifacts")
    for thin, curve in zip(stored.curves(asked), whole, strict=True):
        assert {0, len(curve) - 1} <= thin.keys()
        assert thin.items() < curve.items()


def places(store):
    """Return where each experiment and each run keeps its files, by name."""
    experiments = client(store).search_experiments()
    runs = client(store).search_runs([one.experiment_id for one in experiments])
    return {one.name: one.artifact_location for one in experiments} | {
        run.info.run_name: run.info.artifact_uri for run in runs
    }


def log_a_strangers_run(store, experiment, name):
    run = client(store).create_run(experiment, run_name=name)
    client(store).log_text(run.info.run_id, "theirs", "note.txt")


def test_other_peoples_experiments_stay_where_they_are(tracker, store, result):
    theirs = client(store).create_experiment("theirs", (store / "elsewhere/mlflow-artifacts").as_uri())
    log_a_strangers_run(store, theirs, "their run")
    files, before = nrpkit.save_result(result, store / "out"), places(store)
    for _ in range(2):
        tracker.log(result, files, {})
    assert before.items() < places(store).items()


def test_a_move_repairs_only_our_runs_whose_files_came_along(tracker, store, result, monkeypatch, capsys):
    files = nrpkit.save_result(result, store / "out")
    for name in ("came along", "left behind"):
        tracker.log(result, files, {"name": name})
    log_a_strangers_run(store, logged(store)[0].info.experiment_id, "their run")
    before, copy = places(store), shutil.copytree(store, store.with_name(f"{store.name} copy"))
    shutil.rmtree(copy / "mlflow-artifacts" / Path(before["left behind"]).parent.name)

    monkeypatch.chdir(copy)
    for _ in range(2):
        tracker.has({})
    changed = {name: place for name, place in places(copy).items() if place != before[name]}
    assert changed == {name: before[name].replace(store.as_uri(), copy.as_uri()) for name in ("nrpkit", "came along")}
    assert capsys.readouterr().out.count("1 run of nrpkit now points at the files in") == 1


def test_closing_a_sweep_ends_its_open_runs_and_no_others(tracker, store, result):
    directions = tracker.log(result, [], {"sweep": "ours"})
    assert tracker.close({"sweep": "ours"}) == directions
    experiment = logged(store)[0].info.experiment_id
    for sweep in ("ours", "theirs"):
        client(store).create_run(experiment, tags={"sweep": sweep})
    assert tracker.close({"sweep": "ours"}) == directions
    ends = {(run.data.tags["sweep"], run.info.status) for run in logged(store)}
    assert ends == {("ours", "FINISHED"), ("ours", "KILLED"), ("theirs", "RUNNING")}
