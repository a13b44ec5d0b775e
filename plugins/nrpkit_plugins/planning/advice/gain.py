"""What a plan wins over the two ways in which a budget is filled by hand."""

import numpy as np

from nrpkit import Instance, Result
from nrpkit.plugin import Graph, graph_of
from nrpkit.toolkit import Ints, neighbours
from nrpkit_plugins.planning.advice.limits import keys_within
from nrpkit_plugins.planning.advice.mending import completed, over_nodes

# On long chains, filling by hand takes a number of steps that grows with the square.
_MOST_STEPS = 3_000_000


def worth_the_same(instance: Instance) -> bool:
    """Tell whether values say nothing, so that the best plan is only the cheapest items. Unrated ones do not count."""
    worth = instance.satisfactions[instance.satisfactions != 0]
    plain = not (instance.bundles or any(one.value for one in instance.interactions))
    return len(worth) > max(1, len(instance) / 2) and plain and bool(worth.min() == worth.max() > 0)


def by_hand(instance: Instance, result: Result, row: int, limit: float) -> dict[str, float]:
    """Return the satisfaction of filling a limit in priority order, and by value for effort.

    Where all items have one priority, there is no such order to win over.
    """
    graph = graph_of(instance, **keys_within(result, limit))
    front = result.front
    own = over_nodes(graph, np.unpackbits(front.packed[row], count=len(instance)).view(bool))
    rank = np.full(len(graph) + 2, np.inf)
    position = {id_: at for at, id_ in enumerate(instance.ids)}
    for level, ids in reversed(list(enumerate(instance.groups.get("priority", {}).values()))):
        rank[graph.node_of[[position[id_] for id_ in ids]]] = level
    orders = {
        "in priority order": np.lexsort((-graph.satisfaction, rank[:-2])),
        "by value for effort": np.argsort(-graph.satisfaction / np.maximum(graph.effort, 1e-9), kind="stable"),
    }
    if worth_the_same(instance):
        del orders["in priority order"]
    elif len(instance.groups.get("priority", ())) == 1:
        orders = {"by value": orders.pop("in priority order"), **orders}
    worth = int(graph.satisfaction @ own)
    filled = {name: _fill(graph, order) for name, order in orders.items()}
    gains = {name: value - worth for name, value in filled.items() if value is not None}
    return {name: float(front.satisfaction[row]) + float(gain * graph.step) for name, gain in gains.items()}


def _fill(graph: Graph, order: Ints) -> int | None:
    """Take each node in turn with all that it needs, and skip it if that does not fit. Return the satisfaction."""
    parents = neighbours(graph.requires, len(graph))
    rivals = neighbours(graph.guards, len(graph))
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
            if cost > room or any(chosen[rival] for rival in rivals[node]):
                break
            fresh = [one for one in parents[node] if not chosen[one] and one not in seen]
            needed += fresh
            seen.update(fresh)
        else:
            room -= cost
            for node in needed:
                chosen[node] = True
        steps += len(needed)
        if steps > _MOST_STEPS:
            return None
    return int(graph.satisfaction @ completed(graph, np.array(chosen, bool)))
