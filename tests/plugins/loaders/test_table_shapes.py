"""A small backlog for each kind of fault that real files showed. The expected results are model-labelled."""

import json
import re
import shlex
import tomllib

import pytest

import nrpkit
from nrpkit import NrpkitError
from support import BACKLOGS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHAPES = json.loads((BACKLOGS / "shapes/expected.json").read_text("utf-8"))
MORE_SHAPES = json.loads((BACKLOGS / "more-shapes/expected.json").read_text("utf-8"))
SEEN = tomllib.loads((BACKLOGS / "seen.toml").read_text("utf-8"))
# These are true of some files whose point lies elsewhere.
FAIR = ("All items have the priority", "These epics are estimated well above")


def assert_as_expected(path, expected):
    options = expected.get("options", {})
    if "refusal" in expected:
        with pytest.raises(NrpkitError) as refusal:
            nrpkit.load(path, **options)
        assert all(word in str(refusal.value) for word in expected["refusal"])
        return
    instance = nrpkit.load(path, **options)
    warned = " ".join(instance.warnings)
    assert all(word in warned for word in expected.get("warning", ()))
    assert not any(word in warned for word in expected.get("no_warning", ()))
    assert "warning" in expected or all(one.startswith(FAIR) for one in instance.warnings)
    assert list(instance.names) == expected.get("names", list(instance.names))
    if "planned" in expected:
        figures = zip(instance.efforts.tolist(), instance.satisfactions.tolist(), strict=True)
        near = {id_: pytest.approx(pair, abs=expected.get("tolerance", 0)) for id_, pair in expected["planned"].items()}
        assert dict(zip(instance.ids, map(list, figures), strict=True)) == near
        links = [[id_, other] for id_, others in instance.requires.items() for other in others]
        assert sorted(links) == sorted(expected.get("requires", []))


@pytest.mark.parametrize("name", SHAPES)
def test_each_kind_of_fault(name):
    assert_as_expected(BACKLOGS / "shapes" / name, SHAPES[name])


@pytest.mark.parametrize("name", MORE_SHAPES)
def test_each_further_kind(name):
    assert_as_expected(BACKLOGS / "more-shapes" / name, MORE_SHAPES[name])


@pytest.mark.parametrize("name", SEEN)
def test_the_shapes_of_public_files(name, tmp_path):
    (tmp_path / "file").write_text(SEEN[name]["text"], "utf-8")
    assert_as_expected(tmp_path / "file", SEEN[name])


ITALIAN = """Riepilogo,Chiave ticket,Priorità,Stima,Categoria dello stato,Collegamento in entrata (Blocks)
Accesso utenti,APP-1,High,3,Completato,
Carrello nuovo,APP-2,Low,2,Da completare,APP-1
Pagamento con carta,APP-3,High,5,In corso,APP-2
Resi e rimborsi,APP-4,Low,1,Da completare,
"""


def test_in_an_unknown_language_the_advice_leads_to_the_right_plan(cli, tmp_path):
    (tmp_path / "b.csv").write_text(ITALIAN, "utf-8")
    asked = cli("check", "b.csv", status=1)
    assert "perhaps Stima" in asked
    named = ["b.csv", "instance.columns.effort=Stima", "instance.columns.value=Priorità"]
    advice = re.findall(r'"instance.columns.(?:status|requires)=[^"]+"', cli("check", *named))
    output = cli(*named, *shlex.split(" ".join(advice)), "instance.done=[Completato]", "tracking=none", "reports=[]")
    assert "3 requirements, 1 requires" in output
    assert "APP-3  Pagamento con carta" in output
    assert "Warning" not in output
