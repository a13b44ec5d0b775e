"""What several test modules share."""

import csv
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import nrpkit
from nrpkit._components.presets import default_config, presets
from nrpkit.plugin import graph_of as graph_of

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
BACKLOGS = FIXTURES / "backlogs"
COMMAND = [sys.executable, "-m", "nrpkit"]

# Instance, limit, and the exact front's points and hypervolume.
PAPER_FRONTS = [
    ("nrp20", 25, 19, 7905),
    ("nrp20", 43, 27, 18629),
    ("nrp20", 60, 32, 31165),
    ("nrp50", 107, 69, 177129),
    ("nrp50", 179, 122, 417245),
    ("nrp50", 268, 199, 857937),
    ("nrp100", 311, 278, 251384),
    ("nrp100", 519, 447, 585244),
    ("nrp100", 778, 646, 1131108),
]

# The sizes of Dong et al.'s exact fronts.
XUAN_SIZES = {
    "nrp1": 465,
    "nrp2": 4540,
    "nrp3": 6296,
    "nrp4": 13489,
    "nrp5": 2898,
    "nrp-e1": 10331,
    "nrp-e2": 10573,
    "nrp-e3": 8344,
    "nrp-e4": 8303,
    "nrp-g1": 9280,
    "nrp-g2": 6393,
    "nrp-g3": 8457,
    "nrp-g4": 6171,
    "nrp-m1": 13773,
    "nrp-m2": 12933,
    "nrp-m3": 12624,
    "nrp-m4": 11547,
}

HEURISTICS = ["eda", "eda_local", "nsga2", "random", "umda", "pbil", "grasp"]

# Far too wide to prove, so every solver is still at work when it is stopped.
HARD = {"size": 600, "requires": 1, "excludes": 0, "bundles": 1, "together": 0}


def public_file(name):
    if not (folder := os.environ.get("NRPKIT_BENCHMARKS")):
        pytest.skip("NRPKIT_BENCHMARKS does not name the folder of public instances")
    return Path(folder) / name


def points(result):
    return list(map(tuple, result.front.points.tolist()))


def read_csv(path):
    csv.field_size_limit(10**8)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def expected_front(name="expected-front.csv"):
    return [(float(row["effort"]), float(row["satisfaction"])) for row in read_csv(BACKLOGS / name)]


def component(kind, name, **parameters):
    return default_config("exact", {name: parameters}).create(kind, name)


def replan(path, capacity="past", options=(), **keys):
    """Do as the task does, but for the further moves."""
    usual = {**presets("task")["replan"]["roadmap"], "further": [], "capacity": capacity}
    return nrpkit.roadmap(nrpkit.load(path, under_way=True, **dict(options)), **usual | keys)


def worked_example():
    """The paper's five requirements."""
    return nrpkit.Instance(
        ids="12345",
        efforts=[1, 2, 3, 4, 5],
        values=[1, 2, 3, 4, 5],
        requires={"3": ["1"], "4": ["1"], "2": ["4"]},
        together=[("1", "5")],
        excludes=[("3", "2")],
    )


def run(folder, *arguments, status=0, prefix=(), env=None, timeout=900):
    """Run the command line as a process in a folder, and return all that it printed."""
    done = subprocess.run(
        [*prefix, *COMMAND, *map(str, arguments)],
        cwd=folder,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
    )
    output = done.stdout + done.stderr
    assert done.returncode == status, output
    assert "Traceback" not in output, output
    return output


def client(store):
    from mlflow import MlflowClient

    return MlflowClient(store if isinstance(store, str) else f"sqlite:///{store / 'mlflow.db'}")


def logged(store, experiment="nrpkit"):
    """Return the runs in a folder's store, or at a URI."""
    mlflow = client(store)
    return mlflow.search_runs([mlflow.get_experiment_by_name(experiment).experiment_id], max_results=5000)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return answer


@contextmanager
def started(command, folder, **options):
    """Run a command in a process group of its own, which ends with the block."""
    process = subprocess.Popen(list(map(str, command)), cwd=folder, start_new_session=True, text=True, **options)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@contextmanager
def mlflow_server(folder, arguments=("server", "--backend-store-uri", "sqlite:///server.db")):
    """Run a real MLflow server on loopback, and give its address."""
    address = f"http://127.0.0.1:{(port := free_port())}"
    command = [sys.executable, "-m", "mlflow", *arguments, "--host", "127.0.0.1", "--port", port, "--workers", 1]
    env = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}

    def healthy():
        assert server.poll() is None, "the server has ended"
        with suppress(OSError), urllib.request.urlopen(f"{address}/health", timeout=5):
            return True

    with started(command, folder, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        wait_for(healthy)
        yield address


def lay_out_plugin(folder, source):
    (folder / "odd.py").write_text(f"from nrpkit.plugin import Component, hookimpl\n{source}\n")
    (info := folder / "odd-1.dist-info").mkdir(exist_ok=True)
    (info / "METADATA").write_text("Name: odd\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[nrpkit]\nodd = odd\n")
    return {"PYTHONPATH": str(folder)}


class Calls:
    """Counts how often the solvers of a process, started with `env`, have called a method of their context.

    Only a solver with over a second left counts, which leaves out the page's warm-up and its first, brief answer.
    """

    PLUGIN = """
from nrpkit.plugin import Context
method = Context.{method}
def counted(context, *arguments):
    answer = method(context, *arguments)
    if context.remaining() > 1:
        with open({tally!r}, "a") as tally:
            tally.write(".")
    return answer
Context.{method} = counted
@hookimpl
def nrpkit_components(): return []
"""

    def __init__(self, folder, method):
        self._tally = folder / "calls"
        self._tally.touch()
        self.env = lay_out_plugin(folder, self.PLUGIN.format(method=method, tally=str(self._tally)))

    def wait_for(self, count, process):
        wait_for(lambda: self._tally.stat().st_size >= count or process.poll() is not None)
        assert process.poll() is None, "the process has ended"


def opened(page, path):
    """Open a report in the browser, and check that it needs nothing else."""
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-ready]", state="attached")
    assert (page.errors, page.requests_made) == ([], [path.as_uri()])
    return page
