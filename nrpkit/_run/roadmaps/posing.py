"""From a brief to a Horizon and back. What the links imply is worked out here, with the reason for a conflict."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from nrpkit._base.arrays import BoolTable, Ints, IntTable, pairs
from nrpkit._base.errors import Conflict, listing
from nrpkit._model.amounts import Amounts
from nrpkit._model.brief import Brief
from nrpkit._model.graph import Graph
from nrpkit._model.horizon import Horizon
from nrpkit._model.instance import Instance, terms_of
from nrpkit._model.spans import beginnings


class Posed:
    """Holds `horizon`, which planners get, and `warnings` about what can never be planned."""

    def __init__(self, instance: Instance, brief: Brief, graph: Graph) -> None:
        self.instance, self.brief, self._graph, self.warnings = instance, brief, graph, list[str]()
        self._ids, self._none = np.array(instance.ids), len(brief.names)
        self._names = np.array([name.replace("Release ", "release ") for name in brief.names])
        self._why: dict[int, str] = {}
        self._held_by: dict[int, list[str]] = {}
        for id_, node in zip(instance.ids, graph.node_of.tolist(), strict=True):
            self._held_by.setdefault(node, []).append(id_)
        weights = Amounts.of(brief.weights, "release weights")
        effort, capacity, savings, self._units = self._in_steps()
        savers = graph.node_of[pairs([pair for *pair, _ in brief.savings])]
        savers, savings = (table[(savers >= 0).all(axis=1)] for table in (savers, savings))
        # No node can take less than it does with all of its savings.
        self._least = effort.copy()
        for pair, saved in zip(savers, savings, strict=True):
            self._least[np.unique(pair)] -= saved
        self._unit = weights.unit * terms_of(instance).satisfaction.unit
        lag = np.asarray(brief.strict & np.isin(graph.requires, graph.node_of).all(axis=1), np.int64)
        self._begin = np.tile(np.arange(self._none), (len(graph) + 1, 1))
        if brief.begin is not None:
            self._begin[graph.node_of] = brief.begin
        allowed = self._own_places()
        spanning = (self._begin[:-1] < np.arange(self._none)).any(axis=1, keepdims=True)
        self._rule_out_the_large(allowed, np.where(spanning, effort, self._least), capacity)
        self._follow_links(allowed, lag)
        moves, unplannable_moves = self._moves()
        self.horizon = Horizon(
            *(graph, effort, capacity, weights.steps, allowed, lag, brief.carry_over),
            begin=None if brief.begin is None else self._begin[:-1],
            costs=[self._by_node(table) for table in brief.costs],
            moves=moves,
            most_moves=None if brief.most_moves is None else brief.most_moves - unplannable_moves,
            order=None if brief.order is None else self._in_order(brief.order),
            savers=savers,
            savings=savings,
        )
        self._check_what_is_due()

    def bound(self, claimed: float) -> Fraction:
        """Return a planner's bound in the user's units, and no higher than having all that is worth having at once."""
        horizon = self.horizon
        ceiling = int(horizon.weights[0]) * int(horizon.graph.satisfaction.clip(0).sum())
        return (ceiling if claimed >= ceiling else math.floor(max(claimed, -1e300))) * self._unit

    def floors(self, claimed: Sequence[float]) -> list[int]:
        """Return a planner's bounds on the costs, with the costs of what has no node. No cost is negative."""
        lost, given = self._graph.node_of < 0, [*claimed, *[0] * len(self.brief.costs)]
        own = zip(self.brief.costs, given, strict=False)
        return [math.ceil(min(max(floor, 0), 1e300)) + int(table[lost, -1].sum()) for table, floor in own]

    def _by_node(self, table: IntTable) -> IntTable:
        sums = np.zeros((len(self._graph) + 1, self._none + 1), np.int64)
        np.add.at(sums, self._graph.node_of, table)
        return sums[:-1]

    def _moves(self) -> tuple[IntTable | None, int]:
        """Return the moves of each node in each place, and those of the requirements that can never be planned."""
        if self.brief.current is None:
            return None, 0
        current = np.array([self.brief.current.get(id_, -1) for id_ in self.instance.ids])
        moves = (current[:, None] >= 0) & (current[:, None] != np.arange(self._none + 1))
        return self._by_node(moves.astype(np.int64)), int(moves[self._graph.node_of < 0, -1].sum())

    def _in_order(self, requirements: Ints) -> Ints:
        nodes = dict.fromkeys([*self._graph.node_of[requirements].tolist(), *range(len(self._graph))])
        return np.array([node for node in nodes if node >= 0], np.int64)

    def _in_steps(self) -> tuple[IntTable, IntTable, IntTable, list[Fraction]]:
        """Count each team's efforts, capacities and savings in a unit of its own."""
        graph, brief = self._graph, self.brief
        effort = np.zeros((len(graph) + 1, len(brief.capacity)), np.int64)
        capacity, units = np.zeros((self._none, len(brief.capacity)), np.int64), []
        savings = np.zeros((len(brief.savings), len(brief.capacity)), np.int64)
        for team, (name, row) in enumerate(brief.capacity.items()):
            efforts, total = brief.efforts[name], sum(brief.efforts[name])
            saved = [by_team[name] for *_, by_team in brief.savings]
            given = [total if one is None else min(one, total) for one in row]
            # Work that runs over several releases can use any fraction of a capacity.
            amounts = Amounts.of([*efforts, *saved, *(() if brief.begin is None else given)], "efforts")
            savings[:, team] = amounts.steps[len(efforts) :][: len(saved)]
            np.add.at(effort[:, team], graph.node_of, amounts.steps[: len(efforts)])
            # Rounding each release down alone would lose what its fraction carries over.
            sums = [min(one, total) // amounts.unit for one in np.cumsum(np.array(given, object))]
            capacity[:, team] = np.diff([0, *sums]) if brief.carry_over else [one // amounts.unit for one in given]
            units.append(amounts.unit)
        return effort[:-1], capacity, savings, units

    def _own_places(self) -> BoolTable:
        graph, brief = self._graph, self.brief
        for lost in np.flatnonzero((graph.node_of < 0) & ~brief.allowed[:, -1]).tolist():
            raise self._conflict(f"{self._ids[lost]} is {brief.reasons[lost]}, but needs both sides of an exclusion")
        allowed = np.ones((len(graph) + 1, self._none + 1), bool)
        np.logical_and.at(allowed, graph.node_of, brief.allowed)
        for requirement, reason in brief.reasons.items():
            self._note(int(graph.node_of[requirement]), f"{self._ids[requirement]} is {reason}")
        inner = graph.node_of[terms_of(self.instance).requires] if brief.strict else np.zeros((0, 2), np.int64)
        if len(looped := np.unique(inner[(inner[:, 0] == inner[:, 1]) & (inner[:, 0] >= 0), 0])):
            allowed[looped, :-1] = False
            never = "these can never be planned, since each would have to come before itself"
            self.warnings.append(f"With {brief.words['strict']}, {never}: {self._members(looped)}.")
            for node in looped.tolist():
                self._note(node, f"{self._members([node])} would have to come before itself")
        return allowed[:-1]

    def _rule_out_the_large(self, allowed: BoolTable, effort: IntTable, capacity: IntTable) -> None:
        room = capacity.cumsum(axis=0) if self.brief.carry_over else capacity
        fits = np.column_stack([(effort <= row).all(axis=1) for row in room])
        before = np.vstack((np.zeros_like(room[:1]), room.cumsum(axis=0)))
        for node in np.flatnonzero((self._begin[:-1] < np.arange(self._none)).any(axis=1)).tolist():
            fits[node] = (effort[node] <= before[1:] - before[self._begin[node]]).all(axis=1)
        teams = list(self.brief.capacity)
        if len(large := np.flatnonzero(~fits.any(axis=1) & allowed[:, :-1].any(axis=1))):
            hopeless = self.brief.carry_over or self._none == 1
            advice = "" if hopeless else f", or add {self.brief.words['larger']}"
            self.warnings.append(f"Too large for any release, so left out: {self._members(large)}. Split them{advice}.")
        for node in np.flatnonzero(~fits.all(axis=1)).tolist():
            team = teams[int((effort[node] > room).any(axis=0).argmax())]
            releases = listing(self._names[~fits[node]].tolist()) if fits[node].any() else "any release"
            where = f"{team} in {releases}" if team else releases
            self._note(node, f"{self._members([node])} is too large for {where}")
        allowed[:, :-1] &= fits

    def _follow_links(self, allowed: BoolTable, lag: Ints) -> None:
        """Bring prerequisites forward to their dependents' last chance, then hold dependents back for theirs."""
        graph, none = self._graph, self._none
        links = sorted(zip(*graph.requires.T.tolist(), lag.tolist(), strict=True))
        masks = [int.from_bytes(row.tobytes(), "little") for row in np.packbits(allowed, axis=1, bitorder="little")]
        if 0 in masks:
            raise self._conflict(self._why.get(masks.index(0), "") + self.brief.words["hint"])
        for node, needed, gap in reversed(links):
            if not masks[node] >> none:
                latest = int(self._begin[node, masks[node].bit_length() - 1]) - gap
                self._narrow(masks, needed, (1 << latest + 1) - 1, node, "it needs")
        for node, rival in graph.guards.tolist():
            if not masks[node] >> none:
                self._narrow(masks, rival, 1 << none, node, "it excludes")
        for node, needed, gap in links:
            first = (masks[needed] & -masks[needed]).bit_length() - 1
            self._narrow(masks, node, -1 << bisect_left(self._begin[node], first + gap), needed, "it is needed by")
        for place in range(none + 1):
            allowed[:, place] = [mask >> place & 1 for mask in masks]

    def _narrow(self, masks: list[int], node: int, places: int, cause: int, relation: str) -> None:
        """Keep only some of a node's places, which are bits, and remember which node is the cause."""
        if masks[node] & ~places:
            because = self._why.get(cause, f"{self._members([cause])} cannot be in every release")
            self._note(node, f"{because[:400]}, and {relation} {self._members([node])}")
        masks[node] &= places
        if not masks[node]:
            raise self._conflict(self._why.get(node, "") + self.brief.words["hint"])

    def _check_what_is_due(self) -> None:
        horizon = self.horizon
        first = beginnings(horizon.begin, horizon.allowed.argmax(axis=1))
        last = self._none - horizon.allowed[:, ::-1].argmax(axis=1)
        starts = [0] if horizon.carry_over else range(self._none)
        for begin, end in ((begin, end) for end in range(self._none) for begin in starts if begin <= end):
            inside = np.flatnonzero((first >= begin) & (last <= end))
            needed = self._least[inside].sum(axis=0)
            room = horizon.capacity[begin : end + 1].sum(axis=0)
            for team in np.flatnonzero(needed > room).tolist():
                name, show = list(self.brief.capacity)[team], self.instance.unit.show
                whose = f" of {name}" if name else ""
                span = " to ".join(self._names[sorted({begin, end})])
                raise self._conflict(
                    f"with what they need, {self._members(inside[horizon.effort[inside, team] > 0])} take "
                    f"{show(int(needed[team]) * self._units[team])}{whose} in {span}, "
                    f"and there is room for {show(int(room[team]) * self._units[team])}"
                )

    def _note(self, node: int, reason: str) -> None:
        self._why[node] = f"{self._why[node][:400]}; {reason}" if node in self._why else reason

    def _members(self, nodes: Ints | list[int]) -> str:
        return listing((id_ for node in nodes for id_ in self._held_by.get(int(node), ["a bundle"])), 12)

    def _conflict(self, cause: str) -> Conflict:
        advice = f"Raise a capacity, or change what is {self.brief.words['restricted']}."
        return Conflict(f"The roadmap's conditions cannot all hold: {cause}.\n{advice}")
