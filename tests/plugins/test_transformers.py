import numpy as np

from nrpkit import Bundle, Instance
from nrpkit.plugin import Graph
from support import graph_of, worked_example


def unit(size, **links):
    return Instance(ids="abcdefg"[:size], efforts=[1] * size, values=[1] * size, **links)


def test_the_worked_example_has_four_nodes_and_two_indicators():
    graph = graph_of(worked_example())
    assert graph.node_of.tolist() == [0, 3, 1, 2, 0]
    assert graph.effort.tolist() == [6, 3, 4, 2]
    assert graph.guards.tolist() == [[1, 3], [3, 1]]


def test_a_combination_that_closes_a_cycle_merges_all_of_it():
    graph = graph_of(unit(5, requires={"b": "a", "c": "b"}, together=[("a", "d"), ("d", "c")]))
    assert graph.node_of.tolist() == [0, 0, 0, 0, 1]


def test_what_needs_both_ends_of_an_exclusion_is_removed():
    instance = unit(
        7, requires={"c": "a", "f": ["d", "e"], "g": "f"}, together=[("a", "b")], excludes=[("a", "b"), ("d", "e")]
    )
    assert (graph_of(instance).node_of == Graph.NEVER).tolist() == [True, True, True, False, False, True, True]


def test_a_bundle_becomes_a_node_without_effort():
    graph = graph_of(unit(2, bundles=[Bundle(["a", "b"], 5)]))
    assert np.array_equal([graph.effort, graph.satisfaction, graph.automatic], [[1, 1, 0], [1, 1, 5], [0, 0, 1]])
    assert graph.requires.tolist() == [[2, 0], [2, 1]]
