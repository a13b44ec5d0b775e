"""Constraint propagation: which places the brief, the capacities and the links leave for each node.

A place is a release, counted from 0, or the one after the last, which stands for being left out.
"""

from bisect import bisect_left

import numpy as np

from nrpkit._base.arrays import BoolTable, Ints, IntTable
from nrpkit._base.errors import listing
from nrpkit._model.brief import Brief
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance, terms_of
from nrpkit._model.spans import beginnings
from nrpkit._run.roadmaps.explanations import Explanations
from nrpkit._run.roadmaps.workload import Workload


def allowed_places(
    instance: Instance, brief: Brief, graph: Graph, *, workload: Workload, begin: IntTable, lag: Ints
) -> tuple[BoolTable, list[str]]:
    """Return `Horizon.allowed`, and warnings about what can never be planned. `begin` and `lag` are as in `Horizon`.

    Raises Conflict, with the reason, if a node has no place left or what is due cannot fit.
    """
    places = _Places(instance, brief, graph, workload=workload, begin=begin)
    places.apply_brief()
    if brief.strict:
        places.rule_out_cycles()
    places.rule_out_too_large()
    places.follow_links(lag)
    places.check_room_for_what_is_due()
    return places.allowed, places.warnings


class _Places:
    """Starts with every place allowed. Each step takes some away, and records why."""

    def __init__(self, instance: Instance, brief: Brief, graph: Graph, *, workload: Workload, begin: IntTable) -> None:
        self._instance = instance
        self._brief = brief
        self._graph = graph
        self._workload = workload
        self._begin = begin
        self._releases = len(brief.names)
        self._explanations = Explanations(instance, brief, graph)

        self.allowed = np.ones((len(graph), self._releases + 1), bool)
        self.warnings: list[str] = []

    def apply_brief(self) -> None:
        """Keep the places that the brief allows to all of a node's requirements."""
        brief = self._brief
        ids = self._instance.ids
        node_of = self._graph.node_of

        has_node = node_of >= 0
        impossible = np.flatnonzero(~has_node & ~brief.allowed[:, -1]).tolist()
        if impossible:
            first = impossible[0]
            cause = f"{ids[first]} is {brief.reasons[first]}, but needs both sides of an exclusion"
            raise self._explanations.conflict(cause)

        np.logical_and.at(self.allowed, node_of[has_node], brief.allowed[has_node])
        for requirement, reason in brief.reasons.items():
            self._explanations.add(int(node_of[requirement]), f"{ids[requirement]} is {reason}")

    def rule_out_cycles(self) -> None:
        """Leave out the nodes in which one requirement needs another: under a strict order, no release suits both."""
        explanations = self._explanations
        dependent, needed = self._graph.node_of[terms_of(self._instance).requires].T
        cycles = np.unique(dependent[(dependent == needed) & (dependent >= 0)]).tolist()
        if not cycles:
            return

        self.allowed[cycles, :-1] = False
        self.warnings.append(
            f"With {self._brief.words['strict']}, these can never be planned, "
            f"since each would have to come before itself: {explanations.ids(cycles)}."
        )
        for node in cycles:
            explanations.add(node, f"{explanations.ids([node])} would have to come before itself")

    def rule_out_too_large(self) -> None:
        """Keep each node out of the releases that it would overload by itself."""
        workload = self._workload
        spanning = (self._begin < np.arange(self._releases)).any(axis=1, keepdims=True)
        # A saving counts in one release only, so a node that runs over several is measured without its savings.
        effort = np.where(spanning, workload.effort, workload.least_effort)
        room = workload.capacity.cumsum(axis=0) if self._brief.carry_over else workload.capacity

        fits = np.column_stack([(effort <= in_release).all(axis=1) for in_release in room])
        room_before = np.vstack((np.zeros_like(room[:1]), room.cumsum(axis=0)))
        for node in np.flatnonzero(spanning).tolist():
            room_in_span = room_before[1:] - room_before[self._begin[node]]
            fits[node] = (effort[node] <= room_in_span).all(axis=1)

        self._warn_of_what_fits_nowhere(fits)
        self._explain_too_large(fits, effort=effort, room=room)
        self.allowed[:, :-1] &= fits

    def _warn_of_what_fits_nowhere(self, fits: BoolTable) -> None:
        otherwise_plannable = self.allowed[:, :-1].any(axis=1)
        too_large = np.flatnonzero(otherwise_plannable & ~fits.any(axis=1)).tolist()
        if not too_large:
            return

        advice = "Split them"
        if self._releases != 1 and not self._brief.carry_over:
            advice += f", or add {self._brief.words['larger']}"
        self.warnings.append(f"Too large for any release, so left out: {self._explanations.ids(too_large)}. {advice}.")

    def _explain_too_large(self, fits: BoolTable, *, effort: IntTable, room: IntTable) -> None:
        explanations = self._explanations
        teams = list(self._brief.capacity)
        names = np.array(explanations.release_names)
        for node in np.flatnonzero(~fits.all(axis=1)).tolist():
            overloaded = (effort[node] > room).any(axis=0)
            team = teams[int(overloaded.argmax())]
            releases = listing(names[~fits[node]].tolist()) if fits[node].any() else "any release"
            where = f"{team} in {releases}" if team else releases
            explanations.add(node, f"{explanations.ids([node])} is too large for {where}")

    def follow_links(self, lag: Ints) -> None:
        """Take away the places that a node's dependents, rivals and prerequisites rule out."""
        places = _PlaceBits(self.allowed, self._explanations)
        left_out = 1 << self._releases
        # Every node comes after those that it needs, so one pass each way follows chains of any length.
        links = sorted(zip(*self._graph.requires.T.tolist(), lag.tolist(), strict=True))
        bits = places.bits

        # A node that must be planned needs its prerequisites by the last release in which it can begin.
        for node, needed, gap in reversed(links):
            if not bits[node] & left_out:
                last_end = bits[node].bit_length() - 1
                deadline = int(self._begin[node, last_end]) - gap
                up_to_deadline = (1 << (deadline + 1)) - 1
                places.keep(needed, up_to_deadline, cause=node, relation="it needs")

        # It also keeps its rivals out.
        for node, rival in self._graph.guards.tolist():
            if not bits[node] & left_out:
                places.keep(rival, left_out, cause=node, relation="it excludes")

        # No node can begin before the first place of a prerequisite.
        for node, needed, gap in links:
            lowest_bit = bits[needed] & -bits[needed]
            first_begin = lowest_bit.bit_length() - 1 + gap
            first_end = bisect_left(self._begin[node], first_begin)
            from_first_end = -1 << first_end
            places.keep(node, from_first_end, cause=needed, relation="it is needed by")

        places.write_to(self.allowed)

    def check_room_for_what_is_due(self) -> None:
        """Raise Conflict if the nodes that must lie within a run of releases take more than its capacity."""
        first_place = self.allowed.argmax(axis=1)
        last_place = self._releases - self.allowed[:, ::-1].argmax(axis=1)
        first_begin = beginnings(self._begin, first_place)

        for last in range(self._releases):
            # With carry-over, work may use the capacity of any earlier release, so only runs from the start bind.
            for first in [0] if self._brief.carry_over else range(last + 1):
                due = np.flatnonzero((first_begin >= first) & (last_place <= last))
                self._check_room(due, first=first, last=last)

    def _check_room(self, due: Ints, *, first: int, last: int) -> None:
        workload = self._workload
        needed = workload.least_effort[due].sum(axis=0)
        room = workload.capacity[first : last + 1].sum(axis=0)
        overloaded = np.flatnonzero(needed > room).tolist()
        if not overloaded:
            return

        column = overloaded[0]
        team = list(self._brief.capacity)[column]
        of_team = f" of {team}" if team else ""
        ids = self._explanations.ids(due[workload.effort[due, column] > 0])

        names = self._explanations.release_names
        releases = names[first] if first == last else f"{names[first]} to {names[last]}"

        show = self._instance.unit.show
        unit = workload.units[column]
        raise self._explanations.conflict(
            f"with what they need, {ids} take {show(int(needed[column]) * unit)}{of_team} in {releases}, "
            f"and there is room for {show(int(room[column]) * unit)}"
        )


class _PlaceBits:
    """Each node's places as the bits of an integer, which is much quicker to narrow link by link than an array's row.

    Attributes:
        bits: Bit `p` of `bits[node]` is set if the node may go to place `p`. Every node has at least one.
    """

    def __init__(self, allowed: BoolTable, explanations: Explanations) -> None:
        self._explanations = explanations
        packed = np.packbits(allowed, axis=1, bitorder="little")
        self.bits = [int.from_bytes(row.tobytes(), "little") for row in packed]
        if 0 in self.bits:
            raise explanations.no_place_for(self.bits.index(0))

    def keep(self, node: int, places: int, *, cause: int, relation: str) -> None:
        """Keep only some of a node's places, because of its link with the node `cause`."""
        if not self.bits[node] & ~places:
            return

        self._explanations.add_link(node, cause=cause, relation=relation)
        self.bits[node] &= places
        if not self.bits[node]:
            raise self._explanations.no_place_for(node)

    def write_to(self, allowed: BoolTable) -> None:
        for place in range(allowed.shape[1]):
            allowed[:, place] = [(bits >> place) & 1 for bits in self.bits]
