import itertools
import signal
import subprocess
import sys

import pandas as pd
import pytest

import nrpkit
from nrpkit import NrpkitError
from nrpkit._components.registry import registry
from nrpkit.plugin import Component, Context
from support import FIXTURES, HARD


def test_solving_writes_nothing_and_starts_neither_hydra_nor_mlflow(tmp_path):
    script = (
        "import sys, nrpkit; assert 'numba' not in sys.modules; nrpkit.solve(nrpkit.load('nrp20'));"
        "assert not {'hydra', 'mlflow', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert not list(tmp_path.iterdir())


def test_a_result_suits_a_notebook():
    result = nrpkit.solve(nrpkit.Instance(ids=["<b>"], efforts=[1], values=[2]))
    assert "&lt;b&gt;" in result._repr_html_()
    assert repr(result) == "<Result: exact on instance within 1, optimal, 2 releases, best satisfaction 2>"
    assert pd.DataFrame(result.front).to_dict("list") == {
        "effort": [0, 1],
        "satisfaction": [0, 2],
        "requirements": [(), ("<b>",)],
        "proven": [True, True],
    }


def test_a_run_records_only_the_parameters_that_it_used():
    instance = nrpkit.load("nrp20")
    assert "eda" not in nrpkit.solve(instance, eda={"init": "random"}).config
    assert nrpkit.solve(instance, "eda", **{"eda.init": "random"}).config["eda"]["init"] == "random"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "exakt"}, "Did you mean exact"),
        ({"budget": -1}, "budget must be at least 0"),
        ({"budget": "half"}, 'not "half"'),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"sede": 1}, "Did you mean seed"),
        ({"eda": {"popluation": 5}}, "Did you mean eda.population"),
        ({"eda": 5}, "eda is a section"),
        ({"solver": "eda", "eda": {"init": "best"}}, "Choose from: random, pls, maxprob"),
        ({"solver": "eda", "eda": {"population": 10**9}}, "at most 200,000"),
        ({"solver": "split", "split": {"solver": "split"}}, "cannot be split itself"),
        ({"transformers": ["ancestral_order"]}, "still needs combinations"),
        ({"tracking": "mlflow"}, "does not take tracking"),
        ({"reference": "missing.csv"}, "no file missing.csv"),
    ],
)
def test_a_wrong_argument_names_its_cause(arguments, message):
    with pytest.raises(NrpkitError, match=message):
        nrpkit.solve(nrpkit.load("nrp20"), **arguments)


@pytest.mark.parametrize("reference", [FIXTURES / "result-format-1", FIXTURES / "result-format-1" / "front.csv"])
def test_a_reference_may_be_a_folder_or_a_table_and_is_cut_at_the_limit(reference):
    result = nrpkit.solve(nrpkit.load("nrp20"), budget=25, reference=reference)
    assert result.reference[:, 0].max() <= 25
    assert result.metrics["coincident"] > 15


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_reference_table_may_have_any_usual_separator(separator, tmp_path):
    (tmp_path / "front.csv").write_text("effort,satisfaction\n0,0\n1.5,62\n".replace(",", separator))
    result = nrpkit.solve(nrpkit.load("nrp20"), reference=tmp_path / "front.csv")
    assert result.reference.tolist() == [[0, 0], [1.5, 62]]


def test_ctrl_c_after_the_search_keeps_the_front(monkeypatch):
    class Impatient:
        def measure(self, front, reference, effort_limit):
            signal.raise_signal(signal.SIGINT)
            return {}

    monkeypatch.setitem(registry().components["metric"], "impatient", Component("metric", "impatient", Impatient))
    with pytest.raises(KeyboardInterrupt) as interrupt:
        nrpkit.solve(nrpkit.load("nrp20"), budget=25, metrics=["impatient"])
    assert len(interrupt.value.result.front) == 19


def test_ctrl_c_carries_the_best_so_far(monkeypatch):
    questions = itertools.count()
    expired = Context.expired

    def interrupted_at_work(context):
        if next(questions) == 50:
            signal.raise_signal(signal.SIGINT)
        return expired(context)

    monkeypatch.setattr(Context, "expired", interrupted_at_work)
    with pytest.raises(KeyboardInterrupt) as interrupt:
        nrpkit.solve(nrpkit.load("synthetic", **HARD))
    assert interrupt.value.result.status == "interrupted"
    assert len(interrupt.value.result.front) > 1
