from fractions import Fraction

import numpy as np
import pytest

import nrpkit
from nrpkit import Bundle, Instance, NrpkitError
from support import points

TWO = {"efforts": [1, 2], "values": [3, 4]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"efforts": [], "values": []}, "at least one"),
        ({"efforts": [1, -2]}, "effort of r2 is -2"),
        ({"efforts": [1, float("nan")]}, 'effort of r2 is "nan"'),
        ({"efforts": [1, None]}, "effort of r2"),
        ({"efforts": [1, "1e999999999"]}, "usable size"),
        ({"efforts": [1e-12, 1e12]}, "more than 18 digits"),
        ({"values": [1]}, "2 requirements but 1 values"),
        ({"ids": ["A", "A"]}, 'the id "A"'),
        ({"requires": {"r1": ["r22"]}}, "Did you mean r2"),
        ({"requires": [("r1", "r2")]}, "maps each requirement"),
        ({"together": [("r1",)]}, "pairs of ids"),
        ({"weights": {"sales": 1}}, 'no stakeholder "sales"'),
        ({"weights": {"value": -1}}, "cannot be negative"),
        ({"bundles": [Bundle(["r1"], -1)]}, "cannot be negative"),
        ({"efforts": [1] * 50_001}, "limit is 50,000"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(NrpkitError, match=message):
        Instance(**TWO | arguments)


def test_decimals_add_up_exactly():
    instance = Instance(efforts=[0.1, 0.2, 1.0, 0.1 + 0.2], values=np.array([1, 1, 5, 0.5]))
    assert nrpkit.solve(instance, budget=1.3).best[:2] == (1.3, 7)


def test_thirds_add_up_exactly():
    assert nrpkit.solve(Instance(efforts=[Fraction(2, 3)] * 4, values=[1] * 4), budget=2).best.satisfaction == 3


def test_it_gives_back_what_it_was_built_from():
    instance = Instance(efforts=[1, 2.5], values={"a": [1, 2], "b": [3, 4]}, weights={"B": 2}, requires={"r2": "r1"})
    assert instance.efforts.tolist() == [1, 2.5]
    assert instance.satisfactions.tolist() == [7, 10]
    assert instance.values["b"].tolist() == [3, 4]
    assert (instance.weights, instance.requires) == ({"a": 1, "b": 2}, {"r2": ["r1"]})


def test_the_hash_follows_content_and_not_titles():
    assert Instance(**TWO).hash == Instance(**TWO, names=["x", "y"], name="other").hash
    assert Instance(**TWO).hash != Instance(**TWO, excludes=[("r1", "r2")]).hash


@pytest.mark.parametrize(
    ("efforts", "budget", "limit"),
    [
        ([300, 57], 0.5, 179),
        ([2, 4, 4], 0.5, 5),
        ([0.5, 10], 0.5, 5.3),
        ([3, 4], 1, 7),
        ([3, 4], 0, 0),
        ([3, 4], 90, 90),
    ],
)
def test_a_share_is_rounded_half_up_to_the_efforts_precision(efforts, budget, limit):
    assert nrpkit.solve(Instance(efforts=efforts, values=efforts), budget=budget).effort_limit == limit


def test_a_free_requirement_replaces_the_empty_release():
    assert points(nrpkit.solve(Instance(efforts=[0, 1], values=[2, 3]))) == [(0, 2), (1, 5)]
