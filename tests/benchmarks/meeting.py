"""The waits in a meeting, for 500 requirements: all the prices, and a pin on the planning page."""

import tempfile
from pathlib import Path
from statistics import median

import nrpkit
from benchmarks import header, row, timed
from benchmarks.commands import seconds
from benchmarks.roadmaps import backlog
from nrpkit_plugins.planning.advice.why import Prices
from serving import serving_process


def write_backlog(path):
    case = backlog(500, 1, 1)
    lines = ["id,name,effort,value,requires"]
    for item, (effort, value) in enumerate(zip(case["efforts"]["t0"], case["values"], strict=True)):
        needs = ";".join(f"A-{needed}" for own, needed in case["requires"] if own == item)
        lines.append(f"A-{item},Item {item},{effort},{value},{needs}")
    path.write_text("\n".join(lines))
    return path


def prices(label, instance):
    result = nrpkit.solve(instance, budget=0.5)
    solving = median(timed(nrpkit.solve, instance, budget=0.5)[0] for _ in range(5))
    pricing, all_prices = timed(Prices, instance, result, len(result.front) - 1, result.effort_limit)
    pricing += timed(all_prices.search, 600)[0]
    row(label, solving, pricing, pricing / solving, sum(why.proven for why in all_prices.of_requirements()))


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = write_backlog(Path(folder) / "backlog.csv")
        header("Backlog", "One solve, seconds", "All prices, seconds", "Ratio", "Proven")
        prices("Story points, 0.9 links per item", nrpkit.load(path))
        prices("`synthetic`", nrpkit.load("synthetic", size=500))

        arguments = ["-m", "nrpkit", path.name, "budget=0.5", "tracking=none"]
        command = median(seconds(arguments, folder) for _ in range(3))
        with serving_process(folder, path.name) as server:
            state = server.ask("open")["state"]
            pin = median(
                timed(server.ask, "state", {**state, "pins": {f"A-{item}": "in"}})[0] for item in range(400, 415)
            )
    header("The warm command, seconds", "A pin answered, seconds", "Ratio")
    row(command, pin, pin / command)


if __name__ == "__main__":
    main()
