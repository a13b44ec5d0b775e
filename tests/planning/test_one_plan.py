"""The terminal, the files, the page and the update all tell of the same plan."""

import json
import re

import numpy as np
import pytest

import exports
import nrpkit
import trackers
from nrpkit import NrpkitError
from nrpkit_plugins.planning.reader.assembly.sprint_names import read_name
from nrpkit_plugins.showing.roadmap_files import csv_of
from nrpkit_plugins.showing.terminal.roadmap import describe_roadmap
from nrpkit_plugins.showing.updates import update_files
from nrpkit_plugins.showing.views.roadmap import roadmap_data
from planned import replanned
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore")
SPRINTS = ROOT / "data" / "sprints.csv"


def untidy_export(seed):
    """Teams that number their sprints alike or apart, with gaps, and with an early finish in a far sprint."""
    rng = np.random.default_rng(seed)
    teams = [("",), ("Web", "Api"), ("Web", "Api", "Ops")][seed % 3]
    listed = exports.items(10 * len(teams), teams, seed=seed)
    offsets = {team: int(rng.choice([0, 0, 20])) for team in teams}
    last = {team: int(rng.choice([9, 9, 11, 14])) for team in teams}
    for item in listed:
        if item["sprint"]:
            team = item["team"]
            number = int(item["sprint"].split()[-1])
            item["sprint"] = f"{team} Sprint {(last[team] if number == 9 else number) + offsets[team]}".strip()
    if rng.random() < 0.6:
        stray = {"number": 999, "sprint": f"{rng.choice(['Dock', teams[0]])} Sprint 51".strip(), "team": teams[0]}
        listed.append({**listed[0], **stray})
    return listed, offsets


def numbers_in(name, offsets):
    """Return the period of each sprint in a name. That of several teams' sprints has no team's offset."""
    parts = map(read_name, name.split(" / "))
    return {part.numbers[-1] - offsets.get(part.series.title(), 0) for part in parts}


@pytest.mark.parametrize("seed", range(24))
def test_all_that_is_shown_agrees_with_the_plan(tmp_path, capsys, seed):
    listed, offsets = untidy_export(seed)
    path = tmp_path / "jira.csv"
    path.write_text(exports.jira(listed))
    run = replanned(path, capacity=8 * len(offsets))
    plan = run.plan
    ids = run.instance.ids

    assert {id_: plan.number_of(id_) for id_ in plan.place_of} == run.roadmap.release_of
    view = roadmap_data(run)
    assert (view["releaseNames"], view["release"]) == (run.roadmap.names, list(map(plan.number_of, ids)))
    rows = {row["id"]: row for row in trackers.rows_of(csv_of(run))}
    assert {id_: row["version"] for id_, row in rows.items()} == {id_: plan.name_of(id_) for id_ in ids}

    files = update_files(run)
    changes = {row["id"]: row["to"] for row in trackers.rows_of(files["changes.csv"])}
    assert changes == {f"APP-{number}": to for number, to in trackers.jira(files["update-jira.html"])}
    assert set(changes) == {change["id"] for change in run.roadmap.current["changes"]}
    for id_, to in changes.items():
        version = rows[id_]["version"]
        assert to == rows[id_].get("team_sprint", version)
        # A team's own name for a sprint is part of the plan's name for it, or is of the same period.
        if to not in version.split(" / "):
            same_numbering = len(set(offsets.values())) == 1
            shift = {} if same_numbering else offsets
            assert numbers_in(to, shift) <= numbers_in(version, shift), (to, version)

    describe_roadmap(run)
    printed = " ".join(capsys.readouterr().out.split())
    for move in run.roadmap.current["changes"][:3]:
        if move["from"] and move["to"]:
            said = re.search(rf"{move['id']} .*? to (.*?): {re.escape(move['reason'])}", printed)[1]
            assert said.startswith(plan.name_of(move["id"]))
            assert changes[move["id"]] in said or said in changes[move["id"]]


def test_a_finished_sprint_after_the_open_ones_shifts_no_name(tmp_path):
    path = tmp_path / "parking.csv"
    rows = ["A,3,Done,Web Sprint 1", "B,3,Doing,Web Sprint 2", "C,1,Done,Api Sprint 30", "D,1,Doing,Api Sprint 31"]
    rows += ["E,1,Done,Dock Sprint 51", "F,4,To Do,"]
    path.write_text("id,effort,status,sprint\n" + "\n".join(rows) + "\n")
    run = replanned(path, capacity=4)
    assert run.plan.name_of("F") == "Api Sprint 32 / Web Sprint 3"
    assert run.tracker_name("F") in ("Api Sprint 32", "Web Sprint 3")


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        ([], {}),
        (
            ["roadmap.capacity=14", "roadmap.started=free", "instance.started=[To Do]", "confidence=0.8", "seed=2"],
            {"capacity": 14, "started": "free", "instance": {"started": ["To Do"]}, "confidence": 0.8, "seed": 2},
        ),
        (
            ["instance.started=[To Do]", "exclude=[BIKE-30]", "roadmap.further=[1]"],
            {"started": ["To Do"], "exclude": "BIKE-30", "roadmap.further": [1]},
        ),
    ],
)
def test_python_returns_what_the_command_writes(cli, tmp_path, arguments, keys):
    cli("replan", SPRINTS, "tracking=none", "reports=[]", "hydra.run.dir=command", *arguments)
    nrpkit.replan(SPRINTS, **keys).save(tmp_path / "python")

    def stored(folder):
        text = (tmp_path / folder / "roadmap.json").read_text()
        return json.loads(re.sub(r'"solve_seconds": [\d.e-]+', '"solve_seconds": 0', text))

    assert stored("python") == stored("command")


def test_python_writes_nothing_and_raises_the_readers_warnings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "backlog.csv"
    path.write_text("id,effort,sprint\nA,2,Sprint 1\nB,,Sprint 1\n")
    with pytest.warns(UserWarning, match="No estimate"):
        assert nrpkit.replan("backlog.csv", capacity=2).release_of == {"A": 1, "B": 2}
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("source", "keys", "cause"),
    [
        (SPRINTS, {"capasity": 5}, "Did you mean capacity"),
        (SPRINTS, {"roadmap": {"capasity": 5}}, "roadmap.capacity"),
        (SPRINTS, {"started": "frist"}, "roadmap.started must be first or free"),
        (None, {}, "path of a file"),
        (b"jira.csv", {}, "path of a file"),
        (SPRINTS, {"tracking": "none"}, "for the command line"),
        (nrpkit.Instance(efforts=[1], values=[1]), {}, "takes the file itself"),
    ],
)
def test_python_refuses_with_the_cause(source, keys, cause):
    with pytest.raises(NrpkitError, match=cause):
        nrpkit.replan(source, **keys)
