"""The page's main path in a real browser, among the quick tests. test_round.py goes through all that it offers."""

from serving import board, drag, drop, enter, serving, settled
from support import BACKLOGS


def test_an_export_is_repaired_on_the_board_and_a_drag_is_checked_and_undone(page, tmp_path):
    with serving(tmp_path, "tracking=none") as server:
        page.goto(server.link)
        drop(settled(page), "repair.csv", (BACKLOGS / "running" / "repair.csv").read_text())
        repaired = board(enter(page, "usual ", 12))
        assert repaired["ZOO-2"] == "Sprint 5"
        assert repaired["ZOO-4"] == "Sprint 4"
        assert "2 items move" in page.inner_text("#moves-title")

        settled(drag(page, "ZOO-2", "Sprint 4"))
        assert board(page) == repaired | {"ZOO-2": "Sprint 4"}
        assert "This breaks: Sprint 4 is 2 points over" in page.inner_text("#by-hand")

        page.click("#undo")
        assert board(settled(page)) == repaired
