"""Two tabs, quick clicks, new exports and damaged files lose no work, in a real browser."""

import json
import signal

import numpy as np
import pytest
from filelock import FileLock

from nrpkit import Roadmap, load_result
from serving import control, enter, planned, saved, serving, serving_process, settled, upload
from support import wait_for

pytestmark = pytest.mark.slow

SHOP = "id,name,effort,value\n1,Sign in,5,9\n2,Search,3,7\n3,Export,2,4\n4,Dark theme,2,1\n"
GARDEN = "id,name,effort,value\n1,Dig,4,5\n2,Sow,1,8\n3,Water,6,2\n4,Harvest,3,9\n"
WORDED = "id,name,effort,priority\n1,Sign in,5,High\n2,Search,3,Low\n"


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path, "tracking=none") as running:
        yield running


def visit(tab, server):
    tab.goto(server.link)
    return settled(tab)


def reloaded(tab):
    tab.reload()
    return settled(tab)


def efforts(tab):
    return [control(tab, f"effort {id_}").input_value() for id_ in "1234"]


def test_two_tabs_keep_each_others_edits(new_tab, server):
    first = upload(visit(new_tab(), server), "shop.csv", SHOP)
    second = visit(new_tab(), server)
    enter(first, "effort 1", 11)
    enter(second, "effort 2", 12)
    assert efforts(second) == efforts(reloaded(first)) == ["11", "12", "2", "2"]


def test_a_tab_neither_undoes_nor_saves_what_it_has_not_shown(new_tab, server, tmp_path):
    first = enter(upload(visit(new_tab(), server), "shop.csv", SHOP), "effort 1", 11)
    second = visit(new_tab(), server)
    for button, figure in (("#undo", "12"), ("#save", "13")):
        enter(second, "effort 2", figure)
        first.click(button)
        first.wait_for_selector("#failure:has-text('another tab')")
        assert efforts(settled(first)) == ["11", figure, "2", "2"]
    assert not list(tmp_path.rglob("result.json"))


def test_an_edit_stays_with_the_backlog_of_its_tab(new_tab, server):
    first = upload(visit(new_tab(), server), "shop.csv", SHOP)
    second = upload(visit(new_tab(), server), "garden.csv", GARDEN)
    enter(first, "effort 1", 11)
    assert efforts(reloaded(first)) == ["11", "3", "2", "2"]
    assert efforts(reloaded(second)) == ["4", "1", "6", "3"]


def test_a_click_just_after_undo_does_not_bring_the_edit_back(page, server):
    enter(upload(visit(page, server), "shop.csv", SHOP), "effort 1", 11)
    page.evaluate("""() => {
        document.getElementById("undo").click();
        const pin = document.querySelector('[data-focus="pin 4"]');
        pin.value = "in";
        pin.dispatchEvent(new Event("change"));
    }""")
    assert (efforts(settled(page))[0], "4" in planned(page)) == ("5", True)


def test_save_writes_the_roadmap_that_is_on_the_screen(page, server):
    rng = np.random.default_rng(0)
    rows = [
        f"T{at},{rng.choice([1, 2, 3, 5, 8, 13])},{rng.integers(1, 99)},t{at % 5},T{rng.integers(at)}"
        for at in range(1, 300)
    ]
    upload(visit(page, server), "large.csv", "\n".join(["id,effort,value,team,requires", "T0,1,1,t0,", *rows]))
    control(page, "mode roadmap").click()
    page.wait_for_selector("body.answered", state="attached")
    folder, _ = saved(page)
    settled(page).evaluate("dispatchEvent(new Event('beforeprint'))")
    columns = page.locator(".column:not(.left-out)").all()
    on_screen = [set(column.locator(".card-title").all_text_contents()) for column in columns]
    assert list(map(set, Roadmap.read(folder).releases)) == on_screen
    assert "not proven" in page.inner_text("#saved")


def test_ctrl_c_stops_a_save_that_waits_for_the_store(page, store):
    with serving_process(store, "instance=example") as server, FileLock(store / "mlflow.db.lock"):
        visit(page, server).click("#save")
        wait_for(lambda: list(store.rglob("front.png")))
        server.process.send_signal(signal.SIGINT)
        # The store's lock would be waited for twice as long.
        assert server.process.wait(60) == 0
    assert load_result(next(store.rglob("result.json")).parent).status == "optimal"


