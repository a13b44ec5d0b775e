"""How time and memory grow with the number of requirements."""

import tempfile
import tracemalloc
from pathlib import Path

import nrpkit
from benchmarks import alone, header, row, timed
from support import component, graph_of

SIZES = (200, 2000, 20_000)


def write_backlog(size, path):
    instance = nrpkit.load("synthetic", size=size, stakeholders=1)
    links = [
        instance.requires,
        *({first: [second] for first, second in pairs} for pairs in (instance.together, instance.excludes)),
    ]
    rows = (
        ",".join([id_, f"Story {id_}", f"{effort:g}", f"{value:g}", *(";".join(kind.get(id_, ())) for kind in links)])
        for id_, effort, value in zip(instance.ids, instance.efforts, instance.satisfactions, strict=True)
    )
    path.write_text("\n".join(["id,name,effort,value,requires,together,excludes", *rows]))


def measure(size):
    """Return seconds and peak megabytes per stage. Each runs twice, because tracing memory slows it."""
    figures = {}

    def stage(name, function):
        seconds, answer = timed(function)
        tracemalloc.start()
        function()
        figures[name] = seconds, tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        return answer

    with tempfile.TemporaryDirectory() as scratch:
        folder, warm = Path(scratch), nrpkit.load("nrp20")
        reporters = [component("reporter", name) for name in ("plot", "plan", "page")]
        for reporter in reporters:
            reporter.report(warm, nrpkit.solve(warm, "eda"), folder)
        write_backlog(size, folder / "backlog.csv")
        instance = stage("Reading", lambda: nrpkit.load(folder / "backlog.csv"))
        stage("Transforming", lambda: graph_of(instance))
        eda = {"population": 500, "iterations": 100, "patience": 0}
        stage("`eda`, 500 × 100", lambda: nrpkit.solve(instance, "eda", reference=None, eda=eda))
        result = stage("`exact`, with the check", lambda: nrpkit.solve(instance, time_limit=600))
        assert result.status == "optimal"
        stage("Writing the result", lambda: nrpkit.save_result(result, folder))
        stage("Writing the reports", lambda: [reporter.report(instance, result, folder) for reporter in reporters])
    return figures | {"The front: points, and its size packed": (len(result.front), result.front.packed.nbytes / 1e6)}


def main():
    measured = [alone(measure, size) for size in SIZES]
    header("Stage", *(f"{size:,}: {unit}" for size in SIZES for unit in ("seconds", "MB")))
    for stage in measured[0]:
        row(stage, *(figure for figures in measured for figure in figures[stage]))


if __name__ == "__main__":
    main()
