from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from nrpkit import NrpkitError
from nrpkit.plugin import Context, Graph, Outcome, Population, option
from nrpkit.toolkit import BoolTable, Ints, WordTable, pack, unpack
from nrpkit_plugins.algorithms.evolution.allowance import Allowance
from nrpkit_plugins.algorithms.evolution.sizes import paper_iterations, paper_population
from nrpkit_plugins.algorithms.network.structure import Network, allowed, network
from nrpkit_plugins.machine.compiled.bits import has, put
from nrpkit_plugins.machine.compiled.chance import GOLDEN, mix, new_stream
from nrpkit_plugins.machine.compiled.kernels import kernel
from nrpkit_plugins.machine.compiled.readiness import Compiled

# pymoo compares all pairs of releases to find duplicates. At this many cells a generation takes about half a second.
_QUICK_CELLS = 2.5e8


@dataclass
class Nsga2(Compiled):
    """pymoo's NSGA-II with two-point crossover, bit flips, duplicates removed and a repair step.

    Attributes:
        population: As for `eda` by default, up to 500, and fewer on large graphs.
        iterations: By default, as many as use the evaluations that `eda` gets.
    """

    population: int | None = option(None, low=2, high=5000)
    iterations: int | None = option(None, low=0)

    def __post_init__(self) -> None:
        try:
            import pymoo.algorithms.moo.nsga2  # noqa: F401
        except ImportError:
            raise NrpkitError(
                "solver=nsga2 needs pymoo, from the extra nrpkit[nsga2].\n"
                'Install it with: pip install ".[nsga2]" in the nrpkit checkout.'
            ) from None
        super().__post_init__()

    def solve(self, graph: Graph, context: Context) -> Outcome:
        if not len(graph):
            return Outcome(graph.evaluate([]), counts={"evaluations": 1, "iterations": 0})

        size = self.population or min(paper_population(graph), 500, math.isqrt(int(_QUICK_CELLS / len(graph))))
        allowance = Allowance(graph, context)
        usual = math.inf if allowance.fixed else paper_iterations(graph) * paper_population(graph) // size
        iterations = usual if self.iterations is None else self.iterations
        algorithm = _algorithm(graph, int(min(size, context.evaluations_left())), context)

        iteration = -1
        # pymoo ends a run by itself once mating yields nothing new.
        while iteration < 0 or (iteration < iterations and algorithm.has_next() and not context.expired()):
            algorithm.n_offsprings = int(min(size, context.evaluations_left()))
            offspring = algorithm.infill()
            if offspring is None and allowance.fixed:
                offspring = _repeats(algorithm)
            if offspring is not None:
                algorithm.evaluator.eval(algorithm.problem, offspring, algorithm=algorithm)
            algorithm.advance(infills=offspring)
            iteration += 1
            allowance.spent = algorithm.evaluator.n_eval

            population = _scored_before(graph, algorithm.pop.get("X")[:, : len(graph)].astype(bool))
            context.record(population)
            spent = allowance.spent / allowance.total if allowance.fixed else 0
            context.progress(max(iteration / max(1, iterations), spent), "evolving")
        return Outcome(population, counts=allowance.counts(iteration, size))


def _repeats(algorithm: Any) -> Any:
    """Go on with duplicates where nothing new is left, so that a fixed number of evaluations is still spent."""
    from pymoo.core.duplicate import NoDuplicateElimination

    algorithm.mating.eliminate_duplicates = NoDuplicateElimination()
    algorithm.termination.force_termination = False
    return algorithm.infill()


def _scored_before(graph: Graph, selected: BoolTable) -> Population:
    """Give releases their exact scores again, which pymoo holds as floats. That is no new evaluation."""
    return Population(pack(selected), selected @ graph.effort, selected @ graph.satisfaction, len(graph))


def _algorithm(graph: Graph, size: int, context: Context) -> Any:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation

    nodes = len(graph)
    # Two cuts need three genes; the spare ones stay out.
    genes = max(3, nodes)

    class Releases(Problem):
        def _evaluate(self, selected: BoolTable, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            scored = graph.evaluate(selected[:, :nodes])
            out["F"] = np.column_stack((scored.effort, -scored.satisfaction))

    class MakeValid(Repair):
        def _do(self, problem: Any, selected: BoolTable, **kwargs: Any) -> BoolTable:
            packed = pack(selected[:, :nodes].astype(bool))
            _repair(network(graph), packed, new_stream(context.rng))
            return unpack(packed, genes)

    # As eda's `random` does, each release draws its own density, so the first ones span the range of effort.
    first = context.rng.random((size, genes)) < context.rng.random((size, 1))
    algorithm = NSGA2(size, first, crossover=TwoPointCrossover(), mutation=BitflipMutation(), repair=MakeValid())
    problem = Releases(n_var=genes, n_obj=2, xl=0, xu=1, vtype=bool)
    return algorithm.setup(problem, termination=NoTermination(), seed=int(context.rng.integers(2**31)))


@kernel
def _repair(net: Network, releases: WordTable, stream: int) -> None:
    """Drop what breaks an interaction, complete bundles, and drop random nodes while over the limit."""
    nodes = len(net.effort)
    counter = np.uint64(stream)
    held: Ints = np.empty(nodes, np.int64)
    for row in range(len(releases)):
        # The second pass drops what needed a node that the first one dropped for the limit.
        for _ in range(2):
            effort = 0
            count = 0
            for node in range(nodes):
                keep = (net.automatic[node] or has(releases, row, node)) and allowed(net, releases, row, node)
                put(releases, row, node, keep)
                held[count] = node
                effort += keep * net.effort[node]
                count += keep
            if effort <= net.limit:
                break

            while effort > net.limit:
                counter += GOLDEN
                at = np.int64(mix(counter) % np.uint64(count))
                count -= 1
                put(releases, row, held[at], False)
                effort -= net.effort[held[at]]
                held[at] = held[count]