@pytest.mark.parametrize("teams", [("C++", "C#"), ("Разработка", "開発"), ("1e3", "a.b ${c}")])
def test_the_saved_command_repeats_a_roadmap_whatever_its_names(cli, page, server, tmp_path, teams):
    ids = ["it's ${here}", "1.10", "???", "back\\${slash}"]
    rows = [f"{id_},{at + 1},{9 - at},{teams[at % 2]}" for at, id_ in enumerate(ids)]
    upload(visit(page, server), "teams.csv", "\n".join(["id,effort,value,team", *rows]))
    for pin in page.locator('[data-focus^="pin "]').all():
        pin.select_option("in")
        settled(page)
    control(page, "mode roadmap").click()
    enter(settled(page), f"capacity {teams[0]} 0", 1)
    enter(page, f"capacity {teams[1]} 0", 6)
    folder, arguments = saved(page)
    cli(*arguments, "tracking=none", "hydra.run.dir=again")
    first, again = Roadmap.read(folder), Roadmap.read(tmp_path / "again")
    assert [first.capacity[team][0] for team in teams] == [1, 6]
    assert (first.capacity, first.release_of, len(again.config["include"])) == (again.capacity, again.release_of, 4)


@pytest.mark.parametrize(("reply", "effort"), [("Yes, take over", "11"), ("No, start afresh", "4")])
def test_an_unrelated_file_of_the_same_name_inherits_only_when_told_to(page, server, reply, effort):
    enter(upload(visit(page, server), "backlog.csv", SHOP), "effort 1", 11)
    assert efforts(upload(page, "backlog.csv", GARDEN))[0] == "4"
    reloaded(page).get_by_role("button", name=reply).click()
    assert efforts(settled(page))[0] == effort
    assert "same backlog?" not in reloaded(page).inner_text("#planning")


def test_a_new_export_shows_its_estimate_beside_an_older_edit(page, server):
    upload(visit(page, server), "backlog.csv", SHOP)
    for id_ in "123":
        enter(page, f"effort {id_}", f"1{id_}")
    newer = SHOP.replace("Sign in,5", "Sign in,8").replace("Search,3", "Search,21")
    for export in (newer, newer + "5,Help,1,1\n"):
        assert efforts(upload(page, "backlog.csv", export)) == ["11", "12", "13", "2"]
        asked = page.inner_text("#earlier")
        assert ("is now 8 in the file, and you set 11" in asked, "Search" in asked, "Export" in asked) == (1, 1, 0)
    page.locator("#earlier").get_by_role("button", name="Take the file's").first.click()
    settled(page).get_by_role("button", name="Keep my figures").click()
    assert efforts(settled(page)) == ["8", "12", "13", "2"]
    assert (reloaded(page).is_hidden("#earlier"), "file: 21" in page.inner_text("#table")) == (True, True)


def test_an_unusable_figure_is_refused_before_it_is_stored(page, server, tmp_path):
    upload(visit(page, server), "worded.csv", WORDED).click("#reading summary")
    enter(page, "settings value_scale high", "1e40")
    assert "not a number of a usable size" in page.inner_text("#failure")
    assert "e+40" not in next(tmp_path.glob("outputs/serve/*.json")).read_text()
    assert planned(reloaded(page)) == ["2"]


def test_an_unusable_figure_that_is_stored_already_locks_nothing(page, tmp_path):
    with serving(tmp_path) as server:
        enter(upload(visit(page, server), "worded.csv", WORDED), "budget", 5)
    stored = json.loads((file := next(tmp_path.glob("outputs/serve/*.json"))).read_text())
    stored["earlier"].append(stored["state"])
    file.write_text(json.dumps({**stored, "state": {**stored["state"], "reading": {"value_scale": {"high": 1e40}}}}))
    with serving(tmp_path) as server:
        assert planned(visit(page, server)) == ["1"]


@pytest.mark.parametrize("damage", ["", '{"format": 1, "files": 3}', '{"format": 99}'])
def test_a_workspace_file_that_cannot_be_read_blocks_no_other_and_is_kept(page, tmp_path, damage):
    with serving(tmp_path) as server:
        upload(visit(page, server), "shop.csv", SHOP)
    next(tmp_path.glob("outputs/serve/*.json")).write_text(damage)
    with serving(tmp_path) as server:
        assert planned(upload(visit(page, server), "garden.csv", GARDEN)) == ["2", "4"]
        told = upload(page, "shop.csv", SHOP).inner_text("body")
    assert ("Upgrade nrpkit" if "99" in damage else "is damaged. It is kept as") in told
    assert damage in [file.read_text() for file in tmp_path.glob("outputs/serve/*.*")]


