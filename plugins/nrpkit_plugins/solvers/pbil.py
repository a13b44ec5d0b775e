from dataclasses import dataclass

from nrpkit.plugin import Context, Graph, Model, Outcome, Population, Sampler, option
from nrpkit_plugins.algorithms.evolution.allowance import Allowance
from nrpkit_plugins.algorithms.evolution.sizes import LARGEST_POPULATION, even_odds


@dataclass
class Pbil:
    """Population-based incremental learning (Baluja 1994), with an archive of its front.

    One vector of chances moves towards a release drawn from each generation's non-dominated ones.

    Attributes:
        rate: How far the vector moves.
        mutation: The chance that one of its entries is then pushed towards a random 0 or 1.
        shift: How far that push goes.
    """

    sampler: Sampler = option("pls")
    population: int = option(100, low=1, high=LARGEST_POPULATION)
    rate: float = option(0.1, low=0, high=1)
    mutation: float = option(0.02, low=0, high=1)
    shift: float = option(0.05, low=0, high=1)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        allowance = Allowance(graph, context)
        rng = context.rng
        chances = even_odds(graph).conditional
        found: list[Population] = []
        iteration = -1
        while iteration < 0 or allowance.lasts():
            generation = allowance.draw(self.sampler.sample, Model(chances, chances), allowance.batch(self.population))
            best = generation.non_dominated()

            chances = chances + self.rate * (best.selected[rng.integers(len(best))] - chances)
            pushed = rng.random(len(graph)) < self.mutation
            chances = chances + self.shift * pushed * (rng.integers(2, size=len(graph)) - chances)

            found = [Population.join([*found, best]).non_dominated()]
            iteration += 1
            context.record(found[0])
        return Outcome(found[0], counts=allowance.counts(iteration, self.population))
