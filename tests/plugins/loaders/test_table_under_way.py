"""A plan under way, from the file to the roadmap: sprints, started work, ranks and epics."""

import csv
import json
import random
import re

import pytest

import nrpkit
from nrpkit_plugins.planning.reader.assembly.sprint_names import following
from support import BACKLOGS, replan

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RUNNING = BACKLOGS / "running"
EXPECTED = json.loads((RUNNING / "expected.json").read_text())
JIRA = "Issue key,Summary,Issue Type,Status,Priority,Custom field (Story Points),Sprint,Sprint,Parent\n"


def write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


@pytest.mark.parametrize("name", EXPECTED)
def test_the_plans_under_way(name):
    expected = EXPECTED[name]
    keys = dict(key.removeprefix("roadmap.").split("=") for key in expected["keys"])
    plan = replan(RUNNING / name, **keys)
    assert plan.status == "optimal"
    assert plan.names[: len(expected.get("names", ()))] == expected.get("names", [])
    assert plan.release_of.items() >= expected.get("release_of", {}).items()
    assert all(word in " ".join(plan.warnings) for word in expected.get("warning", ()))


def sprints_of(table, names):
    rows = "".join(f'T{at},1,1,"{name}"\n' for at, name in enumerate(names))
    return list(nrpkit.load(table("id,effort,value,Sprint\n" + rows), under_way=True).groups["release"])


@pytest.mark.parametrize(
    "names",
    [
        ["Sprint 9", "Sprint 10", "Sprint 11"],
        ["Q4 2026", "Q1 2027"],
        ["November", "December", "January"],
        ["März 2027", "Mai 2027"],
        ["Now", "Next", "Later"],
        ["MVP", "Phase 2", "Phase III"],
        ["v1.9", "v1.10", "v2.0"],
        ["PI 2 Sprint 5", "PI 3 Sprint 1"],
        ["Shop\\Sprint 2", "Shop\\Sprint 10"],
        ["Sprint 4 (20 Dec 2026)", "Sprint 5", "Sprint 6: 1/17-1/30"],
    ],
)
def test_sprints_come_in_their_natural_order(table, names):
    assert sprints_of(table, names[::-1]) == names


@pytest.mark.parametrize(
    ("names", "periods"),
    [
        (["Sprint 1", "sprint-01", "S1", "Sprint 1"], ["Sprint 1"]),
        (["Team 1 Sprint 5", "Team 2 Sprint 5", "B2B Sprint 5", "Team 1 Sprint 6"], ["Sprint 5", "Team 1 Sprint 6"]),
        (["Sprint 5 - Checkout", "Backlog", "Shop\\Backlog"], ["Sprint 5 - Checkout"]),
        (["Shop", "Shop\\Iteration 1"], ["Shop\\Iteration 1"]),
        (["Sprint 1, Sprint 2"], ["Sprint 2"]),
    ],
)
def test_spellings_and_teams_make_one_period(table, names, periods):
    assert sprints_of(table, names) == periods


@pytest.mark.parametrize(
    ("name", "then"),
    [
        ("Dock Sprint 09", "Dock Sprint 10"),
        ("Sprint 5: 3/2-3/16", "Sprint 6"),
        ("2C", "2D"),
        ("v1.9", "v1.10"),
        ("Q4 2026", "Q1 2027"),
        ("2026-12", "2027-01"),
        ("Dec 2026", "Jan 2027"),
        ("février", "mars"),
        ("2027-02-01", None),
        ("Apollo", None),
    ],
)
def test_the_naming_is_continued(name, then):
    assert following(name) == then


def test_a_sprint_that_is_over_is_none_for_a_roadmap_either():
    instance = nrpkit.load(RUNNING / "closed-sprint.csv", columns={"release": "Sprint"})
    assert instance.groups["release"] == {"POT Sprint 2": ("POT-3", "POT-4"), "POT Sprint 3": ("POT-5",)}


