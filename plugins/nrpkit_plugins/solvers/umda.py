from dataclasses import dataclass

from nrpkit.plugin import Context, Graph, Initialiser, Model, Outcome, Replacement, Sampler, option
from nrpkit_plugins.algorithms.evolution.allowance import Allowance
from nrpkit_plugins.algorithms.evolution.sizes import LARGEST_POPULATION, even_odds


@dataclass
class Umda:
    """The univariate marginal distribution algorithm (Mühlenbein and Paaß 1996), with an archive of its front.

    Each generation is drawn from the frequencies among the best of the one before. The model knows no links:
    the sampler only skips what would break one.

    Attributes:
        selected: The share of a generation that is learnt from.
    """

    init: Initialiser = option("random")
    sampler: Sampler = option("pls")
    selection: Replacement = option("layers")
    population: int = option(100, low=1, high=LARGEST_POPULATION)
    selected: float = option(0.5, low=0, high=1)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        allowance = Allowance(graph, context)
        generation = allowance.draw(self.init.initialise, even_odds(graph), allowance.batch(self.population))
        front = generation.non_dominated()
        context.record(front)

        # The usual margins keep a frequency from sticking at 0 or 1.
        margin = 1 / max(2, len(graph))
        parents = max(1, round(self.selected * self.population))
        iteration = 0
        while allowance.lasts():
            best = self.selection.replace(generation[:0], generation, parents)
            chances = best.selected.mean(axis=0, keepdims=True).clip(margin, 1 - margin)
            generation = allowance.draw(self.sampler.sample, Model(chances, chances), allowance.batch(self.population))
            front = (front + generation).non_dominated()
            iteration += 1
            context.record(front)
        return Outcome(front, counts=allowance.counts(iteration, self.population))
