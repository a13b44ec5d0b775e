"""Installing: the main job from an installed copy in an empty folder, and the interpreter that make picks."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, logged


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_main_job_runs_from_an_install(source, tmp_path):
    copy, home, empty = tmp_path / "copy", tmp_path / "venv", tmp_path / "empty"
    for name in ("conf", "data", "nrpkit", "plugins"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    if source == "git":
        for step in ("init -q", "add .", "-c user.name=test -c user.email=test@localhost commit -qm copy"):
            subprocess.run(["git", *step.split()], cwd=copy, check=True)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    wanted = f"git+{copy.as_uri()}" if source == "git" else copy
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, wanted], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if "dist-info" not in name}
    assert {name.split("/")[0] for name in packed} == {"nrpkit", "nrpkit_plugins"}
    assert len(packed) == sum(
        file.is_file()
        for name in ("conf", "data", "nrpkit", "plugins/nrpkit_plugins")
        for file in (copy / name).rglob("*")
    )

    venv.create(home)
    python = home / "bin/python"
    subprocess.run([*pip, "--python", python, "install", "--no-deps", wheel], check=True)
    # The dependencies are borrowed. A path that a .pth file adds has no .pth files read, so the checkout stays unseen.
    libraries = Path(np.__file__).parents[1]
    Path(sysconfig.get_path("purelib", vars={"base": home}), "borrowed.pth").write_text(str(libraries))
    empty.mkdir()
    command = [python, "-m", "nrpkit"] if source == "git" else [home / "bin/nrpkit"]
    arguments = ["solver=eda", "eda.init=pls", "instance=nrp50", "budget=0.5"]
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    subprocess.run([*command, *arguments], cwd=empty, env=env, check=True)
    assert [run.data.params["effort_limit"] for run in logged(empty)] == ["179"]
    assert list(home.rglob("*.nbi")), "the installed copy's own kernels were compiled"


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_finds_a_supported_python_or_says_which_it_needs(tmp_path):
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "python3").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "python3").chmod(0o755)
    make = [shutil.which("make"), "--dry-run", "run"]
    options = {"cwd": tmp_path, "env": {"PATH": str(tmp_path)}, "capture_output": True, "text": True, "check": False}
    (line,) = subprocess.run(make, **options).stderr.splitlines()
    assert "needs Python 3.11, 3.12 or 3.13" in line

    (tmp_path / "python3.12").symlink_to(sys.executable)
    assert "python3.12 -m venv .venv" in subprocess.run(make, **options).stdout