def test_later_finished_sprints_end_an_earlier_one_but_one_early_item_does_not(table):
    left = (
        "A-1,a,Story,To Do,High,1,Sprint 1,,\nA-2,b,Story,Done,High,1,Sprint 2,,\nA-3,c,Story,To Do,Low,1,Sprint 3,,\n"
    )
    plan = replan(table(JIRA + left), 5)
    assert (plan.names, plan.current["changes"][0]["reason"]) == (["Sprint 3"], "was left over from Sprint 1")
    assert replan(table(JIRA + left + "A-4,d,Story,To Do,Low,1,Sprint 1,,\n"), 5).names == ["Sprint 1", "Sprint 3"]


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (
            "Done,Sprint 25 Doing,Sprint 26 Open,Sprint 1 Open,Sprint 2",
            ["Sprint 26", "Sprint 1", "Sprint 2", "Sprint 3"],
        ),
        ("Open,2026-W12 Open,2026-W14 Open,2026-W16", ["2026-W12", "2026-W14", "2026-W16", "2026-W18"]),
        ("Doing,Sprint 4 Done,Sprint 5 Open,Sprint 6", ["Sprint 4", "Sprint 6", "Sprint 7", "Sprint 8"]),
        ("Open,Shop\\2027 Doing,Shop\\2027\\Sprint 1", [f"Shop\\2027\\Sprint {at}" for at in range(1, 5)]),
        (
            "Doing,Red Sprint 7 Doing,Blue Sprint 22",
            [f"Blue Sprint {22 + at} / Red Sprint {7 + at}" for at in range(4)],
        ),
    ],
)
def test_the_work_in_them_tells_how_sprints_follow_each_other(table, rows, names):
    cells = re.split(r" (?=Done|Doing|Open)", rows)
    path = table("id,effort,value,status,sprint\n" + "".join(f"T{at},1,1,{own}\n" for at, own in enumerate(cells)))
    plan = replan(path, 9, releases=4)
    assert (plan.names, plan.current["move"]) == (names, [])


def test_all_releases_are_enough_for_what_a_repair_puts_off(table):
    chain = "".join(f"K{at},5,{at},K{at - 1},S{at}\n" for at in range(2, 9))
    full = "".join(f"F{at},5,90,,S{at}\n" for at in range(1, 9))
    plan = replan(table(f"id,effort,value,requires,sprint\nK1,5,1,,S1\n{chain}{full}"), 5)
    assert (len(plan.release_of), plan.status) == (16, "optimal")


def test_items_that_need_each_other_move_for_each_other(table):
    plan = replan(table("id,effort,value,requires,sprint\nB,1,1,C,S1\nC,1,5,B,S2\nD,1,5,,\n"), 9, work=0)
    assert plan.current["changes"][0] == {"id": "B", "from": 1, "to": 2, "reason": "goes with C"}


def test_what_was_finished_in_the_running_sprint_counts_once_and_what_was_dropped_does_not(table):
    rows = [
        "A-1,a,Story,Done,High,3,Sprint 4,,",
        "A-2,b,Sub-task,Done,High,2,Sprint 4,,A-1",
        "A-3,c,Story,Won't Do,High,5,Sprint 4,,",
        "A-4,d,Story,To Do,High,5,Sprint 4,,",
        "A-5,e,Story,To Do,Low,2,Sprint 4,,",
    ]
    plan = replan(table(JIRA + "\n".join(rows)), 8)
    assert (plan.capacity[""], plan.release_of) == ([5, 8], {"A-4": 1, "A-5": 2})
    assert plan.current["changes"] == [{"id": "A-5", "from": 1, "to": 2, "reason": "Sprint 4 is 2 points over"}]


def test_started_work_takes_what_remains_if_that_is_in_the_efforts_unit(table):
    rows = "A-1,In Progress,High,36000,7200,5\nA-2,To Do,Low,36000,7200,5\n"
    header = "Issue key,Status,Priority,Original estimate,Remaining Estimate,"
    assert nrpkit.load(table(f"{header}Votes\n{rows}"), under_way=True).efforts.tolist() == [2, 10]
    assert nrpkit.load(table(f"{header}Votes\n{rows}")).efforts.tolist() == [10, 10]
    assert nrpkit.load(table(f"{header}Story Points\n{rows}"), under_way=True).efforts.tolist() == [5, 5]


def test_started_work_that_does_not_fit_is_a_warning(table):
    path = table(JIRA + "A-1,a,Story,In Review,Low,5,Sprint 4,,\nA-2,b,Story,In Progress,High,5,Sprint 4,,\n")
    plan = replan(path, 8)
    assert plan.release_of == {"A-1": 2, "A-2": 1}
    assert "These must wait: A-1" in plan.warnings[-1]
    assert "are put off: A-1" in replan(path, 8, started="free").warnings[-1]


