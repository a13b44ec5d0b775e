from __future__ import annotations

import math
from dataclasses import dataclass

from nrpkit.plugin import Context, Graph, Initialiser, Learner, Outcome, Replacement, Sampler, option
from nrpkit.toolkit import WordTable, at_most
from nrpkit_plugins.algorithms.evolution.allowance import Allowance
from nrpkit_plugins.algorithms.evolution.sizes import LARGEST_POPULATION, even_odds, paper_iterations, paper_population
from nrpkit_plugins.machine.compiled.bits import ONE
from nrpkit_plugins.machine.compiled.chance import row_hash
from nrpkit_plugins.machine.compiled.kernels import kernel
from nrpkit_plugins.machine.compiled.readiness import Compiled

_MOST_RELEASES = 200_000
_MOST_CELLS = 500_000_000


@dataclass
class Eda(Compiled):
    """The paper's Algorithm 2: an estimation of distribution algorithm whose network is the interaction graph.

    Attributes:
        population: By default five per requirement, up to `largest`.
        batch: The releases sampled per iteration, as a share of the population.
        iterations: By default, as many as use the paper's number of evaluations.
        patience: Stop after this many iterations without a change: a tenth of all by default, and 0 for never.
        m: The weight of the prior in the m-estimate.
    """

    init: Initialiser = option("pls")
    learner: Learner = option("whole")
    sampler: Sampler = option("pls")
    replacement: Replacement = option("layers")
    population: int | None = option(None, low=1, high=_MOST_RELEASES)
    largest: int = option(LARGEST_POPULATION, low=1, high=LARGEST_POPULATION)
    batch: float = option(1.0, low=0, high=1)
    iterations: int | None = option(None, low=0)
    patience: int | None = option(None, low=0)
    m: float = option(2.0, low=0, high=10**9)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        full = self.population or paper_population(graph)
        size = self.population or min(full, self.largest)
        at_most(size * len(graph), _MOST_CELLS, "cells (population × nodes)", "Lower eda.population.")
        batch = max(1, round(self.batch * size))
        allowance = Allowance(graph, context)
        iterations, patience = self._stop_rules(paper_iterations(graph) * full // batch, allowance)

        rng = context.rng
        population = allowance.draw(self.init.initialise, even_odds(graph), size)
        context.record(population)
        iteration = 0
        unchanged = 0
        fingerprint = _fingerprint(population.bits)
        while iteration < iterations and unchanged < patience and not context.expired():
            model = self.learner.learn(graph, population, self.m, rng)
            sample = allowance.draw(self.sampler.sample, model, batch)
            population = self.replacement.replace(population, sample, size)

            iteration += 1
            if patience < math.inf:
                previous = fingerprint
                fingerprint = _fingerprint(population.bits)
                unchanged = unchanged + 1 if fingerprint == previous else 0
            context.record(population)
            spent = allowance.spent / allowance.total if allowance.fixed else 0
            context.progress(max(iteration / iterations, spent), "evolving")
        return Outcome(population, counts=allowance.counts(iteration, size))

    def _stop_rules(self, usual: int, allowance: Allowance) -> tuple[float, float]:
        """Return the iterations and the patience. A number of evaluations takes the place of both defaults."""
        default = math.inf if allowance.fixed else usual
        iterations = default if self.iterations is None else self.iterations
        if self.patience is None:
            return iterations, math.inf if allowance.fixed else max(1, iterations // 10)
        return iterations, self.patience or math.inf


@kernel
def _fingerprint(bits: WordTable) -> int:
    """Hash a population, whatever the order of its releases."""
    total = ONE
    for row in range(len(bits)):
        total += row_hash(bits, row)
    return int(total)
