from nrpkit.plugin import Context, Graph, Outcome
from nrpkit_plugins.algorithms.search_tree import enumerate_front, refuse_if_large
from nrpkit_plugins.machine.compiled.readiness import Compiled


class BruteForce(Compiled):
    """Tries every subset of the nodes."""

    heuristic = False

    def solve(self, graph: Graph, context: Context) -> Outcome:
        refuse_if_large("brute_force", len(graph) + 1, context)
        return enumerate_front(graph, context, prune=False)
