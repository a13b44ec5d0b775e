"""A team's fortnight on the page, in a real browser."""

import re

import pytest

import exports
import trackers
from nrpkit import Roadmap
from serving import board, control, downloaded, drag, drop, enter, saved, serving, settled
from support import BACKLOGS, ROOT, opened

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

AXE = ROOT / ".venv" / "node" / "node_modules" / "axe-core" / "axe.min.js"
REPAIR = (BACKLOGS / "running" / "repair.csv").read_text()


@pytest.fixture
def tab(page, tmp_path):
    with serving(tmp_path, "tracking=none") as server:
        page.goto(server.link)
        yield settled(page)


def by_name(plan):
    return {id_: plan.names[release - 1] for id_, release in plan.release_of.items()}


def test_from_a_dropped_export_to_its_update_and_on_to_the_next_export(tab):
    listed = exports.items(24, seed=2)
    before = board(drop(tab, "Jira.csv", exports.jira(listed)))
    assert control(tab, "mode replan").get_attribute("aria-pressed") == "true"
    assert "over capacity" in tab.inner_text("#breaks")

    late = next(id_ for id_, sprint in before.items() if sprint == "Sprint 9")
    assert board(settled(drag(tab, late, "Sprint 8"))) == before | {late: "Sprint 8"}
    assert "This breaks: Sprint 8 is" in tab.inner_text("#by-hand")
    control(tab, "repair").click()
    assert "holds as you have arranged it" in settled(tab).inner_text("#by-hand")
    agreed = board(tab)
    assert agreed[late] == "Sprint 8"

    listed = trackers.updated(listed, trackers.jira(downloaded(tab, "update-jira.html")))
    assert {f"APP-{one['number']}": one["sprint"] for one in listed if one["state"] != "done"} == agreed

    finished = [one for one in listed if one["sprint"] == "Sprint 7"]
    for one in finished:
        one.update(state="done", finished="2027-04-08")
    grown = next(one for one in listed if one["sprint"] == "Sprint 10")
    was, grown["points"] = grown["points"], 9
    listed.append(listed[-1] | {"number": 99, "title": "A new wish", "sprint": "", "points": 8, "needs": 0})
    assert "Sprint 7" not in board(drop(tab, "Jira (1).csv", exports.jira(listed))).values()
    since = tab.text_content("#since")
    for told in (
        "Since Jira.csv",
        f"{len(finished)} finished",
        "1 added",
        "A new wish",
        "1 estimated anew",
        f"{was} to 9",
    ):
        assert told in since
    assert re.search(r"The 85% date is \d+ days (later|earlier)", since)
    assert f"{len(finished)} finished" in downloaded(tab, "roadmap.html")


@pytest.mark.parametrize("name", ["rank.csv", "no-estimates.csv", "unestimated-sprint.csv", "parallel-sprints.csv"])
def test_the_page_plans_as_the_command_does(cli, tab, tmp_path, name):
    path = BACKLOGS / "running" / name
    drop(tab, name, path.read_text())
    control(tab, "mode replan").click()
    enter(settled(tab), "usual ", 5)
    cli("replan", path, "roadmap.capacity=5", "tracking=none", "reports=[]", "hydra.run.dir=command")
    assert board(tab) == by_name(Roadmap.read(tmp_path / "command")) != {}


def test_a_change_is_turned_down_and_further_moves_are_taken(tab):
    repair = board(enter(drop(tab, "b.csv", REPAIR), "usual ", 12))
    assert [repair[f"ZOO-{number}"] for number in (2, 4)] == ["Sprint 5", "Sprint 4"]
    control(tab, "further").press("End")
    assert "3 items move" in settled(tab).inner_text("#moves-title")
    assert "3 moves in all win 11" in tab.inner_text("#further-control")
    control(tab, "further").press("Home")
    assert board(settled(tab)) == repair

    control(tab, "turn down ZOO-2").click()
    assert [board(settled(tab))[f"ZOO-{number}"] for number in (2, 4)] == ["Sprint 4", "Sprint 5"]
    for number in (4, 1):
        control(tab, f"turn down ZOO-{number}").click()
        settled(tab)
    assert "cannot all hold" in tab.inner_text("#conflict")
    assert "Nothing moves" in enter(tab, "capacity  0", 16).inner_text("#moves-title")


