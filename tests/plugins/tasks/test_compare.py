import shlex

import numpy as np
import pytest
from matplotlib.figure import Figure

from nrpkit_plugins.tasks.compare.analysis import analyse
from nrpkit_plugins.tasks.compare.figures import _boxes, mean_curve
from nrpkit_plugins.tasks.compare.overview import Overview
from nrpkit_plugins.tasks.compare.runs import Run, arrange, fetch
from support import client, logged, mlflow_server, read_csv


def made_up(instance, seed, hypervolume, solver="eda", **params):
    params |= {
        "solver": solver,
        "seed": str(seed),
        "instance.name": instance,
        "effort_limit": "9",
        "budget": f"0.{seed}",
    }
    return Run("", f"hash of {instance}", params, {"hypervolume": hypervolume})


def test_contenders_are_what_varies_within_a_case():
    runs = [made_up(name, seed, 1, init=init, size=name) for name in "ab" for init in "xy" for seed in (0, 1, 1)]
    study = arrange([*runs, made_up("a", 0, 2, "exact")])
    assert {case: list(cell) for case, cell in study.cells.items()} == {
        "a at 9": ["eda init=x", "eda init=y", "exact"],
        "b at 9": ["eda init=x", "eda init=y"],
    }
    assert "4 older runs" in study.notes[1]


def test_missing_cells_are_tested_as_the_paper_does():
    runs = [
        made_up(name, seed, 10 * at + seed + 1, init=init)
        for name in "abcde"
        for at, init in enumerate("xyz" if name in "ab" else "xy")
        for seed in range(5)
    ]
    summary, within, across = analyse(arrange(runs), ["hypervolume"], 0.05)
    assert summary.rows[0][3:] == [5, 1, 2, 3, 4, 5, 3, pytest.approx(2.5**0.5), pytest.approx(2.5**0.5 / 3), False]
    assert [row[2] for row in within.rows if row[1] == "a at 9"] == ["Kruskal-Wallis"] + ["Conover-Iman"] * 3
    assert within.rows[-1][2:] == [
        "Wilcoxon rank-sum",
        "init=x",
        "init=y",
        pytest.approx(2 / 252),
        pytest.approx(6 / 252),
        True,
        0,
    ]
    assert [row[1:3] for row in across.rows if "post-hoc" not in row[2]] == [
        [2, "Friedman aligned ranks"],
        [5, "Wilcoxon signed-rank"],
    ]


def test_names_stay_text_in_csv_and_latex():
    summary, *_ = analyse(arrange([made_up(r"=1&\input{x}_%", 0, 1)]), ["hypervolume"], 0.05)
    assert ",'=1&" in summary.csv()
    assert r"=1\&\textbackslash{}input\{x\}\_\% at 9 & eda" in summary.latex()


@pytest.mark.slow
def test_every_page_of_an_experiment_is_read(store):
    from mlflow.entities import Param

    mlflow = client(store)
    experiment = mlflow.create_experiment("many", str(store / "artifacts"))
    for seed in range(1010):
        run_id = mlflow.create_run(experiment, tags={"instance.hash": "h"}).info.run_id
        mlflow.log_batch(run_id, params=[Param("solver", "eda"), Param("seed", str(seed)), Param("effort_limit", "9")])
        mlflow.set_terminated(run_id)
    assert fetch(mlflow, "many", None).notes == ["1,010 runs in 1 cases."]


