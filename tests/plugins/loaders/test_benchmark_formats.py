import pytest

import nrpkit
from nrpkit import NrpkitError
from support import FIXTURES, points


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_xuan_customers_are_bundles_and_the_second_of_a_pair_requires_the_first(tmp_path, encoding):
    (tmp_path / "any").write_text((FIXTURES / "xuan.txt").read_text(), encoding, newline="\r\n")
    instance = nrpkit.load(tmp_path / "any")
    assert instance.requires == {"r3": ["r1"]}
    assert points(nrpkit.solve(instance)) == [(0, 0), (6, 2), (7, 7), (8, 10), (12, 17), (18, 19)]


def test_monrp_dependencies_are_required_and_may_hold_cycles():
    instance = nrpkit.load(FIXTURES / "monrp.json")
    assert instance.requires == {"r2": ["r3"], "r3": ["r1", "r2"]}
    assert points(nrpkit.solve(instance)) == [(0, 0), (3, 7), (12, 22)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1\n2\n3 4\n0\n1\n5 1", "ends where a requirement's number"),
        ("1\n2\n3 4\n1\n1 3\n0", "line 5: there is no requirement 3"),
        ("1\n1\n3\n0\n0\n7", 'line 6: "7" follows the last customer'),
        ("1\n99999999999\n1", "Too many requirements"),
        ('{"pbis_cost": [1]', "not valid JSON"),
        ('{"pbis_cost": [1]}', "stakeholders_importances is missing"),
        ('{"a":' * 100_000, "not valid JSON"),
        ((FIXTURES / "monrp.json").read_text().replace("[2]", "[3]"), "indices run from 0 to 2"),
    ],
    ids=range(8),
)
def test_a_broken_file_names_its_cause(tmp_path, content, message):
    (tmp_path / "file").write_text(content)
    with pytest.raises(NrpkitError, match=message):
        nrpkit.load(tmp_path / "file")


def test_the_generator_is_seeded_and_follows_its_densities():
    options = {"size": 1000, "requires": 0.6, "excludes": 0.05, "bundles": 0.1, "step": 0.5}
    instance = nrpkit.load("synthetic", **options)
    assert instance.hash == nrpkit.load("synthetic", **options).hash != nrpkit.load("synthetic", seed=1, **options).hash
    assert sum(map(len, instance.requires.values())) == pytest.approx(600, abs=5)
    assert (len(instance.excludes), len(instance.bundles), instance.efforts.min()) == (50, 100, 0.5)
