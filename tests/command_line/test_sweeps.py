import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import nrpkit
from support import COMMAND, ROOT, free_port, logged, mlflow_server, read_csv, started, wait_for

slow = pytest.mark.slow


def eda_sweep(folder, seeds):
    """A sweep over a file in the working directory, which workers elsewhere do not have."""
    shutil.copy(ROOT / "data/nrp50.csv", folder / "mine.csv")
    where = f"hydra.sweep.dir={folder / 'sweep'}"
    return ["-m", "solver=eda", "instance.path=mine.csv", "eda.init=random,pls", f"seed=range({seeds})", where]


def assert_as_serial(runs, folder, seeds):
    """Every job has one finished run, and its files and metrics are those of a plain call."""
    instance = nrpkit.load("nrp50")
    jobs = [(init, seed) for init in ("random", "pls") for seed in range(seeds)]
    by_job = {(run.data.params["eda.init"], int(run.data.params["seed"])): run for run in runs}
    assert (len(runs), set(by_job)) == (len(jobs), set(jobs))
    assert len({run.data.tags["sweep"] for run in runs}) == 1
    for number, (init, seed) in enumerate(jobs):
        serial, run = nrpkit.solve(instance, "eda", seed=seed, eda={"init": init}), by_job[init, seed]
        assert (run.info.status, run.info.run_name) == ("FINISHED", f"eda mine limit=357 eda.init={init} seed={seed}")
        assert run.data.params["instance.path"] == "mine.csv"
        assert {**run.data.metrics, "solve_seconds": 0} == {**serial.metrics, "solve_seconds": 0}
        assert np.array_equal(nrpkit.load_result(folder / f"sweep/{number}").front.packed, serial.front.packed)


def test_a_failed_job_is_logged_and_listed_and_resuming_does_only_what_is_missing(cli, store):
    sweep = ["-m", "solver=exact,eda", "instance.path=later.csv,early.csv", "eda.init=pls", "hydra.sweep.dir=sweep"]
    shutil.copy(ROOT / "data/nrp20.csv", store / "early.csv")
    output = cli(*sweep, status=1)
    assert "2 of 4 jobs failed" in output
    assert output.count("There is no file later.csv") == 2
    assert Counter(run.info.status for run in logged(store)) == {"FINISHED": 2, "FAILED": 2}
    assert {file.name for file in store.glob("sweep/1/[!.]*")} == {"front.csv", "releases.npz", "result.json"}

    shutil.copy(ROOT / "data/nrp50.csv", store / "later.csv")
    assert cli(*sweep, "resume=true").count("done before") == 2
    runs = logged(store)
    assert Counter(run.info.status for run in runs) == {"FINISHED": 4, "FAILED": 2}
    assert len({run.data.tags["sweep"] for run in runs}) == 1
    finished = [run.data.params for run in runs if run.info.status == "FINISHED"]
    assert all(("eda.init" in params) == (params["solver"] == "eda") for params in finished)


def test_what_ifs_on_weights_resume_from_their_folders_without_tracking(cli, tmp_path):
    sweep = ["-m", "instance=example", "instance.weights.sales=0,9", "budget=20", "tracking=none", "hydra.sweep.dir=."]
    cli(*sweep)
    assert len({nrpkit.load_result(tmp_path / job).best.requirements for job in "01"}) == 2
    (tmp_path / "1/result.json").unlink()
    assert cli(*sweep, "resume=true").count("done before") == 1


@slow
@pytest.mark.parametrize("launcher", ["basic", "joblib"])
def test_an_interrupted_sweep_leaves_no_run_open_and_resumes(cli_process, store, launcher):
    sweep = [*eda_sweep(store, 20), f"hydra/launcher={launcher}"]
    with started([*COMMAND, *sweep], store, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for((store / "sweep/6/result.json").exists)
        os.killpg(process.pid, signal.SIGINT)
        assert "resume=true" in process.communicate(timeout=120)[0]
    before = Counter(run.info.status for run in logged(store))
    assert (process.returncode, before["RUNNING"], 0 < before["FINISHED"] < 40) == (130, 0, True)
    assert cli_process(*sweep, "resume=true").count("done before") == before["FINISHED"]
    assert_as_serial([run for run in logged(store) if run.info.status == "FINISHED"], store, 20)


@slow
def test_four_first_runs_at_once_share_a_new_store(tmp_path):
    commands = [[*COMMAND, "solver=eda", f"seed={seed}", "reports=[]"] for seed in range(4)]
    processes = [subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) for command in commands]
    assert [process.wait(600) for process in processes] == [0] * 4
    found = {int(run.data.params["seed"]): run.data.metrics["hypervolume"] for run in logged(tmp_path)}
    instance = nrpkit.load("nrp20")
    assert found == {seed: nrpkit.solve(instance, "eda", seed=seed).metrics["hypervolume"] for seed in range(4)}
    assert len(list(tmp_path.glob("outputs/*/*/result.json"))) == 4