@pytest.mark.slow
def test_from_a_sweep_to_tables_and_a_page(cli, store, page):
    cli(
        "-m",
        "solver=eda",
        "eda.init=random,pls",
        "budget=43,60",
        "seed=range(3)",
        "instance.name=<b>x",
        "tracking.experiment=it's",
    )
    output = cli("task=compare", "tracking.experiment=it's", "hydra.run.dir=out")
    assert "Wilcoxon rank-sum" in output
    assert "Wilcoxon signed-rank" in output
    values = [
        one.data.metrics["hypervolume"] for one in logged(store, "it's") if "limit=43 eda.init=pls" in one.info.run_name
    ]
    first = read_csv(store / "out/summary.csv")[0]
    assert (first["case"], first["contender"], float(first["mean"])) == (
        "<b>x at 43",
        "eda.init=pls",
        pytest.approx(sum(values) / 3),
    )
    assert (store / "out/tables.tex").read_text().count(r"\begin{tabular}") == 8
    assert r"\label{tab:hypervolume}" in (store / "out/overview.tex").read_text()
    assert "unequal evaluations" in output
    names = ["boxes-hypervolume.pdf", "boxes-coincident.pdf", "convergence.pdf", "fronts.pdf"]
    assert all((store / "out" / name).read_bytes().startswith(b"%PDF") for name in names)

    page.goto((store / "out/comparison.html").as_uri())
    assert (page.errors, len(page.requests_made)) == ([], 1)
    assert page.locator(".overview").first.locator("td:first-child").all_text_contents() == ["<b>x at 43", "<b>x at 60"]
    assert page.locator(".picture small").all_text_contents() == names
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert "Did you mean it's?" in cli("task=compare", "tracking.experiment=its", status=1)


@pytest.mark.slow
def test_the_printed_link_opens_the_runs_and_two_can_be_compared(cli, store, page):
    lines = cli("-m", "solver=eda", "instance=nrp50", "eda.init=random,pls", "reports=[plot]").splitlines()
    command, link = (next(line for line in lines if start in line).split(start, 1)[1] for start in ("mlflow ", ":5000"))
    with mlflow_server(store, shlex.split(command)) as address:
        # In a narrow window, MLflow leaves its list of artifacts no room.
        page.set_viewport_size({"width": 2800, "height": 2600})
        page.goto(address + link)
        for init in ("random", "pls"):
            page.get_by_role("row").filter(has_text=f"eda.init={init} seed=0").get_by_label("row selection").check()
        page.screenshot(path=store / "runs.png")
        page.get_by_role("button", name="Compare", exact=True).click()
        page.get_by_text("Comparing 2 Runs").wait_for()
        assert {"eda.init", "random", "pls"} <= set(
            page.locator("table").filter(has_text="eda.init").last.inner_text().split()
        )
        page.get_by_text("front.png").click()
        page.wait_for_function("[...document.images].filter((image) => image.naturalWidth === 960).length >= 2")
        page.screenshot(path=store / "compare.png")
        page.get_by_role("link", name="hypervolume", exact=True).click()
        curves = "document.querySelector('.js-plotly-plot')?.data?.filter((line) => line.x?.length > 50)"
        page.wait_for_function(f"new Set({curves}?.map((line) => line.y.at(-1))).size >= 2")
        page.screenshot(path=store / "curves.png")


def test_the_overview_marks_the_best_and_what_differs_from_it():
    runs = [
        made_up("a", seed, base + seed / 50, init=init) for init, base in (("x", 1), ("y", 10)) for seed in range(6)
    ]
    tables = analyse(study := arrange(runs), ["hypervolume"], 0.05)
    higher, lower = (Overview(study, "hypervolume", direction, tables).latex(0.05) for direction in (False, True))
    assert r"a at 9 & 1.05\rlap{$^\dagger$} & \textbf{10.05}" in higher
    assert r"a at 9 & \textbf{1.05} & 10.05\rlap{$^\dagger$}" in lower


def test_a_mean_curve_does_not_dip_when_a_good_run_ends_early():
    curve = mean_curve([(np.array([10, 100]), np.array([5, 9])), (np.array([20, 1000]), np.array([1, 2]))])
    assert (np.diff(curve[:, 1]) >= 0).all()
    assert curve[[0, -1]].ravel() == pytest.approx([20, (5 + 4 / 9 + 1) / 2, 1000, 5.5])


def test_boxes_are_labelled_and_have_the_quartiles_of_the_table():
    axes, sample = Figure().add_subplot(), [1, 2, 4, 8, 16, 32]
    _boxes({"eda": sample}, "hypervolume", {"eda": {"color": "red"}}, axes)
    summary, *_ = analyse(arrange([made_up("a", seed, one) for seed, one in enumerate(sample)]), ["hypervolume"], 0.05)
    assert set(axes.patches[0].get_path().vertices[:, 1]) == {summary.rows[0][5], summary.rows[0][7]}
    assert [label.get_text() for label in axes.get_xticklabels()] == ["eda"]
