from nrpkit.plugin import Population
from nrpkit_plugins.algorithms.evolution.ranking import survivors
from nrpkit_plugins.machine.compiled.readiness import Compiled


class Archive(Compiled):
    """Keeps one release per point and every non-dominated point; further layers fill what room is left."""

    def replace(self, population: Population, sample: Population, size: int) -> Population:
        # The newer of two releases at one point wins, so the search drifts across ties.
        return survivors(sample, population, size, archive=True)
