"""The files that take a plan back to its tracker."""

import json
import shutil
import subprocess
from functools import partial
from types import SimpleNamespace

import pytest

import exports
import nrpkit
import trackers
from nrpkit_plugins.planning import service
from nrpkit_plugins.showing.updates import instructions, update_files, update_of
from planned import job_of, replanned
from support import ROOT, read_csv

pytestmark = pytest.mark.filterwarnings("ignore")

SHAPES = {
    "update-jira.html": (exports.jira, trackers.jira),
    "update-azure-devops.csv": (exports.azure_devops, trackers.azure_devops),
    "update-github.sh": (exports.github, trackers.github),
    "update-github.sh for a project": (partial(exports.github, field="sprint"), trackers.github),
    "update-gitlab.sh": (exports.gitlab, trackers.gitlab),
    "update-table.csv": (exports.table, trackers.table),
}
HOSTILE = "it's $(touch run) `touch run` \"<b>&"


def made_of(answer):
    return SimpleNamespace(**{**vars(update_of(answer)), "files": update_files(answer)})


@pytest.fixture
def update(tmp_path):
    def planned(text, capacity=12, **keys):
        (path := tmp_path / "export").write_text(text)
        return made_of(replanned(path, capacity=capacity, **keys))

    return planned


def changes(update):
    return [(row["id"], row["from"], row["to"]) for row in trackers.rows_of(update.files["changes.csv"])]


@pytest.mark.parametrize("teams", [("",), ("Web", "Api")], ids=["one team", "two teams"])
@pytest.mark.parametrize("shape", SHAPES)
def test_an_export_with_its_update_applied_has_nothing_left_to_change(update, tmp_path, shape, teams):
    (export, tracker), listed = SHAPES[shape], exports.items(16 * len(teams), teams, seed=1)
    dropped = next(
        one for one in reversed(listed) if one["sprint"] and not any(o["needs"] == one["number"] for o in listed)
    )
    keys = {"capacity": 12 * len(teams), "exclude": [dropped["title"]]}
    first = update(export(listed), **keys)
    after = trackers.updated(listed, tracker(first.files[shape.split()[0]], tmp_path))

    moved = [(old["sprint"], new["sprint"]) for old, new in zip(listed, after, strict=True) if old != new]
    assert (len(moved), first.by_hand) == (len(changes(first)), {})
    assert {(bool(old), bool(new)) for old, new in moved} == {(True, True), (True, False), (False, True)}
    assert changes(update(export(after), **keys)) == []
    if shape != "update-table.csv":
        new = {one["sprint"] for one in after} - {one["sprint"] for one in listed}
        assert new and all(name in instructions(first)[0] for name in new)


@pytest.mark.parametrize("shape", ["update-jira.html", "update-azure-devops.csv", "update-table.csv"])
def test_each_team_keeps_to_its_own_sprints(update, shape):
    (export, tracker), listed = SHAPES[shape], exports.items(30, ("Web", "Api"))
    after = trackers.updated(listed, tracker(update(export(listed), 20).files[shape]))
    assert all(one["sprint"].startswith(f"{one['team']} Sprint ") for one in after)


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape.endswith((".sh", "project", ".html"))])
def test_a_sprints_name_stays_text(update, tmp_path, shape):
    export, tracker = SHAPES[shape]
    listed = [one | {"sprint": one["sprint"] and f"-{HOSTILE} {one['sprint']}"} for one in exports.items(14)]
    text = update(export(listed)).files[shape.split()[0]]
    names = [name for _, name in tracker(text, tmp_path)]
    assert names and all(name.startswith(f"-{HOSTILE} Sprint ") for name in names)
    assert not (tmp_path / "run").exists()
    assert HOSTILE not in text


def test_azure_devops_gets_pages_and_no_title_that_is_altered_or_would_run(update):
    titles = {1: "=1+1", 2: "- a list", 3: 'Café\u00a0menu, "new"'}
    plain = {"state": "open", "points": 1, "priority": 2, "team": "", "sprint": ""}
    listed = [plain | {"number": number, "title": titles.get(number, f"Item {number}")} for number in range(1, 1004)]
    board = {str(one["number"]): 1 for one in listed}
    made = update(exports.azure_devops(listed), "inf", moves="keep", board=board)
    pages = [trackers.rows_of(made.files[f"update-azure-devops{page}.csv"]) for page in ("", "-2")]
    assert list(map(len, pages)) == [1000, 1]
    assert list(pages[0][0].values()) == ["3", "User Story", titles[3], "New", "Shop\\Release 1"]
    assert instructions(made)[-1].endswith("run their text: 1 (=1+1) to Release 1; 2 (- a list) to Release 1.")


