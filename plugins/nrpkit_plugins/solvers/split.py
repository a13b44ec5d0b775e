from collections import Counter
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Context, Graph, Outcome, Population, Solver, option
from nrpkit.toolkit import Bools, both_ways, non_dominated, pack
from nrpkit_plugins.algorithms.links.structure import components, numbered
from nrpkit_plugins.machine.compiled.bits import words

# Parts × points × words, for about a minute's work; and the most pairs of releases formed at once.
_MOST_WORK = 2 * 10**10
_MOST_PAIRS = 4_000_000


@dataclass
class Split:
    """The paper's divide-and-combine: solves each independent part of the graph, then adds up their fronts."""

    solver: Solver = option("branch_bound")

    @property
    def heuristic(self) -> bool:
        return getattr(self.solver, "heuristic", True)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        part_of = components(len(graph), np.concatenate((both_ways(graph.requires), graph.guards)))
        sizes = np.bincount(part_of)
        points = min(graph.limit, int(np.abs(graph.satisfaction).sum()), 2 ** min(len(graph), 62), len(graph) ** 2)
        if len(sizes) * points * (20 + words(len(graph))) > _MOST_WORK and np.isinf(context.remaining()):
            raise _too_large(f"it would combine {len(sizes):,} parts over up to {points:,} points")

        # The empty release needs no scoring.
        nothing = pack(np.zeros((1, len(graph)), bool))
        front = Population(nothing, np.zeros(1, np.int64), np.zeros(1, np.int64), len(graph))
        counts: Counter[str] = Counter(parts=len(sizes))
        optimal = True

        # The largest part goes first: if one is out of reach, that shows at once.
        waiting = np.argsort(-sizes, kind="stable")
        for done, part in enumerate(waiting):
            if context.expired():
                return Outcome(front, counts=counts)
            members = part_of == part
            share = _Share(context, sizes[part] / sizes[waiting[done:]].sum())
            subgraph = graph.contract(numbered(members, Graph.NEVER))
            outcome = self.solver.solve(subgraph, cast(Context, share))

            front = _combine(front, outcome.releases.non_dominated(), members, graph.limit)
            counts.update({name: count for name, count in outcome.counts.items() if name in ("nodes", "evaluations")})
            optimal &= outcome.optimal
            context.progress((done + 1) / len(sizes), "combining parts")
        return Outcome(front, optimal, counts)


class _Share:
    """A context that leaves one part a share of the evaluations that remain."""

    def __init__(self, context: Context, share: float) -> None:
        self._context = context
        left = context.evaluations_left()
        self._kept_back = 0 if np.isinf(left) else left - max(1, round(share * left))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def evaluations_left(self) -> float:
        return max(0, self._context.evaluations_left() - self._kept_back)

    def expired(self) -> bool:
        return self._context.expired() or not self.evaluations_left()


def _combine(front: Population, part: Population, members: Bools, limit: int) -> Population:
    """Return the non-dominated unions of a release from each. A dominated half never makes a better whole."""
    if len(front) * len(part) > _MOST_PAIRS:
        raise _too_large(f"it would pair {len(front):,} releases with {len(part):,}")

    effort = np.add.outer(part.effort, front.effort).ravel()
    satisfaction = np.add.outer(part.satisfaction, front.satisfaction).ravel()
    best = non_dominated(effort, satisfaction)
    best = best[effort[best] <= limit]

    placed = np.zeros((len(part), len(members)), bool)
    placed[:, members] = part.selected
    united = pack(placed)[best // len(front)] | front.bits[best % len(front)]
    return Population(united, effort[best], satisfaction[best], front.nodes)


def _too_large(cause: str) -> NrpkitError:
    remedy = "Use solver=exact, which proves the same front."
    return NrpkitError(f"This instance is too large for split: {cause}.\n{remedy}")