@slow
def test_200_jobs_on_joblib(cli_process, tmp_path):
    cli_process(*eda_sweep(tmp_path, 100), "hydra/launcher=joblib")
    assert_as_serial(logged(tmp_path), tmp_path, 100)


@slow
def test_submitit_logs_to_a_server(cli_process, tmp_path):
    with mlflow_server(tmp_path) as address:
        cli_process(*eda_sweep(tmp_path, 2), "hydra/launcher=submitit_local", env={"MLFLOW_TRACKING_URI": address})
        assert_as_serial(logged(address), tmp_path, 2)


@pytest.fixture
def ray_settings(monkeypatch):
    # Ray probes the network for its own address.
    routes = Path("/proc/net/route").read_text().splitlines()[1:]
    assert not routes, f"run this with loopback only, as .ci/run does; found {socket.if_nameindex()}"
    monkeypatch.setenv("RAY_USAGE_STATS_ENABLED", "0")
    monkeypatch.setenv("RAY_AUTH_MODE", "token")
    monkeypatch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(32))
    # A short path, for Ray's sockets; and its own, since Ray notes the last cluster there and would join it.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        monkeypatch.setenv("RAY_TMPDIR", folder)
        yield


@pytest.mark.ray
def test_ray_starts_a_cluster_of_its_own(cli_process, tmp_path, ray_settings):
    cli_process(*eda_sweep(tmp_path, 2), "hydra/launcher=ray")
    assert_as_serial(logged(tmp_path), tmp_path, 2)


@pytest.mark.ray
def test_a_running_ray_cluster_gets_the_file_and_logs_to_a_server(
    cli_process, tmp_path, tmp_path_factory, ray_settings
):
    port, elsewhere = free_port(), tmp_path_factory.mktemp("worker")
    head = [Path(sys.executable).with_name("ray"), "start", "--head", "--block", f"--port={port}", "--num-cpus=2"]
    head += ["--node-ip-address=127.0.0.1", "--include-dashboard=false", "--disable-usage-stats"]
    with mlflow_server(tmp_path) as address, started(head, elsewhere, stdout=subprocess.PIPE) as cluster:
        assert any("Ray runtime started" in line for line in cluster.stdout)
        launcher = ["hydra/launcher=ray", f"hydra.launcher.ray.init.address=127.0.0.1:{port}"]
        try:
            cli_process(*eda_sweep(tmp_path, 3), *launcher, env={"MLFLOW_TRACKING_URI": address})
        finally:
            cluster.terminate()
            cluster.wait(60)
        assert_as_serial(logged(address), tmp_path, 3)


@slow
def test_the_papers_study_in_small(cli_process, tmp_path):
    cli_process("task=paper", "paper.seeds=2", "paper.maxprob=true", "hydra.run.dir=study")
    assert (len(logged(tmp_path, "paper")), len(logged(tmp_path, "paper-exact"))) == (9 * 3 * 2, 6 * 2 * 7)
    tests = Counter(row["test"] for row in read_csv(tmp_path / "study/eda/within.csv"))
    assert tests == {"Kruskal-Wallis": 2 * 9, "Conover-Iman": 2 * 9 * 3}
    assert (tmp_path / "study/exact/comparison.html").exists()


@slow
def test_ctrl_c_ends_the_papers_study_and_not_only_its_step(store):
    study = [*COMMAND, "task=paper", "hydra.run.dir=study"]
    with started(study, store, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        wait_for((store / "study/paper_nrp20/3/result.json").exists)
        os.killpg(process.pid, signal.SIGINT)
        output = process.communicate(timeout=120)[0]
    assert (process.returncode, "resume=true" in output, "Traceback" in output) == (130, True, False)
    assert not (store / "study/paper_nrp50").exists()


def test_a_failed_step_of_the_papers_study_is_named(cli, store):
    (store / "study").mkdir()
    (store / "study/paper_nrp20").write_text("in the way")
    output = cli("task=paper", "hydra.run.dir=study", "hydra.job.chdir=true", status=1)
    assert "This step failed: nrpkit -m experiment=paper_nrp20" in output
