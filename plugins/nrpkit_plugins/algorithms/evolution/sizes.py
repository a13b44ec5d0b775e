"""The paper's population size, iteration count and prior, for the evolutionary solvers."""

import numpy as np

from nrpkit.plugin import Graph, Model

LARGEST_POPULATION = 10_000


def paper_population(graph: Graph) -> int:
    """Return five releases per requirement, up to a limit that keeps memory small."""
    return min(5 * len(graph.node_of), LARGEST_POPULATION)


def paper_iterations(graph: Graph) -> int:
    """Return 100 iterations below 100 requirements, and 500 from there on."""
    return 100 if len(graph.node_of) < 100 else 500


def even_odds(graph: Graph) -> Model:
    """Return the prior, in which every chance is one half."""
    chances = np.full((1, len(graph)), 0.5)
    return Model(chances, chances)
