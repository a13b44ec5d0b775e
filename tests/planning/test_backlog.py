"""The records that a file gives, and their way through an Instance."""

import dataclasses
from datetime import date

import pytest

import exports
import nrpkit
from nrpkit._components.presets import presets
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.adapters.instance import backlog_of, facts_of, groups_of
from nrpkit_plugins.planning.history.pace import pace_of
from nrpkit_plugins.planning.history.situation import situation_of
from nrpkit_plugins.planning.model.settings import RoadmapSettings, RuleSettings, Settings
from nrpkit_plugins.planning.reader.options import Options
from planned import replanned
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore")

EXPORT = """\
Issue key,Summary,Issue Type,Status,Assignee,Points,Priority,Sprint,Sprint,Fix versions,Created,Resolved,Blocked by
APP-1,Sign in,Story,Done,Kim,3,High,Sprint 1,,1.0,2027-01-04,2027-01-08,
APP-2,Sign out,Story,Won't Do,,2,Low,Sprint 1,,,2027-01-04,2027-01-09,
APP-3,Search,Bug,In Progress,Lee,5,High,Sprint 1,Sprint 2,"1.0, 1.1",2027-01-05,,
APP-4,Filter,Story,To Do,,,Low,,,,2027-01-06,,APP-3
"""


@pytest.fixture
def backlog(tmp_path):
    path = tmp_path / "jira.csv"
    path.write_text(EXPORT)
    return service.read(Options(path, under_way=True)).backlog


def test_the_backlog_keeps_every_item(backlog):
    items = {item.id: item for item in backlog.items}
    progress = {id_: item.progress for id_, item in items.items()}
    assert progress == {"APP-1": "finished", "APP-2": "dropped", "APP-3": "started", "APP-4": "to_do"}
    assert [item.id for item in backlog.planned] == ["APP-3", "APP-4"]
    assert [item.id for item in backlog.finished] == ["APP-1"]

    done = items["APP-1"]
    assert (done.person, done.effort, done.sprint.name, done.sprint.over) == ("Kim", 3, "Sprint 1", True)
    assert (done.created, done.finished_on) == (date(2027, 1, 4), date(2027, 1, 8))
    started = items["APP-3"]
    assert (started.type, started.status, started.priority) == ("Bug", "In Progress", "High")
    assert (started.sprints, started.versions) == (("Sprint 1", "Sprint 2"), ("1.0", "1.1"))
    assert items["APP-4"].guessed
    assert backlog.links == (("APP-4", "requires", "APP-3"),)


def test_the_situation_and_the_pace_follow_from_the_backlog():
    backlog = service.read(Options(ROOT / "data" / "sprints.csv", under_way=True)).backlog
    situation = situation_of(backlog, RuleSettings(start="2027-03-29", length="2w"))
    running, following = situation.open_sprints[:2]
    assert (running.name, running.state, running.evidence) == ("Sprint 7", "running", "file")
    assert (following.state, following.days) == ("to_come", (date(2027, 4, 12), date(2027, 4, 25)))
    assert situation.calendar.evidence == "settings"

    pace = pace_of(backlog, situation)
    assert pace.sprints == tuple(sprint.name for sprint in situation.past_sprints)
    assert pace.of(None)[0] == 15


def test_the_records_are_frozen():
    run = replanned(ROOT / "data" / "sprints.csv")
    situation = situation_of(run.backlog, RuleSettings())
    pace = pace_of(run.backlog, situation)
    for record in (run.backlog, run.backlog.items[0], Settings(), situation, pace, run.plan, run.analysis):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(record, dataclasses.fields(record)[0].name, None)


@pytest.mark.parametrize("teams", [("",), ("Web", "Api")])
def test_an_instance_of_the_same_groups_and_facts_is_planned_alike(tmp_path, teams):
    path = tmp_path / "jira.csv"
    path.write_text(exports.jira(exports.items(24, teams, seed=3)))
    read = nrpkit.load(path, under_way=True, keep_rows=True)
    own = nrpkit.Instance(
        ids=read.ids,
        efforts=read.teams or read.efforts,
        values=read.satisfactions,
        requires=read.requires,
        unit=read.unit,
        groups=read.groups,
        facts=read.facts,
    )
    assert facts_of(backlog_of(own)) == read.facts
    assert groups_of(backlog_of(own))["release"] == groups_of(backlog_of(read))["release"]

    keys = {**presets("task")["replan"]["roadmap"], "further": []}
    first, second = (nrpkit.roadmap(instance, **keys) for instance in (read, own))
    assert (first.release_of, first.current, first.forecast) == (second.release_of, second.current, second.forecast)


def test_the_defaults_in_the_config_file_are_the_schemas():
    listed = dict(presets("task")["roadmap"]["roadmap"])
    del listed["planner"], listed["work"]
    assert listed.items() <= dataclasses.asdict(RoadmapSettings()).items()


@pytest.mark.parametrize("facts", [{"due": {"r1": "Q3"}}, {"guessed": True}, {"origin": "a survey"}, {"calendar": 3}])
def test_a_users_own_facts_may_be_anything(facts):
    assert nrpkit.roadmap(nrpkit.Instance(efforts=[1], values=[1], facts=facts), 1).release_of == {"r1": 1}


def test_a_due_date_may_be_a_date():
    instance = nrpkit.Instance(efforts=[1, 1], values=[1, 9], facts={"due": {"r1": date(2027, 2, 14)}})
    assert nrpkit.roadmap(instance, [1, 1], start="2027-02-01", length="2w").release_of == {"r1": 1, "r2": 2}


def test_an_instances_teams_may_differ_only_in_their_case():
    past = {f"Sprint {number}": {"Web": 2} for number in (1, 2, 3)}
    instance = nrpkit.Instance(efforts={"Web": [1, 0], "web": [0, 1]}, values=[1, 1], facts={"finished_in": past})
    assert list(nrpkit.roadmap(instance, "past").capacity) == ["Web", "web"]
