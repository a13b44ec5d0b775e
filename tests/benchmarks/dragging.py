"""A drag on the planning page, until the browser has drawn its answer, against the warm command. It needs Chromium."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

import exports
from benchmarks import header, row
from benchmarks.commands import seconds
from serving import board, drag, serving_process, settled

# The time from the drop to the frame after the answer is on the page, and to that after the repair is.
STOPWATCH = """() => {
    const drawn = (name) => requestAnimationFrame(() => setTimeout(() => { times[name] ??= performance.now(); }));
    addEventListener("drop", () => { window.times = { dropped: performance.now() }; }, true);
    new MutationObserver(() => {
        if (document.body.className !== "stale") drawn("answered");
        if (document.body.className === "ready") drawn("repaired");
    }).observe(document.body, { attributeFilter: ["class"] });
}"""


def drags(page):
    """Overfill the second sprint with one card after another, each time from the same plan."""
    page.evaluate(STOPWATCH)
    for id_ in [id_ for id_, sprint in board(page).items() if sprint == "Sprint 10"][:9]:
        settled(drag(page, id_, "Sprint 8")).wait_for_function("() => times.repaired")
        times = page.evaluate("times")
        yield [(times[name] - times["dropped"]) / 1000 for name in ("answered", "repaired")]
        page.click("#undo")
        settled(page)


def main():
    header("Items", "Teams", "The warm command, seconds", "A drag, seconds", "Ratio", "With its least repair, seconds")
    for size, teams in ((200, ("",)), (200, ("Web", "Api", "Mobile")), (1000, ("Web", "Api", "Mobile"))):
        with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
            (Path(folder) / "Jira.csv").write_text(exports.jira(exports.items(size, teams)))
            command = median(seconds(["-m", "nrpkit", "replan", "Jira.csv", "tracking=none"], folder) for _ in range(3))
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.errors = []
            page.set_viewport_size({"width": 1400, "height": 1000})
            with serving_process(folder, "Jira.csv", "tracking=none") as server:
                page.goto(server.link)
                answered, repaired = map(median, zip(*drags(settled(page)), strict=True))
        row(size, len(teams), command, answered, answered / command, repaired)


if __name__ == "__main__":
    main()
