"""Each fault is brought about for real."""

import os
import signal
import socket
import subprocess
import sys

import pytest

import nrpkit
from support import COMMAND, HARD, ROOT, Calls, free_port, logged, mlflow_server, started, wait_for

slow = pytest.mark.slow
ENDLESS = ["instance=synthetic", *(f"instance.{key}={value}" for key, value in HARD.items())]
ENDLESS += ["time_limit=600", "eda.iterations=1000000000", "eda.patience=0"]
# Far above the two seconds that stopping takes, and far below the time limit.
PROMPTLY = 20
# A solver is deep in its work once it has asked this often whether to stop. Most ask every few milliseconds.
QUESTIONS = {"exact": 200, "milp": 50, "nsga2": 3}
USUAL_QUESTIONS = 100


@pytest.mark.parametrize(
    ("solver", "stop"),
    [
        ("exact", signal.SIGINT),
        ("eda", signal.SIGTERM),
        *(
            pytest.param(solver, stop, marks=slow)
            for solver in ("brute_force", "branch_bound", "split", "milp", "eda_local", "nsga2")
            for stop in (signal.SIGINT, signal.SIGTERM)
        ),
    ],
)
def test_a_signal_ends_the_solver_and_keeps_its_best(store, solver, stop):
    command = [*COMMAND, f"solver={solver}", *ENDLESS, "hydra.run.dir=out"]
    if solver == "brute_force":
        # Its first subsets are those of the last nodes, and bundles alone make no release.
        command.append("instance.bundles=0")
    questions = Calls(store, "expired")
    env = os.environ | questions.env
    with started(command, store, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        questions.wait_for(QUESTIONS.get(solver, USUAL_QUESTIONS), process)
        process.send_signal(stop)
        wait_for((store / "out/result.json").exists, PROMPTLY)
        assert "Traceback" not in process.communicate(timeout=120)[1]
    result = nrpkit.load_result(store / "out")
    assert (process.returncode, result.status) == (130, "interrupted")
    assert len(result.front) > 1 or solver == "milp"
    assert [run.info.status for run in logged(store)] == ["KILLED"]


@pytest.mark.parametrize("server", ["closed", "silent"])
def test_with_the_server_down_results_stay_on_disk_without_credentials_and_upload_later(
    cli, cli_process, store, server
):
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        if server == "silent":
            listener.listen()
        uri = f"http://ann:s3cr3t@127.0.0.1:{listener.getsockname()[1]}?token=s3cr3t"
        output = cli_process("hydra.run.dir=out", "reports=[]", env={"MLFLOW_TRACKING_URI": uri}, timeout=120)
    assert "does not answer" in output
    assert_no_secret(output, store / "out")
    cli(*output[output.index("nrpkit task=upload") :].split()[1:])
    assert [run.info.run_name for run in logged(store)] == ["exact nrp20 limit=85 seed=0"]


def assert_no_secret(output, folder):
    assert "s3cr3t" not in output
    assert not [file for file in folder.rglob("*") if file.is_file() and b"s3cr3t" in file.read_bytes()]


def test_a_database_uri_keeps_its_password_to_itself(cli_process, tmp_path):
    uri = f"postgresql://ann:s3cr3t@127.0.0.1:{free_port()}/mlflow"
    output = cli_process("reports=[]", env={"MLFLOW_TRACKING_URI": uri}, timeout=120)
    assert "task=upload" in output
    assert_no_secret(output, tmp_path)


@slow
def test_credentials_reach_neither_terminal_nor_files_nor_a_live_server(cli_process, tmp_path):
    with mlflow_server(tmp_path) as address:
        env = {"MLFLOW_TRACKING_URI": address.replace("//", "//ann:s3cr3t@")}
        output = cli_process(env=env) + cli_process("-m", "hydra/launcher=submitit_local", "seed=1", env=env)
        assert len(logged(address)) == 2
    assert f"{address}/#/experiments/1/runs" in output
    assert_no_secret(output, tmp_path)


def mounted(script):
    """Return a prefix that runs a command after `script` has mounted something for it alone."""
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
    if sys.platform != "linux" or subprocess.run([*prefix, "true"], capture_output=True, check=False).returncode:
        pytest.skip("mount namespaces are not available")
    return [*prefix, f'{script}; exec "$@"', "sh"]


def read_only(path):
    return f"mount --bind '{path}' '{path}'; mount -o remount,ro,bind '{path}'"


@pytest.mark.parametrize("part", ["", "mlflow.db"])
def test_a_read_only_store_loses_nothing(cli_process, tmp_path, empty_store, part):
    (folder := tmp_path / "store").mkdir()
    (folder / "mlflow.db").write_bytes(empty_store.read_bytes())
    env = {"MLFLOW_TRACKING_URI": f"sqlite:///{folder}/mlflow.db"}
    output = cli_process(
        "hydra.run.dir=out", "reports=[]", env=env, prefix=mounted(read_only(folder / part)), timeout=120
    )
    assert "task=upload" in output
    assert nrpkit.load_result(tmp_path / "out").status == "optimal"


@pytest.mark.parametrize("size", ["4k", "64k"])
def test_a_full_disk_is_reported_and_leaves_no_part_of_a_file(cli_process, tmp_path, size):
    (tmp_path / "disk").mkdir()
    prefix = mounted(f'mount -t tmpfs -o size={size} tmpfs disk; set +e; "$@"; status=$?; ls -A disk; exit $status')
    output = cli_process("instance=nrp100", "hydra.run.dir=disk", "tracking=none", prefix=prefix, status=1)
    assert "No space left on device" in output
    assert "hydra.run.dir=FOLDER" in output
    assert output.split("Error")[0].count("partial") == output.count("\nfront.csv") == 0
    assert "Best" in output or size == "4k"


@slow
@pytest.mark.parametrize("cache", ["read-only", "full"])
def test_it_runs_when_compiled_code_cannot_be_cached(cli_process, tmp_path, cache):
    (home := tmp_path / "home").mkdir()
    script = f"{read_only(ROOT)}; {read_only(home)}" if cache == "read-only" else "mount -t tmpfs -o size=4k tmpfs home"
    env = {"HOME": str(home), "XDG_CACHE_HOME": str(home), "NUMBA_CACHE_DIR": str(home)}
    assert "approximate" in cli_process(
        "solver=eda", "reference=none", "tracking=none", env=env, prefix=mounted(script)
    )


def test_a_kill_while_writing_leaves_the_earlier_result_whole(tmp_path):
    nrpkit.save_result(nrpkit.solve(nrpkit.load("nrp20")), tmp_path)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    # The system kills the process in the middle of the write that passes the size limit.
    script = """
import resource, signal, nrpkit
result = nrpkit.solve(nrpkit.load("nrp100"))
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
nrpkit.save_result(result, ".")
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False).returncode == -signal.SIGXFSZ
    assert {file: file.read_bytes() for file in tmp_path.glob("[!.]*")} == before


OVERSIZED = {
    "requirements": lambda file: file.write("effort,value\n" + "1,1\n" * 50_001),
    "rows": lambda file: file.write("effort,value\n" + "1,1\n" * 5_000_000),
    "cells": lambda file: file.write("effort,value\n1,1" + "," * 30_000_000),
    "bytes": lambda file: file.truncate(10**11),
    "link entries": lambda file: file.write(
        "id,type,parent,effort,value,requires\nE,Epic,,,,F\nF,Epic,,,,\n"
        + "".join(f"{epic}{n},Story,{epic},1,1,\n" for epic in "EF" for n in range(5000))
    ),
}


@pytest.mark.parametrize("what", OVERSIZED)
def test_past_a_limit_the_refusal_comes_within_a_cap_on_memory_and_time(cli_process, tmp_path, what):
    with (tmp_path / "big.csv").open("w") as file:
        OVERSIZED[what](file)
    capped = ["sh", "-c", 'ulimit -v 1500000; ulimit -t 30; exec "$@"', "sh"]
    output = cli_process("instance.path=big.csv", prefix=capped, status=1, env={"OPENBLAS_NUM_THREADS": "1"})
    assert f"oo many {what}" in output
