"""The reader's questions, as the planning page gets them."""

import pickle
import re
import tomllib

import pytest

import nrpkit
from nrpkit import NrpkitError
from nrpkit_plugins.loaders.table import Table
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.planning.reader.questions import NothingLeft, Refusal
from nrpkit_plugins.planning.reader.survey import survey
from nrpkit_plugins.serve.edited_table import write_backlog
from planned import draft_of
from support import BACKLOGS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FILES = sorted(path for path in BACKLOGS.rglob("*.*") if path.name not in ("seen.toml", "expected.json"))
SEEN = tomllib.loads((BACKLOGS / "seen.toml").read_text("utf-8"))
OPTIONS = [
    {},
    {"default_effort": "2d", "default_value": "1", "unknown_links": "error"},
    {"columns": {"value": None, "parent": None, "status": None, "requires": None}, "default_value": "1"},
]


@pytest.fixture
def table(tmp_path):
    def table(text, **options):
        (tmp_path / "backlog.csv").write_text(text, "utf-8")
        return Table(tmp_path / "backlog.csv", **options)

    return table


def named(message):
    """Return the keys in a message, but for those of what an offer goes on to ask."""
    own = "\n".join(line for line in message.splitlines() if not line.startswith("    "))
    return set(re.findall(r"instance\.([a-z_]+)", own))


def assert_stand_for(questions, message):
    assert {key for question in questions for key in question.keys} == named(message)
    for question in questions:
        assert question.cause in message
        assert not named(question.text)
        assert "The columns are" not in question.text
        assert not re.match(r"\S+\.\w+(, row \d+)?: ", question.text)


def assert_all_are_values(table):
    try:
        questions = service.read(table).questions
        assert_stand_for(questions, "\n".join(table.load().warnings))
        assert not any(question.blocking for question in questions)
    except Refusal as refusal:
        assert_stand_for(refusal.questions, str(refusal))
        assert refusal.questions[0].blocking
        assert isinstance(refusal, NothingLeft) == ("no item is left" in str(refusal))
    except NrpkitError as error:
        assert not named(str(error))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_keys_are_the_options_that_the_wording_names(path):
    for options in OPTIONS:
        assert_all_are_values(Table(path, **options))


@pytest.mark.parametrize("name", SEEN)
def test_so_they_are_in_the_shapes_of_public_files(name, table):
    assert_all_are_values(table(SEEN[name]["text"]))


@pytest.mark.parametrize(
    "options",
    [
        {"columns": {"effort": ["{size}"]}},
        {"columns": {"size": ["effort"]}},
        {"value_formula": "value / 0"},
        {"value_formula": "(value"},
        {"value_formula": "sales"},
        {"default_effort": "some"},
        {"default_value": "some"},
        {"duration_scale": {"fortnight": 80}},
        {"value_scale": {"high": 1e40}},
        {"encoding": "runes"},
        {"separator": "both"},
    ],
    ids=str,
)
def test_a_wrong_option_is_its_own_answer(table, options):
    with pytest.raises(Refusal) as refusal:
        table("id,effort,value\nA,1,1\nB,,\n", **options).load()
    assert [question.keys for question in refusal.value.questions if question.blocking] == [tuple(options)]
    assert_stand_for(refusal.value.questions, str(refusal.value))


def test_the_parts_of_a_question(table):
    with pytest.raises(Refusal) as refusal:
        table("id,effort,value,requires\nA1,1,1,Z9\n").load()
    (question,) = refusal.value.questions
    assert (question.place, question.text) == ("backlog.csv, row 2", 'A1 requires "Z9", which is not in the file.')


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("id,effort,value,status\nA,1,1,Done\n", ()),
        ("id,effort,value\nA,,1\n", ("default_effort",)),
        ("id,effort,value,requires\nA,,1,\nB,1,1,A\n", ("default_effort",)),
    ],
)
def test_nothing_left_is_told_by_its_type_also_after_pickling(table, text, keys):
    with pytest.raises(NothingLeft) as refusal:
        table(text).load()
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert (type(copy), str(copy), copy.questions) == (NothingLeft, str(refusal.value), refusal.value.questions)
    assert copy.questions[-1].keys == keys


def test_a_draft_has_its_questions_and_what_blocks_it(table):
    draft = draft_of(table("id,effort,value,status,Guess\nA,,1,Simmering,3\n").path)
    asked = [(question.keys, question.blocking) for question in draft.questions]
    assert asked == [(("columns", "default_effort"), True), (("done",), False)]
    assert draft_of(table("id,effort,value\nA,1,1\n").path).questions == []


def test_a_survey_takes_sizes_for_no_priorities(tmp_path):
    (path := tmp_path / "sizes.csv").write_text("id,effort,value\nA,S,1\nB,M,2\n")
    assert [word for word, _, number in survey(Table(path))["effort_scale"] if number] == ["S", "M"]


def test_a_draft_keeps_stakeholders_apart_whose_names_differ_in_their_signs(tmp_path):
    (path := tmp_path / "signs.csv").write_text("id,effort,value:C++,value:C#\nweight,,2,3\nA,1,1,1\n")
    assert draft_of(path).backlog.weights == {"C++": 2, "C#": 3}
    assert draft_of(path, weights={"C++": 5}).backlog.weights == {"C++": 5, "C#": 3}


@pytest.mark.parametrize(
    "text",
    [
        *(path.read_text("utf-8") for path in sorted(BACKLOGS.glob("more-shapes/*.csv"))),
        "id,type,effort,value\n1,Story,5,9\n1.1,Story,2,3\n1.2,Story,3,4\n",
    ],
    ids=lambda text: text[:12],
)
def test_the_table_that_the_page_edits_reads_as_its_source_does(table, text, tmp_path):
    source = table(
        text, default_value="1", default_effort="2", value_scale={"a": 3, "b": 2, "c": 1}, effort_scale={"tiny": 1}
    )
    edited = service.edit(service.read(source, for_editing=True).backlog, Settings())
    assert edited.instance.hash == source.load().hash
    keys = write_backlog(edited.backlog, Settings(), tmp_path / "edited")
    assert nrpkit.load(keys.pop("path"), **keys).hash == source.load().hash


def test_the_page_is_told_which_column_would_do():
    (question,) = draft_of(BACKLOGS / "more-shapes/flat-priority.csv").questions
    assert question.text.endswith("Custom field (Priority Class) tells them apart.")
