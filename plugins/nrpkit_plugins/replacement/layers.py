from nrpkit.plugin import Population
from nrpkit_plugins.algorithms.evolution.ranking import survivors
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Layers(Compiled):
    """Fills the population with non-dominated layers, the last by satisfaction, as the paper does."""

    def replace(self, population: Population, sample: Population, size: int) -> Population:
        return survivors(population, sample, size, archive=False)
