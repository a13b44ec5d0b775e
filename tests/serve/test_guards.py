"""What the server refuses, and what it keeps."""

import json
import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from nrpkit import Roadmap
from nrpkit.toolkit import LIMITS
from serving import serving, serving_process
from support import FIXTURES, Calls


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path, "instance=example", "tracking=none") as running:
        yield running


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="reads Linux's table of sockets")
def test_it_listens_on_loopback_only(server):
    tables = [path.read_text() for path in map(Path, ("/proc/net/tcp", "/proc/net/tcp6")) if path.exists()]
    sockets = [line.split() for table in tables for line in table.splitlines()[1:]]
    listening = [one[1] for one in sockets if one[3] == "0A" and one[1].endswith(f":{server.port:04X}")]
    assert listening == [f"0100007F:{server.port:04X}"]


@pytest.mark.parametrize(
    ("method", "path"), [("GET", "/"), ("POST", "/api/open"), ("POST", "/api/files?name=a"), ("GET", "/no")]
)
def test_every_request_needs_the_token(server, method, path):
    assert server.send(method, path, {}, Cookie="")[0] == 403
    assert server.send(method, path, {}, Cookie=f"nrpkit-{server.port}={server.token[:-1]}")[0] == 403
    assert server.send("GET", f"/?token={server.token}", Cookie="")[0] == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, headers):
    assert server.send("POST", "/api/open", {}, **headers)[0] == 403


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("open", {"files": ["../../backlog.csv"]}),
        ("open", {"example": "nrp50"}),
        ("state", {"solver": "eda"}),
        ("state", {"mode": "upload"}),
        ("state", {"reading": {"path": "backlog.csv"}}),
        ("state", {"reading": {"history": "backlog.csv"}}),
        ("state", {"roadmap": {"planner": "milp"}}),
    ],
)
def test_a_request_names_no_path_plugin_or_config_key(server, route, body):
    assert server.send("POST", f"/api/{route}", body)[0] == 422


def test_an_uploads_name_is_no_path(server, tmp_path):
    digest = server.ask("files?name=../../up.csv", b"id,effort,value\nA,1,1\n")
    assert [path.parent.name for path in tmp_path.rglob("*up.csv")] == [digest]


def test_text_is_no_interpolation(server):
    answer = server.ask("state", {"reading": {"default_effort": "${oc.env:PATH}"}})
    assert "/bin" not in json.dumps(answer)
    assert "${oc.env:PATH}" in json.dumps(answer["state"])


def test_an_upload_over_the_limit_is_refused_before_it_is_read(server):
    assert server.send("POST", "/api/files?name=a", b"", **{"Content-Length": str(LIMITS.file_bytes + 1)})[0] == 413
    with server.connect() as connection:
        connection.putrequest("POST", f"/api/state?token={server.token}")
        connection.putheader("Transfer-Encoding", "chunked")
        connection.endheaders()
        # The last chunk never comes.
        connection.send(b"%x\r\n%s\r\n" % (5_000_001, b" " * 5_000_001))
        assert connection.getresponse().status == 413


def test_a_second_server_does_not_share_the_folder(server, cli_process):
    assert "Another nrpkit serve" in cli_process("serve", "serve.open=false", status=1)


def test_a_hard_backlog_gives_its_best_so_far_and_a_newer_request_cancels_its_solve(tmp_path):
    rng = np.random.default_rng(0)
    rows = [f"T{at},{rng.integers(1, 99)},0," for at in range(300)]
    rows += [f"F{at},0,{rng.integers(1, 99)},{';'.join(f'T{one}' for one in rng.choice(300, 12))}" for at in range(300)]
    (tmp_path / "hard.csv").write_text("\n".join(["id,effort,value,requires", *rows]))
    questions = Calls(tmp_path, "expired")
    with serving_process(tmp_path, "hard.csv", env=os.environ | questions.env) as server, ThreadPoolExecutor() as pool:
        first = server.ask("open")
        assert (first["view"]["status"], first["improving"]) == ("time_limit", True)
        assert first["summary"]["worth"] > 0
        longer = pool.submit(server.send, "POST", "/api/longer", {})
        questions.wait_for(1, server.process)
        assert server.ask("state", {**first["state"], "budget": 5})["summary"]["limit"] == 5
        assert longer.result()[0] == 409
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(120) == 0


def test_workspace_format_1_opens_whole(tmp_path):
    shutil.copytree(FIXTURES / "workspace-format-1", tmp_path / "outputs" / "serve")
    stored = json.loads(next((FIXTURES / "workspace-format-1").glob("*.json")).read_text())
    with serving(tmp_path) as server:
        answer = server.ask("open")
        assert {key: answer["state"][key] for key in ("pins", "edits", "links", "budget")} == {
            key: stored["state"][key] for key in ("pins", "edits", "links", "budget")
        }
        assert [one["name"] for one in answer["scenarios"]] == [one["name"] for one in stored["scenarios"]]
        assert answer["summary"]["worth"] == stored["scenarios"][-1]["summary"]["worth"]
        assert server.ask("undo")["state"] != answer["state"]


def test_repeat_format_1_plans_again_from_a_moved_folder(cli, tmp_path):
    saved = FIXTURES / "repeat-format-1"
    cli(saved / "backlog.csv", "--config-dir", saved, "--config-name", "repeat", "hydra.run.dir=again")
    again = Roadmap.read(tmp_path / "again")
    assert (again.capacity, again.release_of) == ({"C++": [1, 3], "C#": [6, 0]}, {"A": 1, "B": 1, "C": 2})


def test_workspace_format_2_opens_whole(tmp_path):
    shutil.copytree(FIXTURES / "workspace-format-2", tmp_path / "outputs" / "serve")
    with serving(tmp_path) as server:
        answer = server.ask("open")
    assert answer["summary"]["places"]["BIKE-33"] == "Sprint 10"
    assert (answer["view"]["teams"][0]["capacity"][2], "BIKE-24" in answer["summary"]["places"]) == (8, False)


def test_a_download_names_no_path(tmp_path):
    with serving(tmp_path, "tracking=none") as server:
        server.ask("open", {"example": "sprints"})
        assert server.send("POST", "/api/download", {"name": "changes.csv"})[0] == 200
        assert server.send("POST", "/api/download", {"name": "../serve/lock"})[0] == 400
        assert server.send("POST", "/api/saved?number=0", {})[0] == 400
