import numpy as np

from nrpkit import Instance
from nrpkit.plugin import Graph, Job
from nrpkit.toolkit import Bools, both_ways, decimal, listing, neighbours, say
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.algorithms.links.structure import components
from nrpkit_plugins.showing.terminal.summary import describe_instance, with_rest

_SHOWN = 20


class Check:
    """Describes an instance without solving it: totals, cycles, and what can never be chosen."""

    def run(self, job: Job) -> None:
        instance = job.load()
        describe_instance(instance)
        say(_totals(instance), "Totals")
        if len(instance.weights) > 1:
            weights = (f"{who} {decimal(weight)}" for who, weight in instance.weights.items())
            say(listing(weights, _SHOWN), "Weights")
        say(_cycles(instance), "Cycles")

        graph = job.graph(instance)
        has_pins = bool(job.config["include"] or job.config["exclude"])
        say(_never(instance, graph, has_pins=has_pins), "Never")
        always = np.array(instance.ids)[graph.node_of == Graph.ALWAYS]
        if len(always):
            say(listing(always.tolist(), _SHOWN), "Pinned in")


def _totals(instance: Instance) -> str:
    sets = RequirementLinks(instance).sets
    effort = instance.efforts.sum() + sum(one.effort for one in sets)
    satisfaction = instance.satisfactions.sum() + sum(one.value for one in sets)
    return f"effort {instance.unit.show(float(effort))}, satisfaction {decimal(float(satisfaction))}"


def _never(instance: Instance, graph: Graph, *, has_pins: bool) -> str:
    """List the requirements that no release can hold, by the reason."""
    ids = np.array(instance.ids)
    # NEVER and ALWAYS are negative, so as indices they pick the two entries at the end.
    over_limit = np.append(_over_limit(graph), [False, False])[graph.node_of]
    or_a_pin = " or a pin" if has_pins else ""
    reasons = {
        f"ruled out by an exclusion{or_a_pin}, with what they need": ids[graph.node_of == Graph.NEVER],
        "over the effort limit, with what they need": ids[over_limit],
    }
    lines = [f"{reason}: {listing(found.tolist(), _SHOWN)}" for reason, found in reasons.items() if len(found)]
    return "\n".join(lines) or "none: every requirement can be chosen"


def _cycles(instance: Instance) -> str:
    links = RequirementLinks(instance)
    # A cycle may run through a combination, but a requirement may need its own partner without forming one.
    combination = components(len(instance), both_ways(links.together))
    plain_cycle = components(len(instance), links.requires)
    first, second = links.requires.T
    in_one_group = links.groups[first] == links.groups[second]
    are_partners = combination[first] == combination[second]
    on_a_cycle = in_one_group & (~are_partners | (plain_cycle[first] == plain_cycle[second]))
    looped = np.unique(links.groups[first[on_a_cycle]])

    lines = [
        f"{listing(np.array(instance.ids)[links.groups == group].tolist(), _SHOWN)} require each other"
        for group in looped[:_SHOWN]
    ]
    return "\n".join(with_rest(lines, len(looped))) or "none"


def _over_limit(graph: Graph) -> Bools:
    """Mark the nodes whose effort, with all that they require, exceeds the limit."""
    over = np.zeros(len(graph), bool)
    if graph.effort.sum() <= graph.limit:
        return over

    # Sets of nodes are the bits of an integer. A plane is the set of the nodes whose effort has one binary digit,
    # which turns a sum over a set into a few population counts.
    planes = [
        int.from_bytes(np.packbits(graph.effort >> digit & 1, bitorder="little").tobytes(), "little")
        for digit in range(int(graph.effort.max()).bit_length())
    ]
    needs = [0] * len(graph)
    for node, parents in enumerate(neighbours(graph.requires, len(graph))):
        needs[node] = 1 << node
        for parent in parents:
            needs[node] |= needs[parent]
        effort = sum((needs[node] & plane).bit_count() << digit for digit, plane in enumerate(planes))
        over[node] = effort > graph.limit
    return over
