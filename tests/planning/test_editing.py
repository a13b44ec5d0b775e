"""The page's edits, made on the records."""

import builtins
import dataclasses
import io

import pytest

import nrpkit
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.adapters.instance import backlog_of
from nrpkit_plugins.planning.model.settings import AddedSet, Reading, Settings
from nrpkit_plugins.planning.reader.questions import Refusal
from nrpkit_plugins.serve.edited_table import write_backlog
from planned import draft_of

pytestmark = pytest.mark.filterwarnings("ignore")
PLAIN = "id,effort,value,requires\nA,2,5,\nB,3,4,A\nC,,1,\n"


@pytest.fixture
def backlog(tmp_path):
    def read(text, **options):
        path = tmp_path / "backlog.csv"
        path.write_text(text)
        return draft_of(path, **options).backlog

    return read


def test_edits_touch_no_file_and_leave_the_backlog_as_it_was(backlog, monkeypatch):
    read = backlog(PLAIN)
    settings = Settings(
        edits={"C": {"effort": "4", "value": "High"}, "gone": {"effort": "1"}},
        links=[("C", "excludes", "B"), ("C", "requires", "gone")],
        interactions=[AddedSet(when=["A", "B"], cells={"effort": "-1", "value": "2"})],
        weights={"value": 2},
    )
    with monkeypatch.context() as without_files:
        without_files.setattr(builtins, "open", None)
        without_files.setattr(io, "open", None)
        instance = service.edit(read, settings).instance

    assert (instance.efforts.tolist(), instance.satisfactions.tolist()) == ([2, 3, 4], [10, 8, 10])
    assert instance.excludes == [("B", "C")]
    assert instance.interactions == ((("A", "B"), 4, -1),)
    assert service.edit(read, Settings()).instance.ids == ("A", "B")


def test_an_emptied_estimate_leaves_out_the_item_and_what_needs_it(backlog):
    edited = service.edit(backlog(PLAIN), Settings(edits={"A": {"effort": ""}, "C": {"effort": "1"}}))
    assert edited.instance.ids == ("C",)
    assert edited.questions[0].cause == "No estimate, so left out: A. Left out because they need those: B."
    assert len(edited.backlog.planned) == 3


def test_every_bad_cell_is_named_at_once(backlog):
    settings = Settings(
        edits={"A": {"effort": "soon"}, "B": {"value": "much"}, "C": {"effort": "2d"}},
        interactions=[AddedSet(when=["A", "B"], cells={"effort": "3"})],
    )
    with pytest.raises(Refusal) as refusal:
        service.edit(backlog(PLAIN), settings)
    assert {question.place for question in refusal.value.questions} == {"A", "B", "C", "An interaction"}


def test_a_typed_figure_is_in_the_backlogs_unit_and_scale(backlog):
    days = service.edit(backlog("id,effort (days),value\nA,2,1\nB,3,1\n"), Settings(edits={"A": {"effort (d)": "4h"}}))
    assert (days.instance.efforts.tolist(), days.instance.unit.name) == ([0.5, 3], "d")

    settings = Settings(reading=Reading(effort_scale={"XL": 20}), edits={"A": {"effort": "XL"}})
    assert service.edit(backlog(PLAIN), settings).instance.efforts[0] == 20


def test_durations_in_a_file_without_estimates_are_hours(backlog):
    unestimated = backlog("id,effort,value\nA,,1\nB,,1\n")
    assert service.edit(unestimated, Settings(edits={"A": {"effort": "1d"}})).instance.unit.name == "h"
    assert (
        service.edit(unestimated, Settings(edits={"A": {"effort": "1"}, "B": {"effort": ""}})).instance.unit.name == ""
    )


@pytest.mark.parametrize(
    ("text", "edits"),
    [
        (PLAIN, {"A": {"effort": "1.5"}, "B": {"value": ""}}),
        ("id,effort,value,team\nA,2,5,Web\nB,,4,Api\n", {"B": {"effort": "3"}}),
        ("id,effort:Web,effort:Api,value\nA,2,1,5\nB,,4,1\n", {"A": {"effort:Api": ""}, "B": {"effort:Web": "2"}}),
        ("id,optimistic,likely,pessimistic,value\nA,1,2,6,5\nB,1,1,2,1\n", {"A": {"effort": "3"}}),
        ("id,effort,sprint,rank\nA,2,Sprint 1,2\nB,,Sprint 2,1\nC,3,,3\n", {"B": {"effort": "8"}}),
        ("id,name,effort,value,sprint,requires\n=A,=1+1,2,5,Sprint 1,\nB,b,1,1,,=A\n", {"'=A": {"effort": "4"}}),
    ],
)
@pytest.mark.parametrize("mode", ["roadmap", "replan"])
def test_the_saved_files_read_as_the_edited_backlog(backlog, tmp_path, text, edits, mode):
    settings = Settings(edits=edits, mode=mode)
    edited = service.edit(backlog(text, under_way=mode == "replan", follow_rank="rank" in text), settings)
    keys = write_backlog(edited.backlog, settings, tmp_path / "saved")
    saved = nrpkit.load(keys.pop("path"), **keys)

    shown = edited.instance
    assert (saved.hash, saved.names, saved.ranges) == (shown.hash, shown.names, shown.ranges)
    assert (saved.groups, saved.facts) == (shown.groups, shown.facts)
    assert {team: own.tolist() for team, own in saved.teams.items()} == {
        team: own.tolist() for team, own in shown.teams.items()
    }


def test_a_team_keeps_its_spelling_whichever_items_are_planned(backlog):
    read = backlog("id,effort,value,team\nA,2,5,Web\nB,3,4,web\n")
    assert list(service.edit(read, Settings(edits={"A": {"effort": ""}})).instance.teams) == ["Web"]


def test_some_effort_must_be_left(backlog):
    with pytest.raises(Refusal, match="none has an effort above 0"):
        service.edit(backlog(PLAIN), Settings(edits={"A": {"effort": "0"}, "B": {"effort": "0"}}))


def test_a_saved_scenario_keeps_all_that_a_rule_may_read_of_an_open_item(backlog, tmp_path):
    header = "id,name,type,status,assignee,effort,priority,sprint,fix version,created,due,labels"
    read = backlog(f"{header}\nA,Dig,Bug,Doing,Kim,2,High,Sprint 1,1.0,2027-01-04,2027-03-01,soil\n", under_way=True)
    settings = Settings(mode="replan")
    keys = write_backlog(service.edit(read, settings).backlog, settings, tmp_path / "saved")
    saved = backlog_of(nrpkit.load(keys.pop("path"), **keys))
    assert dataclasses.asdict(saved.planned[0]) == dataclasses.asdict(read.planned[0])
    assert (saved.planned[0].type, saved.planned[0].person) == ("Bug", "Kim")
