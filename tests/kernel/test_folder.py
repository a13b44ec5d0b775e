import json
import os
import shutil

import numpy as np
import pytest

import nrpkit
from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import write_text
from support import FIXTURES, read_csv

FORMAT_1 = FIXTURES / "result-format-1"


def test_the_files_are_as_promised(tmp_path):
    instance = Instance(ids=["A", 'B, "b"', "=C"], efforts=[0.5, 2, 1], values=[1, 5, 1.5])
    nrpkit.save_result(nrpkit.solve(instance, budget=3), tmp_path)
    assert [list(row.values()) for row in read_csv(tmp_path / "front.csv")] == [
        ["0", "0", "0", ""],
        ["0.5", "1", "1", "A"],
        ["1", "1.5", "1", "'=C"],
        ["1.5", "2.5", "2", "A;'=C"],
        ["2", "5", "1", 'B, "b"'],
        ["2.5", "6", "2", 'A;B, "b"'],
        ["3", "6.5", "2", 'B, "b";\'=C'],
    ]
    with np.load(tmp_path / "releases.npz", allow_pickle=False) as arrays:
        assert arrays["ids"].tolist() == list(instance.ids)
        assert np.unpackbits(arrays["selected"], axis=1, count=3)[-1].tolist() == [0, 1, 1]
    summary = json.loads((tmp_path / "result.json").read_text())
    assert (summary["format"], summary["effort_limit"], summary["status"]) == (1, 3, "optimal")
    assert summary["instance"] == {"name": "instance", "hash": instance.hash}


def test_a_result_comes_back_whole(tmp_path):
    result = nrpkit.solve(nrpkit.load("nrp50"), "eda", budget=0.5, time_limit=float("inf"))
    nrpkit.save_result(result, tmp_path)
    loaded = nrpkit.load_result(tmp_path)
    assert list(loaded.front) == list(result.front)
    assert np.array_equal(loaded.reference, result.reference)
    assert {**vars(loaded), "front": 0, "reference": 0} == {**vars(result), "front": 0, "reference": 0}


def test_past_two_million_ids_only_some_rows_list_them(tmp_path):
    result = nrpkit.solve(nrpkit.load("synthetic", size=700))
    nrpkit.save_result(result, tmp_path)
    rows = read_csv(tmp_path / "front.csv")
    listed = [row for row in rows if row["requirements"]]
    assert sum(int(row["size"]) for row in rows) > 2_000_000 >= sum(int(row["size"]) for row in listed) > 1_900_000
    assert tuple(rows[-1]["requirements"].split(";")) == result.best.requirements
    assert "releases.npz holds them all" in result.notes[-1]


def test_a_format_1_folder_always_loads():
    result = nrpkit.load_result(FORMAT_1)
    assert (result.solver, result.instance_name, result.effort_limit, result.seed) == ("eda", "nrp20", 43, 3)
    assert result.config["eda"]["init"] == "random"
    assert result.metrics["hypervolume"] == result.curve[-1]
    assert len(result.reference) == 27
    rows = read_csv(FORMAT_1 / "front.csv")
    stored = [(float(row["effort"]), float(row["satisfaction"]), row["requirements"]) for row in rows]
    assert [(one.effort, one.satisfaction, ";".join(one.requirements)) for one in result.front] == stored


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("result.json", '{"format": 2}', "format 2, which is newer.*Upgrade"),
        ("result.json", '{"format": 1', "damaged"),
        ("result.json", "[]", "damaged"),
        ("releases.npz", "PK\x03\x04", "damaged"),
        ("releases.npz", "", "damaged"),
        ("result.json", None, "holds no result"),
    ],
)
def test_a_newer_or_damaged_folder_is_refused(tmp_path, name, content, message):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).unlink() if content is None else (tmp_path / name).write_text(content)
    with pytest.raises(NrpkitError, match=message):
        nrpkit.load_result(tmp_path)


def test_a_file_is_on_the_disk_before_it_takes_its_name(tmp_path, monkeypatch):
    flushed, flush = [], os.fsync

    def noting(descriptor):
        flush(descriptor)
        flushed.append((os.fstat(descriptor).st_size, (tmp_path / "plan.txt").exists()))

    monkeypatch.setattr(os, "fsync", noting)
    write_text(tmp_path / "plan.txt", "whole")
    assert flushed == [(5, False)]
