"""What spares a command its waits must not change its answers, and must leave nothing running."""

import os
import subprocess
import sys

import pytest
from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from omegaconf import OmegaConf

import nrpkit
from nrpkit._cli import engine
from support import COMMAND, ROOT, points, read_csv, started

INTERPRETED = """
import sys, nrpkit
from nrpkit_plugins.planning.advice.why import Prices
from nrpkit_plugins.machine.compiled import readiness
readiness._PATIENCE = 1000
for seed in range(int(sys.argv[2])):
    links = {"requires": 1, "excludes": 0.1 * (seed % 5), "bundles": 0.5 * (seed % 2)}
    instance = nrpkit.load("synthetic", size=10 + seed % 13, seed=seed, **links)
    with readiness.awaited(int(sys.argv[1])):
        narrow = {"direct": 0, "states": 1 + seed % 3} if seed % 4 < 2 else {}
        result = nrpkit.solve(instance, budget=0.4, exact={**narrow, "branchings": 3 if seed % 40 else 20})
        prices = Prices(instance, result, len(result.front) - 1, result.effort_limit)
        prices.search(1000 * (result.status == "optimal"))
    print(result.status, result.front.packed.tolist(), prices.of_requirements(100))
"""
KERNEL = """
from __future__ import annotations
from nrpkit_plugins.machine.compiled.kernels import kernel
from toy.record import Pair

@kernel
def difference(pair: Pair) -> int:
    return pair.a - pair.b
"""


def python(folder, script, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=folder, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("seeds", ["8", pytest.param("80", marks=pytest.mark.slow)])
def test_plain_python_gives_what_machine_code_gives(tmp_path, seeds):
    assert python(tmp_path, INTERPRETED, "0", seeds) == python(tmp_path, INTERPRETED, "1000", seeds) != ""


def test_a_small_run_on_an_empty_cache_adds_to_it_and_leaves_no_process(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    keys = ["instance=example", "budget=30", "tracking=none", "hydra.run.dir=.", "reports=[plot,why]"]
    with started([*COMMAND, *keys], tmp_path, env=env, stdout=subprocess.DEVNULL) as process:
        assert process.wait() == 0
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, 0)
    assert 0 < len(list(tmp_path.rglob("*.nbi"))) < 15
    assert points(nrpkit.load_result(tmp_path)) == points(nrpkit.solve(nrpkit.load("example"), budget=30))
    assert {row["proven"] for row in read_csv(tmp_path / "why.csv")} == {"true"}


def test_the_cache_notices_a_record_type_that_changes_in_another_module(tmp_path):
    (package := tmp_path / "toy").mkdir()
    (package / "work.py").write_text(KERNEL)
    for first, second in ("ab", "ba"):
        fields = f"    {first}: int\n    {second}: int\n#{first * len(list(package.rglob('*.nbi')))}"
        (package / "record.py").write_text(
            f"from __future__ import annotations\nimport typing\nclass Pair(typing.NamedTuple):\n{fields}"
        )
        assert python(tmp_path, "from toy.work import *; print(difference(Pair(a=5, b=2)))") == "3\n"


@pytest.mark.parametrize("failure", ["raise OSError(28, 'No space left on device')", "os._exit(0)"])
def test_old_code_does_not_run_after_a_write_to_the_cache_was_cut_short(tmp_path, failure):
    (package := tmp_path / "toy").mkdir()
    (package / "record.py").write_text(
        "from __future__ import annotations\nimport typing\nclass Pair(typing.NamedTuple):\n    a: int\n    b: int\n"
    )
    (package / "work.py").write_text(KERNEL)
    work = "from toy.work import *; print(difference(Pair(a=5, b=2)))"
    assert python(tmp_path, work) == "3\n"
    (package / "work.py").write_text(KERNEL.replace("pair.a - pair.b", "10 * (pair.a - pair.b)"))
    failing = f"""
import os, sys
def fail(event, arguments):
    if event == "os.rename" and arguments[1].endswith(".nbc"): {failure}
sys.addaudithook(fail)
"""
    python(tmp_path, failing + work)
    assert python(tmp_path, work) == "30\n"


def test_a_jobs_config_is_what_hydra_would_compose():
    with initialize_config_dir(str(ROOT / "conf"), version_base="1.3"):
        loader, master = GlobalHydra.instance().config_loader(), compose("config", return_hydra_config=True)
        for job in (
            ["solver=eda", "++seed=1", "++eda.init=pls", "++include=['a b']"],
            ["++budget=0.5", "solver=eda", "++seed=2"],
            ["instance=nrp50", "++instance.weights={c1:2}"],
            ["++seed=1", "~seed"],
        ):
            quick, plain = (way(loader, master, job) for way in (engine.job_config, engine._compose))
            assert OmegaConf.to_container(quick) == OmegaConf.to_container(plain)


def test_a_config_that_asks_for_a_sweep_gets_one(cli, tmp_path):
    (tmp_path / "mine.yaml").write_text("defaults: [config, _self_]\nhydra: {mode: MULTIRUN}")
    assert "1 of 1 jobs done" in cli("--config-dir", ".", "--config-name", "mine", "solver=eda", "tracking=none")
