"""task=roadmap is logged, swept, resumed and interrupted like any other run."""

import json
import os
import signal
import subprocess

import pytest

from nrpkit import Roadmap
from support import BACKLOGS, COMMAND, client, lay_out_plugin, logged, read_csv, started, wait_for

TEAMS = ["task=roadmap", "instance=teams", "roadmap.capacity={web:12,api:14,mobile:12}"]


def test_a_roadmap_is_printed_stored_and_logged(cli, store):
    output = cli(*TEAMS, "instance.columns.release=sprint", "roadmap.fix={BIKE-4:April}", "hydra.run.dir=out")
    plan = Roadmap.read(store / "out")
    assert all(word in output for word in ("March", "Bottleneck", "Current", "optimal"))
    versions = {row["id"]: row["version"] for row in read_csv(store / "out" / "roadmap.csv") if row["release"]}
    assert versions == {id_: plan.names[release - 1] for id_, release in plan.release_of.items()}
    assert versions["BIKE-4"] == "April"
    (run,) = logged(store)
    assert (run.info.status, run.data.metrics["objective"]) == ("FINISHED", plan.objective)
    files = {one.path for one in client(store).list_artifacts(run.info.run_id)}
    assert files >= {"roadmap.csv", "roadmap.json", "roadmap.html"}


def test_teams_come_from_a_column_that_the_user_names(cli, tmp_path):
    (tmp_path / "b.csv").write_text("id,effort,value,Component\n=A,3,5,Web shop\nB,3,4,Web shop\nC,2,1,API\n")
    keys = ["task=roadmap", "b.csv", "instance.columns.team=Component", "tracking=none", "hydra.run.dir=."]
    cli(*keys, "roadmap.capacity={web_shop:[3,3],api:[0,2]}")
    rows = read_csv(tmp_path / "roadmap.csv")
    assert [(row["id"], row["release"]) for row in rows] == [("'=A", "1"), ("B", "2"), ("C", "2")]


@pytest.mark.slow
def test_a_sweep_of_roadmaps_resumes_and_uploads(cli, store):
    sweep = ["-m", *TEAMS, "roadmap.releases=2", "hydra.sweep.dir=sweep"]
    cli(*sweep, "roadmap.planner=hybrid")
    cli(*sweep, "roadmap.planner=hybrid,milp", "resume=true")
    assert len(runs := logged(store)) == 2
    assert runs[0].data.metrics["objective"] == runs[1].data.metrics["objective"]

    cli(*TEAMS, "roadmap.releases=3", "tracking=none", "hydra.run.dir=later")
    cli("upload", "upload.folder=later")
    assert len(logged(store)) == 3


def test_ctrl_c_keeps_the_best_roadmap_so_far(tmp_path):
    source = (
        "import pathlib\n"
        "from nrpkit_plugins.planners.hybrid import Hybrid\n"
        "class Telling(Hybrid):\n"
        "    def plan(self, horizon, context):\n"
        "        context.progress = lambda share, text: share > 0.003 and pathlib.Path('begun').touch()\n"
        "        return super().plan(horizon, context)\n"
        "@hookimpl\n"
        "def nrpkit_components(): return [Component('planner', 'telling', Telling)]\n"
    )
    keys = ["instance=synthetic", "instance.size=900", "roadmap.capacity=[10%,10%,10%]", "roadmap.planner=telling"]
    command = [*COMMAND, "task=roadmap", *keys, "time_limit=600", "tracking=none", "hydra.run.dir=."]
    env = os.environ | lay_out_plugin(tmp_path, source)
    with started(command, tmp_path, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        wait_for(lambda: (tmp_path / "begun").exists() or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130, process.stdout.read()
    stored = json.loads((tmp_path / "roadmap.json").read_text())
    assert stored["status"] == "interrupted"
    assert 0 < stored["objective"] < stored["bound"]


def test_teams_keep_their_names_on_the_command_line(cli, tmp_path):
    teams = {"C++": 1, "C#": 2, "Разработка": 3, "開発": 4, "Café team": 5}
    rows = [f"T{at},1,1,{team}" for at, team in enumerate(teams)]
    (tmp_path / "teams.csv").write_text("\n".join(["id,effort,value,team", *rows]), "utf-8")
    capacity = ",".join(f"{team}:{room}" for team, room in teams.items() if team != "開発")
    keys = [f"roadmap.capacity={{{capacity}}}", "roadmap.capacity.開発=4", "tracking=none", "hydra.run.dir=out"]
    cli("roadmap", "teams.csv", *keys)
    assert Roadmap.read(tmp_path / "out").capacity == {team: [room] for team, room in teams.items()}


def test_a_replan_leads_with_its_changes_and_its_own_table_needs_none(cli, store):
    output = cli("replan", BACKLOGS / "running" / "repair.csv", "roadmap.capacity=12", "hydra.run.dir=out")
    assert output.index("Sprint 4 to Sprint 5: Sprint 4 is 4 points over") < output.index("Release 1")
    assert "1, 2, 5, 10 or any number more would win 11 (+18.6%): roadmap.moves=3" in output
    (run,) = logged(store)
    assert (run.data.metrics["moves"], run.data.params["roadmap.moves"]) == (2, "repair")

    keys = ["roadmap.capacity=12", "tracking=none", "hydra.run.dir=again"]
    assert "Nothing moves" in cli("replan", "out/roadmap.csv", *keys)
    assert "is kept back until Sprint 5" in cli("replan", "out/roadmap.csv", *keys, "roadmap.after={ZOO-1:2}")


def test_a_single_release_names_the_started_work_that_it_leaves_out(cli):
    keys = [BACKLOGS / "running" / "in-progress.csv", "budget=8", "tracking=none", "reports=[]"]
    assert "started, and are left out: BEL-1" in cli(*keys)
    assert "started, and are left out" not in cli(*keys, "include=[status:started]")


def test_a_small_roadmap_waits_for_no_compiler(cli_process):
    imported = cli_process(*TEAMS, "roadmap.releases=3", "tracking=none", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert " highspy" in imported and " numba" not in imported
