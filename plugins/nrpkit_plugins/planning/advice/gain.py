"""What a plan wins over the two ways in which a budget is filled by hand."""

import numpy as np

from nrpkit import Instance, Result
from nrpkit.plugin import Graph, graph_of
from nrpkit.toolkit import Ints, neighbours
from nrpkit_plugins.planning.advice.limits import keys_within
from nrpkit_plugins.planning.advice.mending import completed, held_by, over_nodes

# On long chains, filling by hand takes a number of steps that grows with the square.
_MOST_STEPS = 3_000_000


def worth_the_same(instance: Instance) -> bool:
    """Tell whether values say nothing, so that the best plan is only the cheapest items. Unrated ones do not count."""
    if instance.bundles or any(interaction.value for interaction in instance.interactions):
        return False
    values = instance.satisfactions[instance.satisfactions != 0]
    most_are_rated = len(values) > max(1, len(instance) / 2)
    return most_are_rated and bool(values.min() == values.max() > 0)


def by_hand(instance: Instance, result: Result, row: int, limit: float) -> dict[str, float]:
    """Return the satisfaction of filling a limit in priority order, and by value for effort.

    The graph leaves out what is pinned in, so each is worked out from its difference to the front's release `row`.
    """
    graph = graph_of(instance, **keys_within(result, limit))
    ours = int(graph.satisfaction @ over_nodes(graph, held_by(result.front, row)))

    satisfactions = {}
    for name, order in _orders(instance, graph).items():
        theirs = _fill(graph, order)
        if theirs is not None:
            satisfactions[name] = float(result.front.satisfaction[row]) + float((theirs - ours) * graph.step)
    return satisfactions


def _orders(instance: Instance, graph: Graph) -> dict[str, Ints]:
    """Return the orders in which a person might take the nodes."""
    orders = {}
    # Where all items are worth the same, there is no order of priority to win over.
    if not worth_the_same(instance):
        one_priority = len(instance.groups.get("priority", ())) == 1
        orders["by value" if one_priority else "in priority order"] = _by_priority(instance, graph)
    merit = graph.satisfaction / np.maximum(graph.effort, 1e-9)
    orders["by value for effort"] = np.argsort(-merit, kind="stable")
    return orders


def _by_priority(instance: Instance, graph: Graph) -> Ints:
    """Sort the nodes by their highest priority, and then by value."""
    position = {id_: at for at, id_ in enumerate(instance.ids)}
    levels = list(instance.groups.get("priority", {}).values())
    # A pinned requirement has the node -1 or -2, so two spare places at the end take those.
    level_of = np.full(len(graph) + 2, np.inf)
    for level in reversed(range(len(levels))):
        nodes = graph.node_of[[position[id_] for id_ in levels[level]]]
        level_of[nodes] = level
    return np.lexsort((-graph.satisfaction, level_of[:-2]))


def _fill(graph: Graph, order: Ints) -> int | None:
    """Take each node in turn with all that it needs, and skip it if that does not fit.

    Return the satisfaction, or None if that takes too long.
    """
    needs = neighbours(graph.requires, len(graph))
    excludes = neighbours(graph.guards, len(graph))
    effort = graph.effort.tolist()

    chosen = [False] * len(graph)
    room = graph.limit
    steps = 0
    for first in order[graph.satisfaction[order] > 0].tolist():
        if chosen[first]:
            continue
        needed = [first]
        seen = {first}
        cost = 0
        for node in needed:
            cost += effort[node]
            if cost > room or any(chosen[other] for other in excludes[node]):
                break
            unseen = [other for other in needs[node] if not chosen[other] and other not in seen]
            needed += unseen
            seen.update(unseen)
        else:
            room -= cost
            for node in needed:
                chosen[node] = True

        steps += len(needed)
        if steps > _MOST_STEPS:
            return None
    return int(graph.satisfaction @ completed(graph, np.array(chosen, bool)))
