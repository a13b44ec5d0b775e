import json
import os
import pty
import re
import signal
import subprocess
import sys

import pytest

import nrpkit
from support import BACKLOGS, COMMAND, FIXTURES, HARD, client, expected_front, logged, points, started

FILES = {"front.csv", "releases.npz", "result.json", "front.png", "plan.csv", "report.html"}
QUIET = ("tracking=none", "reports=[]")


def test_the_main_job_is_written_and_logged(cli_process, tmp_path):
    output = cli_process("solver=eda", "eda.init=pls", "instance=nrp50", "budget=0.5")
    (folder,) = tmp_path.glob("outputs/*/*")
    for shown in (
        "179 (50.1%",
        "New File",
        str(folder),
        f"mlflow ui --backend-store-uri sqlite:///{tmp_path}/mlflow.db",
    ):
        assert shown in output
    assert {file.name for file in folder.glob("[!.]*")} == FILES

    (run,), summary = logged(tmp_path), json.loads((folder / "result.json").read_text())
    assert (run.info.status, run.info.run_name) == ("FINISHED", "eda nrp50 limit=179 seed=0")
    assert (
        run.data.params.items() >= {"solver": "eda", "eda.init": "pls", "budget": "0.5", "effort_limit": "179"}.items()
    )
    assert run.data.metrics == summary["metrics"]
    assert run.data.tags["instance.hash"] == nrpkit.load("nrp50").hash
    assert run.data.tags["nrpkit.version"] == nrpkit.__version__
    assert {artifact.path for artifact in client(tmp_path).list_artifacts(run.info.run_id)} == FILES
    curve = client(tmp_path).get_metric_history(run.info.run_id, "hypervolume")
    assert sorted(point.step for point in curve) == list(range(summary["metrics"]["iterations"] + 1))
    assert points(nrpkit.load_result(folder)) == points(nrpkit.solve(nrpkit.load("nrp50"), "eda", budget=0.5))


def test_the_summary_waits_for_no_heavy_import_and_telemetry_is_off(store):
    script = """
import os, sys
del os.environ["MLFLOW_DISABLE_TELEMETRY"]
def announce(event, arguments):
    if event == "import" and (name := arguments[0].split(".")[0]) in ("mlflow", "matplotlib"):
        where = "here" if os.getpid() == command else "aside"
        print("importing", name, os.environ.get("MLFLOW_DISABLE_TELEMETRY"), where, flush=True)
command = os.getpid()
sys.addaudithook(announce)
from nrpkit._cli import main
main([])
"""
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=store, capture_output=True, text=True, check=True
    ).stdout
    assert " here\n" not in output[: output.index("Best")]
    assert "importing mlflow true" in output


def test_the_same_seed_gives_the_same_files(cli_process, tmp_path):
    for folder in "ab":
        cli_process("solver=eda_local", "instance=example", "seed=4", "tracking=none", f"hydra.run.dir={folder}")
    for name in FILES - {"result.json"}:
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes(), name


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solver=edda"], "Did you mean eda?"),
        (["bugdet=3"], "Did you mean budget?"),
        (["eda.popluation=3"], "Did you mean eda.population?"),
        (["-m", "eda.popluation=3,4"], "Did you mean eda.population?"),
        (["budget=-3"], "budget must be at least 0, not -3"),
        (["budget=half"], 'not "half"'),
        (["budget=20d"], "have no unit"),
        (["seed=1,2"], "--multirun"),
        (["instance=file"], "instance.path=backlog.csv"),
        (["instance=Jira.csv"], "instance=file instance.path=Jira.csv"),
        (["Jira.csv"], "There is no file Jira.csv"),
        (["chekc"], "Did you mean check?"),
        (["instance.path=My", "backlog.csv"], "not of the form key=value"),
        (["instance=nrp50", "instance.path=x.csv"], "use instance=file"),
        ([f"instance.path={BACKLOGS / 'jria.csv'}"], "jira.csv?"),
        ([f"instance.path={BACKLOGS / 'bad-unknown-link.csv'}"], "instance.unknown_links=ignore"),
        (["instance=nrp100", "solver=brute_force"], "solver=exact"),
        (["-m", "hydra/launcher=ray"], '".[ray]"'),
        (["task=compare"], "no MLflow store"),
    ],
    ids=lambda value: " ".join(value)[-40:] if isinstance(value, list) else "",
)
def test_a_mistake_gets_a_short_message_and_a_failing_status(cli, tmp_path, arguments, message):
    output = cli(*arguments, status=1)
    assert message in output
    assert "Error executing job" not in output
    assert len(output[output.index("Error") :].splitlines()) <= 6
    assert not (tmp_path / "mlflow.db").exists()