def test_a_move_names_the_prerequisite_that_moved_and_a_limit_that_is_too_low_names_the_fewest(table):
    path = table("id,effort,value,requires,sprint\nA,5,1,,S1\nB,1,1,A,S1\nC,5,9,,S1\n")
    assert [change["reason"] for change in replan(path, 6).current["changes"]] == [
        "S1 is 5 over",
        "needs A, which moved",
    ]
    with pytest.raises(nrpkit.NrpkitError, match=r"No plan holds with roadmap\.moves=0\. The fewest that do are 1"):
        replan(path, 6, moves=0)


def test_without_estimates_items_are_counted_and_without_values_the_rows_lead(table):
    plan = replan(table("id,title\nC,Third letter\nA,First letter\nB,Second letter\n"), 2)
    assert plan.releases == [["C", "A"], ["B"]]


@pytest.mark.parametrize("heading", ["Stack Rank", "Backlog Priority", "backlog_order"])
def test_a_rank_breaks_ties_and_is_offered_where_values_say_nothing(table, heading):
    path = table(f"ID,Work Item Type,Priority,Effort,{heading}\n1,Bug,2,3,1999990\n2,Bug,2,3,200000\n3,Bug,2,3,\n")
    instance = nrpkit.load(path)
    assert "instance.follow_rank=true" in instance.warnings[0]
    assert nrpkit.roadmap(instance, [3, 3, 3]).releases == [["2"], ["1"], ["3"]]
    assert nrpkit.load(path, follow_rank=True).satisfactions.tolist() == [9, 6, 3]


def test_epics_lend_their_priority_end_with_their_last_story_and_are_doubted_if_far_larger(table):
    epics = "E-1,Beds,Epic,To Do,Low,40,,,\nE-2,Paths,Epic,To Do,Highest,9,,,\n"
    stories = "A-1,a,Story,To Do,Medium,5,,,E-1\nA-2,b,Story,To Do,Medium,5,,,E-2\nA-3,c,Story,Done,Medium,3,,,E-2\n"
    plan = replan(table(JIRA + epics + stories), 5)
    assert [(epic["name"], epic["release"]) for epic in plan.epics] == [("Paths", 1), ("Beds", 2)]
    assert plan.warnings == [
        "These epics are estimated well above their stories, and only the stories count: E-1 (40 points against 5)."
    ]


def test_statuses_labels_and_epics_stand_for_their_items(table):
    path = table("id,effort,value,status,labels,epic\nA,1,1,Doing,,\nB,1,2,Open,ui; legal,\nC,1,3,Open,,Shop\n")
    plan = replan(path, 3, fix={"status:started": 1}, after={"label:legal": 3, "epic:shop": 2})
    assert plan.release_of == {"A": 1, "B": 3, "C": 2}


def a_teams_export(seed, size):
    rng, rows = random.Random(seed), []
    for at in range(size):
        sprint = rng.choice([4, 4, 5, 6, 0, 0])
        rows.append(
            {
                "Issue key": f"APP-{at}",
                "Status": rng.choice(["To Do", "To Do", "In Progress", "Done"]) if sprint == 4 else "To Do",
                "Priority": rng.choice(["High", "Medium", "Low"]),
                "Story Points": rng.choice([1, 2, 3, 5, 8, 8, 60]),
                "Team": rng.choice(["Web", "API"]),
                "Sprint": f"APP Sprint {sprint}" if sprint else "",
                "Blocked by": f"APP-{rng.randrange(at)}" if at and rng.random() < 0.2 else "",
                "Custom field (Rank)": f"0|i{rng.randrange(10**5):05}:",
            }
        )
    return rows


@pytest.mark.parametrize(("seed", "size"), [(0, 12), (1, 12), (2, 40), (3, 120), (4, 200)])
def test_shuffling_the_rows_changes_nothing_and_neither_does_replanning_the_result(tmp_path, seed, size):
    rows, keys = a_teams_export(seed, size), {"capacity": {"web": 25, "api": 30}, "work": 0.2}
    plan = replan(write_rows(tmp_path / "a.csv", rows), **keys)
    random.Random(seed).shuffle(rows)
    assert replan(write_rows(tmp_path / "b.csv", rows), **keys).releases == plan.releases

    for row in rows:
        if release := plan.release_of.get(row["Issue key"]):
            row["Sprint"] = plan.names[release - 1]
    again = replan(write_rows(tmp_path / "c.csv", rows), **keys)
    assert again.current["changes"] == []
    assert (again.names[-1], again.releases[-1]) == (plan.names[-1], plan.releases[-1])
