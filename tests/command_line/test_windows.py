"""Windows' rules, simulated."""

import os
import re
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from nrpkit._cli import sweep
from nrpkit.toolkit import command
from support import lay_out_plugin, logged

NO_RENAME_WHILE_OPEN = """
import os, sys
from contextlib import suppress

def refuse(event, arguments):
    for number in os.listdir("/proc/self/fd") if event in ("os.rename", "os.remove") else ():
        with suppress(FileNotFoundError):
            opened = os.readlink(f"/proc/self/fd/{number}")
            if opened == os.path.abspath(arguments[0]) and not opened.endswith(".lock"):
                raise PermissionError(13, "The file is being used by another process")

sys.addaudithook(refuse)
@hookimpl
def nrpkit_components(): return []
"""
NO_FORK = """
from nrpkit_plugins.machine.processes import helper_process
helper_process._START = "spawn"
@hookimpl
def nrpkit_components(): return []
"""


def as_windows_splits(line):
    """Split a line as the C runtime does. Outside double quotes, cmd.exe must find none of its own signs."""
    assert not re.search(r"[&|<>^()]", re.sub(r'"[^"]*"', "", line))
    words, quoted = [""], False
    for slashes, quotes, other in re.findall(r'(\\*)("+)|(.)', line):
        if other == " " and not quoted:
            words.append("")
        words[-1] += (other if other != " " or quoted else "") + slashes[: len(slashes) // 2]
        rest = quotes
        while rest:
            doubled = quoted and rest.startswith('""')
            words[-1], quoted, rest = words[-1] + '"' * doubled, quoted if doubled else not quoted, rest[1 + doubled :]
    return words


def test_a_printed_command_reaches_the_program_as_it_was_meant(monkeypatch):
    words = ["nrpkit", "upload.folder=C:\\My plans\\", "include=['R&D','a \"b|c\" d']", "roadmap.capacity={web:[1,2]}"]
    monkeypatch.setattr(sys, "platform", "win32")
    assert as_windows_splits(command(*words)) == words


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="reads Linux's list of open files")
def test_no_file_is_renamed_or_removed_while_it_is_open(cli_process, tmp_path):
    output = cli_process("instance=example", env=lay_out_plugin(tmp_path, NO_RENAME_WHILE_OPEN))
    assert "Warning" not in output
    assert [run.info.status for run in logged(tmp_path)] == ["FINISHED"]


def test_helper_processes_work_without_fork(cli_process, store):
    assert "Warning" not in cli_process("instance=example", env=lay_out_plugin(store, NO_FORK))
    assert [run.info.status for run in logged(store)] == ["FINISHED"]


@pytest.mark.parametrize(("platform", "sent"), [("win32", []), ("linux", [signal.SIGTERM])])
def test_a_sweep_sends_its_workers_no_signal_that_kills_outright(monkeypatch, platform, sent):
    signals = []
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(sweep, "_GRACE", 0)
    monkeypatch.setattr(os, "kill", lambda pid, number: signals.append(number))
    monkeypatch.setattr(sweep.multiprocessing, "active_children", lambda: [SimpleNamespace(pid=os.getpid())])
    with pytest.raises(KeyboardInterrupt):
        sweep._stop_workers()
    assert signals == sent
