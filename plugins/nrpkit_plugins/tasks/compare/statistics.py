"""The paper's tests. Samples that cannot be told apart give p = 1, never NaN."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import stats

from nrpkit.toolkit import FloatTable

Sample = Sequence[float]
Pairs = dict[tuple[int, int], float]


def a12(first: Sample, second: Sample) -> float:
    """Return the chance that a value of `first` exceeds one of `second`, ties counting half (Vargha and Delaney)."""
    return float(np.sign(np.subtract.outer(first, second)).mean() / 2 + 0.5)


def rank_sum(first: Sample, second: Sample) -> float:
    """Wilcoxon's two-sided rank-sum test."""
    return 1.0 if len({*first, *second}) == 1 else float(stats.mannwhitneyu(first, second).pvalue)


def kruskal_wallis(samples: Sequence[Sample]) -> float:
    return 1.0 if len(set().union(*samples)) == 1 else float(stats.kruskal(*samples).pvalue)


def conover_iman(samples: Sequence[Sample]) -> Pairs:
    """Return the unadjusted p of each pair."""
    pairs = list(combinations(range(len(samples)), 2))
    # The test divides by the spread within the samples. With none, it would call any difference certain.
    if all(len(set(sample)) == 1 for sample in samples):
        return {(first, second): rank_sum(samples[first], samples[second]) for first, second in pairs}
    from scikit_posthocs import posthoc_conover

    table = posthoc_conover([list(sample) for sample in samples]).to_numpy()
    return {pair: float(table[pair]) for pair in pairs}


def signed_rank(first: Sample, second: Sample) -> float:
    """Wilcoxon's two-sided signed-rank test, exact even with ties. Zero differences are dropped."""
    differences = _rounded(np.subtract(first, second))
    differences = differences[differences != 0]
    if not len(differences):
        return 1.0
    if len(set(np.abs(differences))) == len(differences):
        return float(stats.wilcoxon(differences, method="exact").pvalue)

    # SciPy's exact distribution assumes no ties. Doubled, mid-ranks are whole, and their sums can be counted.
    ranks = np.rint(2 * stats.rankdata(np.abs(differences))).astype(int)
    chances = np.zeros(ranks.sum() + 1)
    chances[0] = 1
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    smaller = min(ranks[differences > 0].sum(), ranks[differences < 0].sum())
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))


def aligned_ranks(table: FloatTable) -> tuple[float, Pairs]:
    """Friedman's aligned ranks test on a row per case, and its unadjusted post-hoc tests (García et al. 2010)."""
    cases, contenders = table.shape
    cells = cases * contenders
    aligned = _rounded(table - table.mean(axis=1, keepdims=True))
    ranks = stats.rankdata(aligned).reshape(table.shape)

    between = (ranks.sum(axis=0) ** 2).sum() - contenders * cases**2 * (cells + 1) ** 2 / 4
    within = cells * (cells + 1) * (2 * cells + 1) / 6 - (ranks.sum(axis=1) ** 2).sum() / contenders
    statistic = (contenders - 1) * between / within
    overall = float(stats.chi2.sf(statistic, contenders - 1))

    means = ranks.mean(axis=0)
    error = np.sqrt(contenders * (cells + 1) / 6)
    pairs = {
        (a, b): float(2 * stats.norm.sf(abs(means[a] - means[b]) / error))
        for a, b in combinations(range(contenders), 2)
    }
    return overall, pairs


def holm(p_values: Sample) -> list[float]:
    count = len(p_values)
    return _step_down(p_values, np.sort(p_values) * np.arange(count, 0, -1))


def finner(p_values: Sample) -> list[float]:
    count = len(p_values)
    with np.errstate(divide="ignore"):
        # This is 1 - (1 - p) ** (count / rank), in a form that keeps the digits of a tiny p.
        adjusted = -np.expm1(np.log1p(-np.sort(p_values)) * count / np.arange(1, count + 1))
    return _step_down(p_values, adjusted)


def _step_down(p_values: Sample, adjusted: np.ndarray) -> list[float]:
    """Make the adjusted values of the sorted p-values rise up to at most 1, and return them in the original order."""
    rising = np.maximum.accumulate(adjusted).clip(max=1)
    ranks = np.argsort(np.argsort(p_values))
    return rising[ranks].tolist()


def _rounded(values: np.ndarray) -> np.ndarray:
    """Remove the noise of subtraction, which would break true ties."""
    return np.round(values, 12)