def test_what_a_tool_cannot_move_is_left_to_be_done_by_hand(update, tmp_path):
    listed = [one | {"sprint": one["sprint"].removeprefix("Sprint ")} for one in exports.items(14)]
    numbered = update(exports.gitlab(listed))
    assert trackers.calls_of(numbered.files["update-gitlab.sh"], "glab", tmp_path) == []
    assert "for an id" in instructions(numbered)[-1]
    draft = {"items": [{"id": "PVTI_x", "content": {"title": "An idea"}, "estimate": 1}]}
    assert "drafts" in instructions(update(json.dumps(draft)))[-1]
    no_path = "ID,Work Item Type,Title,State,Effort\n1,Bug,Crash,New,2\n"
    assert "no Iteration Path" in instructions(update(no_path))[-1]


def test_a_table_keeps_its_rows_its_gaps_and_its_earlier_sprints(update):
    both = '"Sprint 1, Sprint 2"'
    text = f"Task,Days,Value,Sprints,Note\nDig,2,9,{both},=A1\n\nSow,2,1,{both},-3\nTotal,4,,,\n"
    assert update(text, 2).files["update-table.csv"] == "\ufeff" + text.replace("=A1", "'=A1").replace(
        "\n\n", "\n,,,,\n"
    ).replace('Sprint 2",-3', 'Sprint 3",-3')


@pytest.mark.parametrize(("header", "end"), [("", ",Release"), (",Sprint", ",Sprint")])
def test_a_table_without_releases_gets_them_in_its_empty_column_or_a_new_one(update, header, end):
    lines = update(f"Task,Days,Value{header}\nDig,2,9\n").files["update-table.csv"].splitlines()
    assert lines == [f"\ufeffTask,Days,Value{end}", "Dig,2,9,Release 1"]


@pytest.mark.skipif(not shutil.which("jq"), reason="jq is not on the PATH")
@pytest.mark.parametrize(
    ("value", "projects", "flag"),
    [("Sprint 2", 1, "--iteration-id=I2"), ("", 1, "--clear"), ("Sprint 3", 1, ""), ("Sprint 2", 2, "")],
)
def test_the_look_up_finds_an_iteration_by_its_name_in_the_only_project_with_the_field(value, projects, flag):
    script = (ROOT / "plugins/nrpkit_plugins/exporters/set_field.sh").read_text()
    iterations = [{"id": "I1", "name": "Sprint 1"}, {"id": "I2", "name": "Sprint 2"}]
    fields = [{}, {"id": "F", "name": "Sprint", "configuration": {"iterations": iterations, "completedIterations": []}}]
    item = {"id": "X", "project": {"id": "P", "fields": {"nodes": fields}}}
    answer = json.dumps({"data": {"resource": {"projectItems": {"nodes": [item] * projects}}}})
    command = ["sh", "-c", f'{script}\nFIELD=sprint VALUE=$0 jq -r "$pick"', value]
    found = subprocess.run(command, input=answer, text=True, capture_output=True, check=True).stdout.strip()
    assert found == (flag and f"--id=X --project-id=P --field-id=F {flag}")


def test_the_command_writes_the_update_and_drops_that_of_an_earlier_run(cli, tmp_path):
    for name, export in (("update-jira.html", exports.jira), ("update-gitlab.sh", exports.gitlab)):
        (tmp_path / "export.csv").write_text(export(exports.items(14)))
        output = cli("replan", "export.csv", "tracking=none", "hydra.run.dir=out", "roadmap.further=[]")
        assert ([file.name for file in tmp_path.glob("out/update-*")], "First create" in output) == ([name], True)
    assert list(read_csv(tmp_path / "out" / "changes.csv")[0]) == ["id", "name", "from", "to"]


def test_sprints_in_a_folder_for_each_increment_are_one_teams(update):
    def in_folder(one):
        number = int(one["sprint"].split()[-1])
        return f"{one['team']}\\PI {(number + 1) // 3}\\Sprint {number}"

    listed = [one | {"sprint": one["sprint"] and in_folder(one)} for one in exports.items(30, ("Web", "Api"))]
    used = {
        to for _, to in trackers.azure_devops(update(exports.azure_devops(listed), 20).files["update-azure-devops.csv"])
    }
    assert {name.split("\\")[1] for name in used if not name.endswith("Sprint 7")} == {"PI 3"}


def test_a_plan_that_ignores_the_files_sprints_warns_that_it_overwrites_them(tmp_path):
    (path := tmp_path / "b.csv").write_text(exports.jira(exports.items(14)))
    made = made_of(service.solve(job_of("roadmap", capacity=[30, 30]), nrpkit.load(path, keep_rows=True)))
    assert "ignores the file's column Sprint" in instructions(made)[0]
    assert "Sprint 7" in {was for _, was, _ in changes(made)}


def test_a_markdown_table_comes_back_as_csv(update):
    made = update("| Task | Days | Value |\n|---|---|---|\n| Dig | 2 | 9 |\n")
    assert trackers.rows_of(made.files["update-table.csv"])[0]["Release"] == "Release 1"
