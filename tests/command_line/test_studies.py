"""A study's runs are neither lost nor mixed up."""

import json
import shlex
import shutil
import subprocess
import sys

import pytest

import nrpkit
from in_process import invoke
from support import HEURISTICS, ROOT, client, lay_out_plugin, logged, read_csv

pytestmark = pytest.mark.slow

PLUGIN = """
class Odd:
    def solve(self, graph, context):
        from nrpkit.plugin import Outcome
        return Outcome(graph.evaluate([False] * len(graph)), counts={{"edition": {}}})
@hookimpl
def nrpkit_components(): return [Component("solver", "odd", Odd)]
"""


def test_one_sweep_gives_all_heuristics_the_same_work_and_compare_measures_their_fronts(cli, store):
    cli("-m", f"solver={','.join(HEURISTICS)}", "instance=nrp50", "evaluations=5000", "reference=none", "seed=0,1")
    assert [one.data.metrics["evaluations"] for one in logged(store)] == [5000] * 14
    output = cli("compare", "compare.metrics=[spread,coincident]", "hydra.run.dir=out")
    assert ("merged from all runs" in output, "unequal" in output) == (True, False)
    rows = read_csv(store / "out/summary.csv")
    assert {row["metric"] for row in rows if row["runs"] == "2"} == {
        "spread",
        "coincident",
        "evaluations",
        "solve_seconds",
    }
    assert "spread (lower is better)" in (store / "out/overview.tex").read_text()
    assert "Did you mean spacing?" in cli("compare", "compare.metrics=[spaceing]", status=1)


@pytest.mark.parametrize("move", [shutil.move, shutil.copytree])
def test_a_moved_or_copied_store_keeps_its_artifacts(tmp_path, empty_store, move):
    (old := tmp_path / "old place").mkdir()
    shutil.copy(empty_store, old)
    invoke(old, "solver=eda", "reports=[]")
    move(old, new := tmp_path / "new")
    before = sorted(old.rglob("*"))
    assert "cannot be read" not in invoke(new, "compare", "hydra.run.dir=out")
    invoke(new, "solver=eda", "seed=1", "reports=[]")
    assert (sorted(old.rglob("*")), (new / "out/fronts.pdf").exists()) == (before, True)
    for one in logged(new):
        assert one.info.artifact_uri.startswith(new.as_uri())
        assert len(client(new).list_artifacts(one.info.run_id)) == 3
    shutil.rmtree(new / "mlflow-artifacts")
    assert "The files of 1 runs cannot be read" in invoke(new, "compare")


@pytest.mark.parametrize("how", ["key", "variable", "early folder"])
def test_upload_knows_a_runs_experiment(cli, store, how):
    named = {"env": {"MLFLOW_EXPERIMENT_NAME": "1.10"}} if how == "variable" else {}
    cli(*["tracking.experiment=1.10"] * (how != "variable"), "reports=[]", "hydra.run.dir=out", **named)
    if how == "early folder":
        tags = json.loads((store / "out/.tags.json").read_text())
        (store / "out/.tags.json").write_text(json.dumps({key: tags[key] for key in ("job", "name")}))
    assert "0 logged, 1 there already" in cli("task=upload", "upload.folder=out")
    assert (len(logged(store, "1.10")), client(store).get_experiment_by_name("nrpkit")) == (1, None)


def test_a_deleted_experiment_gets_advice_that_works(cli, store):
    client(store).delete_experiment(client(store).create_experiment("gone", str(store / "artifacts")))
    output = cli("tracking.experiment=gone", "reports=[]")
    restore, upload = (shlex.split(output.split(start)[1].splitlines()[0])[1:] for start in ("back: ", "later: "))
    subprocess.run([sys.executable, *restore], check=True, cwd=store)
    cli(*upload)
    assert len(logged(store, "gone")) == 1


def test_ctrl_c_while_mlflow_is_imported_is_no_broken_store(store):
    # A KeyboardInterrupt inside __set_name__ comes out as a RuntimeError, as it can anywhere in that import.
    script = """
import signal, sys
class Hit:
    def __set_name__(self, owner, name): signal.raise_signal(signal.SIGINT)
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "mlflow": type("Owner", (), {"field": Hit()})
sys.addaudithook(interrupt)
from nrpkit_plugins.trackers.mlflow import Mlflow
try: Mlflow().has({})
except KeyboardInterrupt: print("interrupted")
"""
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=store, capture_output=True, text=True, check=False).stdout
        == "interrupted\n"
    )


def test_a_changed_plugin_is_recorded_and_not_resumed_and_a_crash_leaves_its_traceback(cli_process, store):
    sweep, env = (
        ["-m", "solver=odd", "resume=true", "hydra.sweep.dir=out"],
        lay_out_plugin(store, PLUGIN.format("1 / 0")),
    )
    assert "traceback.txt" in cli_process(*sweep, env=env, status=1)
    assert 'odd.py", line' in (store / "out/0/traceback.txt").read_text()
    for edition, skipped in (("1", False), ("1", True), ("22", False)):
        assert ("done before" in cli_process(*sweep, env=lay_out_plugin(store, PLUGIN.format(edition)))) == skipped
    origins = {one.data.tags["plugin.solver.odd"] for one in logged(store) if one.info.status == "FINISHED"}
    assert [origin.split(" (")[0] for origin in origins] == ["odd 1", "odd 1"]
    assert nrpkit.load_result(store / "out/0").plugins["solver.odd"] in origins
    assert not (store / "out/0/traceback.txt").exists()


def test_a_key_that_a_solver_never_reads_neither_repeats_nor_names_its_job(cli, store):
    assert "3 of 3 jobs done" in cli("-m", "solver=exact,eda", "eda.init=random,pls")
    assert sorted(one.info.run_name.replace(" nrp20 limit=85", "") for one in logged(store)) == [
        "eda eda.init=pls seed=0",
        "eda eda.init=random seed=0",
        "exact seed=0",
    ]


@pytest.mark.parametrize("sweep", [[], ["-m"]])
def test_with_chdir_paths_and_the_store_stay_where_the_command_was_given(cli, store, sweep):
    shutil.copy(ROOT / "data/nrp20.csv", store / "mine.csv")
    (store / "ref.csv").write_text("effort,satisfaction\n0,0\n")
    cli(*sweep, "instance.path=mine.csv", "reference=ref.csv", "hydra.job.chdir=true", "reports=[]")
    assert (len(logged(store)), list(store.rglob("mlflow.db"))) == (1, [store / "mlflow.db"])


def test_a_reused_folder_keeps_no_stale_report_and_all_that_is_the_users(cli, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    for reports in ("[plan,plot]", "[plot]"):
        cli(f"reports={reports}", "tracking=none", "hydra.run.dir=.")
    assert {file.name for file in tmp_path.glob("[!.]*")} == {
        "front.csv",
        "releases.npz",
        "result.json",
        "front.png",
        "report.html",
    }


def test_optuna_tunes_for_a_metric_in_its_own_direction(cli, store):
    output = cli(
        "experiment=tune_eda", "hydra.sweeper.n_trials=5", "instance=nrp50", "budget=0.5", "objective=igd_plus"
    )
    best = min(logged(store), key=lambda one: one.data.metrics["igd_plus"])
    assert f"eda.population={best.data.params['eda.population']} " in output.split("Best")[1].replace("\n", " ")
    assert "objective=" in cli("-m", "hydra/sweeper=optuna", "solver=eda", "eda.m=interval(1,2)", status=1)
    assert "Did you mean hypervolume?" in cli("experiment=tune_eda", "objective=hypervolum", "tracking=none", status=1)