@pytest.mark.parametrize("name", ["Jira (3), año [2] #1='b' ${x}.csv"])
@pytest.mark.parametrize("sweep", [False, True])
def test_an_awkward_path_needs_no_inner_quotes(cli, tmp_path, name, sweep):
    (tmp_path / name).write_bytes((BACKLOGS / "jira.csv").read_bytes())
    where = ["-m", "hydra.sweep.dir=mi año (2)"] if sweep else ["hydra.run.dir=mi año (2)/0"]
    output = cli(*where, "instance=file", f"instance.path={name}", *QUIET)
    assert points(nrpkit.load_result(tmp_path / "mi año (2)/0")) == expected_front()
    assert "Warning: No estimate" in output


def test_ids_and_headings_of_any_spelling_can_be_given(cli, tmp_path):
    (tmp_path / "b.csv").write_text("id;Días (dev);value:Dirección\n1.1;1;1\n1.10;1;1\nAño 2;1;1\n", "utf-8")
    overrides = ["include=[1.10, Año 2]", "instance.columns={effort:Días (dev)}", "instance.weights.Dirección=3"]
    cli("instance.path=b.csv", *overrides, "hydra.run.dir=.", *QUIET)
    assert nrpkit.load_result(tmp_path).front[0][:3] == (2, 6, ("1.10", "Año 2"))


def test_a_run_does_not_write_over_its_input(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("effort,value\n1,1\n")
    assert "another hydra.run.dir" in cli("instance.path=plan.csv", "hydra.run.dir=.", status=1)
    assert (tmp_path / "plan.csv").read_text() == "effort,value\n1,1\n"


def test_a_terminal_shows_the_proven_share_of_long_work(tmp_path):
    ours, theirs = pty.openpty()
    hard = [f"instance.{key}={value}" for key, value in HARD.items()]
    command = [*COMMAND, "instance=synthetic", *hard, "time_limit=120", *QUIET]
    shown = b""
    with started(command, tmp_path, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        while not (bar := re.search(rb"proven .*\d%", shown)) and b"Best" not in shown:
            shown += os.read(ours, 4096)
        assert bar
        assert b"Best" not in shown
        process.send_signal(signal.SIGINT)
        while b"Best" not in shown:
            shown += os.read(ours, 4096)


def test_check_describes_without_solving(cli, tmp_path):
    (tmp_path / "b.csv").write_text(
        "id,effort,value,requires,excludes\nA,1,1,B,\nB,1,1,A,\nC,1,1,,A\nD,1,1,B;C,\nE,9,1,,\nF,2,1,E,\n"
    )
    output = cli("task=check", "instance.path=b.csv", "budget=10")
    for line in ("effort 15, satisfaction 6", "A, B require each other", "with what they need: D\n", "they need: F\n"):
        assert line in output
    assert [file.name for file in tmp_path.iterdir()] == ["b.csv"]


def test_plugins_and_help_list_what_there_is(cli):
    listed = cli("task=plugins")
    assert all(name in listed for name in ("branch_bound", "eda.population=null", "ancestral_order", "xuan"))
    assert "eda_local" in cli("--help")
    assert "init: random" in cli("solver=eda_local", "--cfg", "job")


def test_upload_logs_a_stored_folder_once(cli, store):
    assert "2 logged" in cli("task=upload", f"upload.folder={FIXTURES}")
    assert "0 logged, 1 there already" in cli("task=upload", f"upload.folder={FIXTURES / 'result-format-1'}")
    assert {run.data.params.get("eda.init") or run.data.params["roadmap.planner"] for run in logged(store)} == {
        "random",
        "hybrid",
    }


def test_the_flags_need_no_help_text_that_python_3_14_refuses(cli):
    assert "--config-dir,-cd : Look for" in cli("--hydra-help")
    assert cli("--version") == f"nrpkit {nrpkit.__version__}\n"