def test_the_keyboard_moves_a_card_and_the_saved_command_repeats_the_board(cli, tab, tmp_path):
    before = board(enter(drop(tab, "b.csv", REPAIR), "usual ", 12))
    control(tab, "card ZOO-2").press("Enter")
    tab.wait_for_selector("#forward:has-text('would push out Shop till')")
    assert "Sprint 4 is 4 points over" in tab.inner_text("#chosen-item")
    tab.keyboard.press("Shift+ArrowLeft")
    assert board(settled(tab)) == before | {"ZOO-2": "Sprint 4"}
    for _ in range(2):
        tab.keyboard.press("Shift+ArrowRight")
    assert board(settled(tab)) == before | {"ZOO-2": "Sprint 6"}

    folder, arguments = saved(tab)
    assert downloaded(tab, "update-jira.html", "#saved") == (update := (folder / "update-jira.html").read_text())
    cli(*arguments, "tracking=none", "hydra.run.dir=again")
    assert by_name(Roadmap.read(tmp_path / "again")) == board(tab)
    assert (tmp_path / "again" / "update-jira.html").read_text() == update


def test_a_sprints_own_capacity_holds_in_the_next_export_and_an_older_export_shows_no_changes(tab):
    listed = exports.items(24)
    enter(drop(tab, "first.csv", exports.jira(listed)), "capacity  2", 3)
    later = [one | {"state": "done"} if one["sprint"] == "Sprint 7" else one for one in listed]
    assert control(drop(tab, "second.csv", exports.jira(later)), "capacity  1").input_value() == "3"
    assert "Since" not in drop(tab, "older.csv", exports.jira(listed)).inner_text("#since")


def serious_findings(page):
    if not AXE.exists():
        pytest.skip("axe-core is not installed; make test-slow does that")
    page.evaluate(AXE.read_text())
    found = page.evaluate("axe.run()")["violations"]
    return [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]


def test_an_accessibility_checker_finds_nothing_serious(tab, new_tab, tmp_path):
    assert serious_findings(tab) == []
    before = board(drop(tab, "Jira.csv", exports.jira(exports.items(40, ("Web", "Api"), long_titles=True))))
    assert serious_findings(tab) == []
    last = next(id_ for id_, sprint in before.items() if sprint == "Sprint 9")
    control(settled(drag(tab, last, "Sprint 7")), f"card {last}").click()
    tab.evaluate("document.querySelectorAll('details').forEach((one) => { one.open = true; })")
    assert serious_findings(tab) == []
    for name in ("roadmap.html", "update-jira.html"):
        (tmp_path / name).write_text(downloaded(tab, name))
        (offline := new_tab()).goto((tmp_path / name).as_uri())
        assert serious_findings(offline) == []
    control(tab, "mode release").click()
    assert serious_findings(settled(tab)) == []


def test_the_report_shows_the_same_offline(cli, page, tmp_path):
    cli("replan", ROOT / "data" / "sprints.csv", "tracking=none", "hydra.run.dir=.")
    opened(page, tmp_path / "roadmap.html")
    assert board(page) == by_name(Roadmap.read(tmp_path))
    control(page, "card BIKE-23").click()
    assert "would push out, for example" in page.inner_text("#chosen-item")
    page.emulate_media(media="print")
    printed = page.inner_text("body")
    for told in ("Sprint 7 is 4 points over", "started", "due 2027-04-30", "Payments", "with 85%", "First create"):
        assert told in printed


def test_a_choice_outlasts_its_own_update_and_ends_when_the_tracker_overrules_it(tab):
    listed = exports.items(24, seed=2)
    listed[-1]["title"] = "=SUM(A1)"
    started, unplaced = next(one for one in listed if one["state"] == "started"), listed[-1]
    drop(tab, "first.csv", exports.jira(listed)).click("#placed-title")
    assert control(tab, f"card APP-{unplaced['number']}").locator(".card-title").inner_text() == "=SUM(A1)"
    control(tab, f"turn down APP-{unplaced['number']}").click()
    settled(drag(settled(tab), f"APP-{started['number']}", "Sprint 9"))
    control(tab, "repair").click()
    assert board(settled(tab))[f"APP-{unplaced['number']}"] == "Left out"

    listed = trackers.updated(listed, trackers.jira(downloaded(tab, "update-jira.html")))
    assert drop(tab, "second.csv", exports.jira(listed)).inner_text("#moves-title") == "Nothing moves."
    listed[-1].update(state="started", sprint="Sprint 7")
    assert board(drop(tab, "third.csv", exports.jira(listed)))[f"APP-{unplaced['number']}"] == "Sprint 7"
