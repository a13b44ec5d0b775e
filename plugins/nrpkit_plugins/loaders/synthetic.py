from dataclasses import dataclass

import numpy as np

from nrpkit import Bundle, Instance
from nrpkit.plugin import option
from nrpkit.toolkit import LIMITS, exact


@dataclass
class Synthetic:
    """A seeded random instance.

    Attributes:
        seed: The instance's own seed, apart from the solver's.
        requires: Implications per requirement, between random pairs and without cycles.
        together: Combinations per requirement.
        excludes: Exclusions per requirement.
        bundles: Bundles per requirement, each of two to five random requirements.
        step: Efforts are uniform multiples of this, up to 20.
    """

    size: int = option(200, low=1, high=LIMITS.requirements)
    seed: int = option(0, low=0)
    stakeholders: int = option(5, low=1, high=100)
    requires: float = option(0.5, low=0, high=10)
    together: float = option(0.02, low=0, high=1)
    excludes: float = option(0.03, low=0, high=10)
    bundles: float = option(0.0, low=0, high=1)
    step: float = option(1.0, low=1e-6, high=20)

    def load(self) -> Instance:
        rng = np.random.default_rng(self.seed)
        step = exact(self.step, "instance.step")
        ids = np.array([f"r{number + 1}" for number in range(self.size)])

        def links(density: float) -> list[list[str]]:
            ends = np.sort(rng.integers(self.size, size=(round(density * self.size), 2)))
            return ids[ends[ends[:, 0] != ends[:, 1]]].tolist()

        # The order of these draws must stay, or a seed would give another instance.
        efforts = [step * steps for steps in rng.integers(1, 20 // step + 1, self.size).tolist()]
        values = {f"s{who + 1}": rng.integers(1, 6, self.size).tolist() for who in range(self.stakeholders)}
        weights = {who: int(rng.integers(1, 6)) for who in values}

        requires: dict[str, list[str]] = {}
        for earlier, later in links(self.requires):
            requires.setdefault(later, []).append(earlier)
        together = links(self.together)
        excludes = links(self.excludes)

        bundles = []
        for _ in range(round(self.bundles * self.size)):
            members = rng.choice(ids, rng.integers(2, 6)).tolist()
            value = int(rng.integers(1, 6)) * sum(weights.values())
            bundles.append(Bundle(members, value))

        return Instance(
            efforts=efforts,
            values=values,
            weights=weights,
            requires=requires,
            together=together,
            excludes=excludes,
            bundles=bundles,
            name=f"synthetic-{self.size}-{self.seed}",
        )
