"""A stranger's update for a tracker."""

from dataclasses import dataclass

import pytest

import nrpkit.testing
from nrpkit import NrpkitError
from nrpkit._components.registry import registry
from nrpkit.plugin import Component, Update
from serving import serving

BACKLOG = "Card,Points,Value,Iteration,Shelf mark\n7,3,9,Sprint 1,x\n8,3,1,Sprint 1,y\n"


class Shelf:
    def recognises(self, origin):
        return "Shelf mark" in origin.get("rows", [[]])[0]

    def export(self, changes, origin):
        lines = [f"move {change.id} {change.to}\n" for change in changes]
        return Update({"update-shelf.txt": "".join(lines)}, ["Paste update-shelf.txt."])


class Crashing(Shelf):
    def export(self, changes, origin):
        return 1 / 0


class Careless(Shelf):
    def recognises(self, origin):
        return origin["shelves"]


class Forgetful(Shelf):
    def export(self, changes, origin):
        return super().export(changes[1:], origin)


@pytest.fixture
def replan_with(cli, tmp_path, monkeypatch):
    def replan(exporter, name="backlog.csv", folder="out", **options):
        monkeypatch.setitem(registry().components["exporter"], "shelf", Component("exporter", "shelf", exporter))
        (tmp_path / name).write_text(BACKLOG)
        keys = ["roadmap.capacity=3", "instance.columns.id=Card", "tracking=none", f"hydra.run.dir={folder}"]
        return cli("replan", name, *keys, **options)

    return replan


def test_it_goes_before_ours(replan_with, tmp_path):
    assert "Paste update-shelf.txt." in replan_with(Shelf)
    assert {path.name: path.read_text() for path in tmp_path.glob("out/update-*")} == {
        "update-shelf.txt": "move 8 Sprint 2\n"
    }


def test_the_plan_is_kept_if_it_fails(replan_with, tmp_path):
    assert "The exporter Crashing failed. ZeroDivisionError" in replan_with(Crashing)
    assert nrpkit.Roadmap.read(tmp_path / "out").release_of == {"7": 1, "8": 2}
    assert (tmp_path / "out" / "changes.csv").exists()


def test_the_next_is_asked_if_it_cannot_say_what_it_recognises(replan_with, tmp_path):
    assert "The exporter Careless failed, and is not used. KeyError" in replan_with(Careless)
    assert (tmp_path / "out" / "update-table.csv").exists()


def test_the_page_gives_it_its_parameters(tmp_path, monkeypatch):
    @dataclass
    class Signed(Shelf):
        by: str = "nobody"

        def export(self, changes, origin):
            return Update({"update-shelf.txt": self.by})

    monkeypatch.setitem(registry().components["exporter"], "shelf", Component("exporter", "shelf", Signed))
    (tmp_path / "backlog.csv").write_text(BACKLOG)
    with serving(tmp_path, "backlog.csv", "shelf.by=Kim") as server:
        server.ask("open")
        assert server.send("POST", "/api/download", {"name": "update-shelf.txt"}) == (200, "Kim")


def test_steps_are_a_list():
    with pytest.raises(NrpkitError, match="a list of sentences"):
        Update({}, "Paste it.")


def test_it_does_not_write_over_the_backlog(replan_with, tmp_path):
    assert "would write its own update-shelf.txt" in replan_with(Shelf, "update-shelf.txt", ".", status=1)
    assert (tmp_path / "update-shelf.txt").read_text() == BACKLOG


@pytest.mark.parametrize("name", ["roadmap.json", "../update-x", "update-../x"])
def test_a_file_can_have_no_other_name(name):
    with pytest.raises(NrpkitError, match="update-NAME"):
        Update({name: ""})


def test_the_contract_wants_every_change():
    nrpkit.testing.check("exporter", Shelf)
    with pytest.raises(AssertionError, match="each change in a file or by hand"):
        nrpkit.testing.check("exporter", Forgetful)
