"""How many releases some work will take, going by the past ones. docs/odds.md has the model and its back-test."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from nrpkit import NrpkitError
from nrpkit.toolkit import Floats, FloatTable, quoted

DRAWS = 4000
# A history shorter than this widens the range by much.
SHORT = 6
# The spread is learnt from so many releases, and from a usual one that weighs as much as some more.
_RECENT, _USUAL_VARIANCE, _USUAL_WEIGHT = 12, 0.2, 3


class Constants(NamedTuple):
    """`memory` is the weight of a release beside the next. `drift` is how far the pace wanders over four releases."""

    memory: float = 0.7
    drift: float = 0.2
    delay: float = 0.0


class Pace:
    """A team's pace: its `level`, and how far the mean of the releases to come may be from that."""

    def __init__(self, past: Iterable[float], constants: Constants = Constants()) -> None:  # noqa: B008
        amounts = _amounts(past)
        weights = constants.memory ** np.arange(len(amounts))[::-1]
        self.level, self._constants = float(weights @ amounts / weights.sum()), constants
        self._known = weights.sum() ** 2 / (weights @ weights)
        recent = amounts[-_RECENT:]
        seen = ((recent / (recent.mean() or 1) - 1) ** 2).sum()
        self._variance = (seen + _USUAL_WEIGHT * _USUAL_VARIANCE) / (len(recent) - 1 + _USUAL_WEIGHT)

    def releases(self, work: Floats, luck: Floats) -> FloatTable:
        """Return the releases that each amount of work takes with each of the draws of `luck`."""
        expected = np.asarray(work, float)[:, None] / self.level
        return expected * np.exp(self._constants.delay + self._spread(expected.clip(1)) * luck)

    def share_that_holds(self, chance: float) -> float:
        """Return the share of the usual amount that one release reaches with a chance."""
        luck = np.quantile(draw_luck(np.random.default_rng(0)), chance)
        return 1.0 if chance == 0.5 else float(np.exp(-self._spread(np.ones(1))[0] * luck))

    def _spread(self, releases: FloatTable) -> FloatTable:
        """Add up the releases' own scatter, the doubt about the level, and the drift."""
        scatter = np.log1p(self._variance * (1 / releases + 1 / self._known))
        return np.sqrt(scatter + self._constants.drift**2 * (releases.clip(max=60) / 4) ** 0.4)


def draw_luck(rng: Generator, count: int = DRAWS) -> Floats:
    """Each draw comes with its opposite, so that the median is exact."""
    half = rng.standard_t(8, count // 2)
    return np.concatenate((half, -half))


def forecast(past: Iterable[float], work: float, seed: int) -> Floats:
    (amount,) = _numbers([work], "work is the amount still to do")
    return Pace(past).releases(np.array([amount]), draw_luck(np.random.default_rng(seed)))[0]


def _amounts(past: Iterable[float]) -> Floats:
    amounts = _numbers(past, "past has the amount finished in each release")
    if not amounts[-100:].any():
        raise NrpkitError("A forecast needs a past release in which something was finished.")
    return amounts


def _numbers(given: Iterable[float], meaning: str) -> Floats:
    try:
        numbers = np.array(list(given), float)
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if numbers.ndim != 1 or not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise NrpkitError(f"{meaning}, as numbers from 0 up, unlike {quoted(given)}.")
    return numbers
