import numpy as np

from nrpkit.plugin import Context, Graph, Outcome
from nrpkit.toolkit import neighbours
from nrpkit_plugins.algorithms.search_tree import MOST_NODES, enumerate_front, refuse_if_large
from nrpkit_plugins.machine.compiled.readiness import Compiled

_PROBES = 1000


class BranchBound(Compiled):
    """The paper's Algorithm 1: drops a branch as soon as it breaks an interaction or the limit."""

    heuristic = False

    def solve(self, graph: Graph, context: Context) -> Outcome:
        if len(graph) + 1 > np.log2(MOST_NODES) and np.isinf(context.remaining()):
            refuse_if_large("branch_bound", _log2_nodes(graph), context)
        return enumerate_front(graph, context, prune=True)


def _log2_nodes(graph: Graph) -> float:
    """Estimate the size of the pruned tree from random descents (Knuth 1975), in base 2."""
    rng = np.random.default_rng(0)
    parents = neighbours(graph.requires, len(graph))
    rivals = neighbours(graph.guards, len(graph))

    # Descents that include few nodes, and ones that include many, find the parts that even odds would miss.
    chance = rng.uniform(0.05, 0.95, _PROBES)
    chosen = np.zeros((len(graph), _PROBES), bool)
    effort = np.zeros(_PROBES, np.int64)
    log2_width = np.zeros(_PROBES)
    log2_nodes = np.zeros(_PROBES)
    for node in range(len(graph)):
        log2_nodes = np.logaddexp2(log2_nodes, log2_width + 1)
        fits = effort + graph.effort[node] <= graph.limit
        forks = fits & chosen[parents[node]].all(axis=0) & ~chosen[rivals[node]].any(axis=0)
        chosen[node] = forks & (rng.random(_PROBES) < chance)
        effort += graph.effort[node] * chosen[node]
        log2_width -= forks * np.log2(np.where(chosen[node], chance, 1 - chance))
    return float(np.logaddexp2.reduce(log2_nodes) - np.log2(_PROBES))
