"""How the page's settings, and the keys that it is started with, reach the plan."""

import pytest

from serving import serving

GAP = "id,effort,value,sprint\nA,3,5,Sprint 1\nC,2,4,Sprint 1\nB,25,3,Sprint 6\n"
TEAMS = "id,effort,value,team,sprint\nA,3,5,Web,Sprint 1\nB,3,4,Api,Sprint 1\nC,3,3,Web,Sprint 2\n"


@pytest.fixture
def served(tmp_path):
    def serve(text, *keys):
        (tmp_path / "backlog.csv").write_text(text)
        return serving(tmp_path, "backlog.csv", "tracking=none", *keys)

    return serve


def replan_view(server, **choices):
    state = server.ask("open")["state"]
    return server.ask("state", {**state, "replan": {**state["replan"], **choices}})


def capacities(answer):
    return {team["name"]: team["capacity"] for team in answer["view"]["teams"]}


def test_a_sprint_that_only_a_large_item_fills_takes_its_own_capacity_and_cards(served):
    with served(GAP) as server:
        answer = replan_view(server, capacity={"": 5}, capacity_in={"Sprint 3": {"": 2}})
        assert answer["view"]["releaseNames"][:3] == ["Sprint 1", "Sprint 2", "Sprint 3"]
        assert capacities(answer)[""][:4] == [5, 5, 2, 5]

        view = replan_view(server, fix={"C": "Sprint 3"})["view"]
        assert view["release"][view["ids"].index("C")] == 3


def test_the_commands_capacity_and_confidence_hold_in_the_replan_view(served):
    with served(TEAMS, "confidence=0.85", "roadmap.capacity=5") as server:
        answer = server.ask("open")
        assert (answer["state"]["mode"], answer["state"]["replan"]["confidence"]) == ("replan", 0.85)
        assert answer["usual"]["amounts"] == {"": 5}
        assert 0 < capacities(answer)[""][0] < 5
        assert any("chance of 85%" in note for note in answer["notes"])

        assert capacities(replan_view(server, confidence=None))[""][0] == 5
        assert capacities(replan_view(server, capacity={"": 9}))[""][0] == 9

    with served(TEAMS, "roadmap.capacity={web:4,api:6}") as server:
        assert {team: row[0] for team, row in capacities(server.ask("open")).items()} == {"Web": 4, "Api": 6}


def test_keys_without_a_control_hold_too(served):
    keys = ["roadmap.capacity=9", "roadmap.after={A:2}", "roadmap.strict=true", "roadmap.start=2027-02-01"]
    with served(TEAMS, *keys) as server:
        answer = server.ask("open")
    assert answer["view"]["release"] == [2, 1, 2]
    assert answer["state"]["replan"]["strict"]
    assert answer["view"]["dates"][0][0] == "2027-02-01"


def test_a_list_of_capacities_opens_a_roadmap_of_as_many_releases(served):
    with served(TEAMS, "roadmap.capacity=[6,3]") as server:
        answer = server.ask("open")
    assert (answer["state"]["mode"], capacities(answer)) == ("roadmap", {"": [6, 3]})


def test_a_roadmap_that_the_command_opens_has_its_confidence_and_survives_another_count(served):
    with served(TEAMS, "confidence=0.85", "roadmap.names=[May,June]", "roadmap.capacity=5") as server:
        answer = server.ask("open")
        assert answer["view"]["releaseNames"] == ["May", "June"]
        assert capacities(answer)[""][0] < 5

        state = answer["state"]
        longer = server.ask("state", {**state, "roadmap": {**state["roadmap"], "releases": 3}})
    assert len(longer["view"]["releaseNames"]) == 3
    assert longer["warnings"][-1].endswith("are not used: roadmap.names.")


def test_a_key_is_not_kept_for_a_view_that_has_no_control_for_it(served):
    keys = ["roadmap.start=2027-02-01", "roadmap.length=3w", "roadmap.carry_over=true", "roadmap.capacity_in={2:1}"]
    with served(TEAMS, "roadmap.capacity=5", *keys) as server:
        answer = server.ask("open")
        assert answer["view"]["carry_over"]
        roadmap = server.ask("state", {**answer["state"], "mode": "roadmap"})
    assert (answer["state"]["replan"]["carry_over"], answer["state"]["roadmap"]["length"]) == (False, None)
    assert capacities(roadmap) == {"": [5, 5, 5]}
    assert "roadmap.capacity_in" in roadmap["warnings"][-1]


def test_a_sprints_capacity_from_the_command_stands_in_its_field(served):
    with served(TEAMS, "roadmap.capacity=6", "roadmap.capacity_in={2:4}") as server:
        answer = server.ask("open")
    assert answer["state"]["replan"]["capacity_in"] == {"Sprint 2": {"": 4}}
    assert capacities(answer)[""][:2] == [6, 4]


def test_a_releases_capacity_from_the_command_can_be_typed_over(served):
    with served(TEAMS, "roadmap.capacity=[6,6]", "roadmap.capacity_in={2:4}") as server:
        answer = server.ask("open")
        assert answer["capacity"] == capacities(answer) == {"": [6, 4]}

        state = answer["state"]
        typed = server.ask("state", {**state, "roadmap": {**state["roadmap"], "capacity": {"": [6, 9]}}})
    assert capacities(typed) == {"": [6, 9]}


def test_the_commands_pins_may_name_titles_and_groups(served):
    text = "id,name,effort,value,status\nA,Dig,3,1,Doing\nB,Sow,3,9,To Do\nC,Reap,3,5,To Do\n"
    with served(text, "budget=6", "include=[status:started]", "exclude=[Sow]") as server:
        answer = server.ask("open")
    assert answer["state"]["pins"] == {"A": "in", "B": "out"}
    assert answer["summary"]["places"] == {"A": "in", "C": "in"}


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("roadmap.capasity=5", "roadmap.capacity"),
        ("roadmap.board={A:1}", "not for the page"),
        ("exclude=[Z]", "exclude names"),
        ("roadmap.strict=7", "7"),
    ],
)
def test_a_key_that_cannot_be_used_is_refused(cli, tmp_path, key, cause):
    (tmp_path / "backlog.csv").write_text(TEAMS)
    assert cause in cli("serve", "backlog.csv", "serve.open=false", key, status=1)


def test_an_answer_of_null_leaves_the_default(served):
    with served(TEAMS) as server:
        answer = server.ask("state", {"reading": {"decimal": None, "sheet": None}})
    assert answer["state"]["reading"]["decimal"] == "auto"