def test_nothing_of_the_last_file_stays_under_a_new_one(page, server):
    saved(upload(visit(page, server), "worded.csv", WORDED))
    assert "High = " in page.text_content("#notes")
    upload(page, "refused.csv", "id,effort,value\nA,1,2\nB,plenty,3\n")
    assert ("High = " in page.text_content("#notes"), page.is_hidden("#saved")) == (False, True)


def test_no_cookie_carries_the_token_to_other_ports(page, server):
    assert planned(reloaded(upload(visit(page, server), "shop.csv", SHOP))) == ["2", "3"]
    assert page.context.cookies() == []


@pytest.mark.parametrize("key", ["Tab", "Enter"])
def test_a_figure_that_is_typed_while_an_answer_comes_is_kept(page, server, key):
    upload(visit(page, server), "shop.csv", SHOP)
    page.evaluate("""() => {
        const [first, second] = ["1", "2"].map((id) => document.querySelector(`[data-focus="effort ${id}"]`));
        first.value = "11";
        first.dispatchEvent(new Event("change"));
        second.focus();
        second.value = "12";
    }""")
    settled(page).keyboard.press(key)
    assert efforts(reloaded(settled(page))) == ["11", "12", "2", "2"]


def test_a_slow_click_outlasts_an_answer_and_a_drag_that_changes_nothing_freezes_nothing(page, server):
    slider = control(upload(visit(page, server), "shop.csv", SHOP), "budget slider").bounding_box()
    middle, height = slider["x"] + slider["width"] / 2, slider["y"] + slider["height"] / 2
    page.mouse.move(middle, height)
    page.mouse.down()
    for across in (middle + 60, middle):
        page.mouse.move(across, height)
    page.mouse.up()
    control(settled(page), "budget").fill("7")
    control(page, "mode roadmap").hover()
    # Pressing leaves the field, which sends its figure. The button stays down until the page has the new plan.
    with page.expect_response(lambda response: "/api/open" in response.url) as answer:
        page.mouse.down()
    assert answer.value.json()["summary"]["limit"] == 7
    page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    page.mouse.up()
    assert control(settled(page), "mode roadmap").get_attribute("aria-pressed") == "true"


def test_an_edit_in_a_unit_that_has_changed_is_asked_about(page, server):
    enter(upload(visit(page, server), "backlog.csv", SHOP), "effort 1", 11)
    upload(page, "backlog.csv", SHOP.replace("effort", "Story points"))
    page.get_by_role("button", name="Use it as effort (points)").click()
    assert control(settled(page), "effort (points) 1").input_value() == "11"


def test_a_look_at_an_older_export_hides_no_work_from_the_next(page, server):
    upload(visit(page, server), "backlog.csv", SHOP)
    enter(upload(page, "backlog.csv", SHOP + "5,Help,1,1\n"), "effort 1", 11)
    page.click("#keep-button")
    page.wait_for_selector("#scenarios span")
    assert efforts(upload(page, "backlog.csv", SHOP))[0] == "5"
    assert efforts(upload(page, "backlog.csv", SHOP + "6,Tour,1,1\n"))[0] == "11"
    assert "an earlier export" in page.inner_text("#comparison")


def test_a_pin_on_an_id_that_has_become_another_item_is_asked_about(page, server):
    control(upload(visit(page, server), "backlog.csv", SHOP), "pin 4").select_option("in")
    assert "was “Dark theme”" in upload(settled(page), "backlog.csv", SHOP.replace("Dark theme", "Billing")).inner_text(
        "#earlier"
    )
    page.get_by_role("button", name="Take that back").click()
    assert ("4" in planned(settled(page)), page.is_hidden("#earlier")) == (False, True)


def test_an_edit_that_is_no_figure_names_its_item(page, server):
    enter(upload(visit(page, server), "shop.csv", SHOP), "effort 2", "abc")
    assert page.locator(".question.blocking p").inner_text().startswith("2: ")
