import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

import nrpkit
from support import COMMAND, FIXTURES, ROOT, Calls, lay_out_plugin, logged, started


def install(source, target):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, source], check=True, capture_output=True)
    return {"PYTHONPATH": str(target)}


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stranger")
    return install(shutil.copytree(FIXTURES / "stranger", folder / "source"), folder / "site")


def test_the_manuals_plugin_is_installed_checked_swept_and_logged(cli_process, store, monkeypatch):
    blocks = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", (ROOT / "docs/plugins.md").read_text("utf-8"), re.DOTALL))
    (store / "source").mkdir()
    for name, content in blocks.items():
        (store / "source" / name).write_text(content)
    env = install(store / "source", store / "site")
    monkeypatch.setenv("PYTHONPATH", env["PYTHONPATH"])
    subprocess.run([sys.executable, "-m", "pytest", "-q", store / "source/test_greedy.py"], cwd=store, check=True)

    cli_process("-m", "solver=greedy", "greedy.power=0.5,1", "instance=nrp50")
    runs = logged(store)
    assert {run.data.params["greedy.power"] for run in runs} == {"0.5", "1.0"}
    assert len({run.data.metrics["hypervolume_ratio"] for run in runs}) == 2
    assert "at least 0" in cli_process("solver=greedy", "greedy.power=-1", status=1)


SWEEPS = {
    "loader": (["instance=ladder"], "instance.rungs", ["4", "6"]),
    "transformer": (["transformers=[shuffle,combinations,ancestral_order]"], "shuffle.seed", ["1", "2"]),
    "solver": (["solver=guess"], "guess.tries", ["1", "50"]),
    "initialiser": (["eda.init=sparse"], "sparse.chance", ["0.1", "0.9"]),
    "sampler": (["eda.sampler=tempered"], "tempered.power", ["0.5", "3.0"]),
    "replacement": (["eda.replacement=elite"], "elite.newest", ["False", "True"]),
    "metric": (["metrics=[top]"], "top.scale", ["1.0", "2.0"]),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", SWEEPS)
def test_each_kind_is_chosen_configured_swept_and_logged(cli_process, store, stranger, kind):
    choice, key, values = SWEEPS[kind]
    solver = [] if kind == "solver" else ["solver=eda", "eda.iterations=3"]
    cli_process("-m", *solver, *choice, f"{key}={','.join(values)}", "hydra/launcher=joblib", env=stranger)
    runs = logged(store)
    assert sorted(run.data.params[key] for run in runs) == values
    outcomes = {str({**run.data.metrics, "solve_seconds": 0}) for run in runs}
    assert len(outcomes) == 2 or kind == "replacement"


def test_each_kind_meets_its_contract(stranger, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", stranger["PYTHONPATH"])
    script = (
        "import nrpkit.testing, nrpkit_stranger\n"
        "for kind, target in nrpkit_stranger.KINDS.items(): nrpkit.testing.check(kind, target.__name__.lower())"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_solver_that_never_looks_at_its_deadline_is_still_stopped(tmp_path, stranger, monkeypatch):
    records = Calls(tmp_path, "record")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([stranger["PYTHONPATH"], records.env["PYTHONPATH"]]))
    command = [*COMMAND, "solver=guess", "guess.nap=600", "tracking=none", "hydra.run.dir=."]
    with started(command, tmp_path, stdout=subprocess.PIPE) as process:
        records.wait_for(1, process)
        process.send_signal(signal.SIGTERM)
        assert process.wait(20) == 130
    assert len(nrpkit.load_result(tmp_path).front) > 1


@pytest.mark.parametrize(
    ("source", "status", "message"),
    [
        ("import not_there", 0, "The plugin odd (odd) is left out. ModuleNotFoundError"),
        ("@hookimpl\ndef nrpkit_component(): ...", 0, "unknown hook 'nrpkit_component'"),
        ("@hookimpl\ndef nrpkit_components(): return [Component('slover', 'a', int)]", 0, "Did you mean solver?"),
        ("@hookimpl\ndef nrpkit_components(): return [Component('solver', 'eda', int)]", 1, "solver named eda"),
    ],
    ids=["import", "hook", "kind", "name"],
)
def test_a_broken_plugin_is_named_and_stops_nothing_unless_it_takes_a_name(
    cli_process, tmp_path, source, status, message
):
    output = cli_process("task=check", env=lay_out_plugin(tmp_path, source), status=status)
    assert message in output
    assert ("Totals" in output) == (status == 0)
