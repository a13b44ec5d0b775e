from dataclasses import dataclass

from nrpkit.plugin import Context, Graph, Initialiser, Outcome, Population, option
from nrpkit_plugins.algorithms.evolution.allowance import Allowance
from nrpkit_plugins.algorithms.evolution.sizes import LARGEST_POPULATION, even_odds


@dataclass
class Random:
    """Random search, the sanity check of Zhang, Harman and Mansouri (2007): keeps the front of all that it draws."""

    init: Initialiser = option("random")
    population: int = option(100, low=1, high=LARGEST_POPULATION)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        allowance = Allowance(graph, context)
        found: list[Population] = []
        iteration = -1
        while iteration < 0 or allowance.lasts():
            found.append(allowance.draw(self.init.initialise, even_odds(graph), allowance.batch(self.population)))
            found = [Population.join(found).non_dominated()]
            iteration += 1
            context.record(found[0])
        return Outcome(found[0], counts=allowance.counts(iteration, self.population))
