"""How many releases some work will take, going by the past ones. docs/odds.md has the model and its back-test."""

from collections.abc import Iterable, Mapping
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit import NrpkitError
from nrpkit.toolkit import Floats, FloatTable, quoted

DRAWS = 4000
# A history shorter than this widens the range by much.
SHORT = 6
# The weight of a release, as a share of the weight of the next one.
_MEMORY = 0.75
# After a slump, the level is taken to return to the plain mean of so many releases.
_LATEST = 10
# The scatter is learnt from so many releases.
_RECENT = 12
# It is blended with the scatter that is usual among teams, which weighs as much as so many releases.
_USUAL_VARIANCE = 0.2
_USUAL_WEIGHT = 20


class Constants(NamedTuple):
    """They shape the logarithm of the time.

    Attributes:
        scatter: The factor on the variance that independent releases would give.
        drift: How far the pace wanders over four releases.
        skew: Delays are this many times wider, and gains this many times narrower.
        shift: Where the median lies.
    """

    scatter: float = 1.3
    drift: float = 0.1
    skew: float = 1.3
    shift: float = -0.04


class PaceModel:
    """A team's `level` of finished work in a release, and how far the mean of the releases to come may be from it."""

    def __init__(self, past: Iterable[float], constants: Constants = Constants()) -> None:  # noqa: B008
        self._constants = constants
        amounts = _amounts(past)
        weights = _MEMORY ** np.arange(len(amounts))[::-1]
        weighted_mean = weights @ amounts / weights.sum()
        self.level = float(max(weighted_mean, amounts[-_LATEST:].mean()))
        # The level is known as well as it would be from so many releases of equal weight.
        self._known = weights.sum() ** 2 / (weights @ weights)

        recent = amounts[-_RECENT:]
        squared_deviations = ((recent / (recent.mean() or 1) - 1) ** 2).sum()
        self._variance = (squared_deviations + _USUAL_WEIGHT * _USUAL_VARIANCE) / (len(recent) - 1 + _USUAL_WEIGHT)
        self._own_variance = (squared_deviations + _USUAL_VARIANCE) / len(recent)

    def releases(self, work: Floats, luck: Floats) -> FloatTable:
        """Return the releases that each amount of work takes with each of the draws of `luck`."""
        expected = np.asarray(work, float)[:, None] / self.level
        skew = np.where(luck > 0, self._constants.skew, 1 / self._constants.skew)
        return expected * np.exp(self._constants.shift + self._spread(expected.clip(1)) * luck * skew)

    def share_that_holds(self, chance: float) -> float:
        """Return the share of the usual amount that one release reaches with a chance."""
        # For a single release, the team's own scatter is what counts, and the usual one weighs as one more.
        spread = np.sqrt(np.log1p(self._own_variance * (1 + 1 / self._known)))
        return float(np.exp(-spread * NormalDist().inv_cdf(chance)))

    def _spread(self, releases: FloatTable) -> FloatTable:
        """Add up the releases' own scatter, the doubt about the level, and the drift."""
        scatter = self._constants.scatter * np.log1p(self._variance * (1 / releases + 1 / self._known))
        return np.sqrt(scatter + self._constants.drift**2 * (releases.clip(max=60) / 4) ** 0.4)


def draw_luck(rng: Generator, count: int = DRAWS) -> Floats:
    """Each draw comes with its opposite, so that the median is exact."""
    half = rng.standard_t(8, count // 2)
    return np.concatenate((half, -half))


def forecast(past: Iterable[float], work: float, seed: int) -> Floats:
    (amount,) = _numbers([work], f"work is the amount still to do, from 0 up, unlike {quoted(work)}.")
    return PaceModel(past).releases(np.array([amount]), draw_luck(np.random.default_rng(seed)))[0]


def _amounts(past: Iterable[float]) -> Floats:
    amounts = _numbers(past, "past must list the amount finished in each release, as numbers from 0 up.")
    if not amounts[-100:].any():
        raise NrpkitError("A forecast needs a past release in which something was finished.")
    return amounts


def _numbers(given: Iterable[float], refusal: str) -> Floats:
    try:
        numbers = np.array(list(given), float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.array([np.nan])
    if isinstance(given, str | Mapping) or numbers.ndim != 1 or not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise NrpkitError(refusal)
    return numbers
