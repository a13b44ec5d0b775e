"""The tests against the paper's figures, and against their textbook definitions written out."""

import itertools
import math
from statistics import NormalDist

import numpy as np
import pytest
from scipy.stats import chi2, t
from statsmodels.stats.multitest import multipletests

from nrpkit_plugins.tasks.compare import statistics
from paper_results import COINCIDENT_SHARES

SEEDS = pytest.mark.parametrize("seed", range(10))


def ranks(values):
    return [sum(other < one for other in values) + (sum(other == one for other in values) + 1) / 2 for one in values]


def test_the_papers_two_reproducible_p_values():
    assert statistics.aligned_ranks(np.array(COINCIDENT_SHARES[:3]))[0] == pytest.approx(0.08877, abs=5e-6)
    assert statistics.signed_rank(*np.array([row[:2] for row in COINCIDENT_SHARES]).T) == pytest.approx(
        0.1641, abs=5e-5
    )


@SEEDS
def test_signed_rank_counts_every_choice_of_signs(seed):
    first, second = np.random.default_rng(seed).integers([6, 1000][seed % 2], size=(2, 11))
    differences = [one for one in first - second if one]
    ranked = ranks(list(map(abs, differences)))
    observed = abs(np.sign(differences) @ ranked)
    extreme = [abs(np.dot(signs, ranked)) >= observed for signs in itertools.product([-1, 1], repeat=len(ranked))]
    assert statistics.signed_rank(first / 10, second / 10) == pytest.approx(np.mean(extreme))


@SEEDS
def test_rank_sum_and_a12_count_every_split(seed):
    first, second = np.split(np.random.default_rng(seed).permutation(11), [5])
    observed = sum(ranks([*first, *second])[:5])
    extreme = [abs(sum(chosen) - 30) >= abs(observed - 30) for chosen in itertools.combinations(range(1, 12), 5)]
    assert statistics.rank_sum(first, second) == pytest.approx(np.mean(extreme))
    assert statistics.a12(first // 3, second // 3) == pytest.approx(
        (sum(ranks([*first // 3, *second // 3])[:5]) / 5 - 3) / 6
    )


@SEEDS
def test_kruskal_wallis_and_conover_iman_with_ties(seed):
    rng = np.random.default_rng(seed)
    samples = [rng.integers(shift, 8, size).tolist() for shift, size in ((0, 7), (1, 9), (3, 5))]
    pooled = ranks([value for sample in samples for value in sample])
    groups = np.split(np.array(pooled), [7, 16])
    variance = np.var(pooled, ddof=1)
    h = sum(len(group) * (group.mean() - 11) ** 2 for group in groups) / variance
    assert statistics.kruskal_wallis(samples) == pytest.approx(chi2.sf(h, 2))
    for (a, b), p in statistics.conover_iman(samples).items():
        error = math.sqrt(variance * (20 - h) / 18 * (1 / len(groups[a]) + 1 / len(groups[b])))
        assert p == pytest.approx(2 * t.sf(abs(groups[a].mean() - groups[b].mean()) / error, 18))


@SEEDS
def test_aligned_ranks_in_the_form_of_hodges_and_lehmann(seed):
    table = np.random.default_rng(seed).random((6, 4))
    ranked = np.reshape(ranks((table - table.mean(axis=1, keepdims=True)).ravel()), (6, 4))
    statistic = (
        3 * ((ranked.sum(axis=0) - 6 * 12.5) ** 2).sum() / ((ranked - ranked.mean(axis=1, keepdims=True)) ** 2).sum()
    )
    overall, pairs = statistics.aligned_ranks(table)
    assert overall == pytest.approx(chi2.sf(statistic, 3))
    z = abs(ranked[:, 0].mean() - ranked[:, 3].mean()) / math.sqrt(2 * np.var(range(24), ddof=1) / 6)
    assert pairs[0, 3] == pytest.approx(2 * NormalDist().cdf(-z))


@SEEDS
def test_the_corrections(seed):
    p_values = np.random.default_rng(seed).choice([0.001, 0.01, 0.02, 0.3, 0.7, 1], 6).tolist()
    assert statistics.holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])
    steps = [(p, 1 - (1 - p) ** (6 / place)) for place, p in enumerate(sorted(p_values), 1)]
    assert statistics.finner(p_values) == pytest.approx([max(step for q, step in steps if q <= p) for p in p_values])


def test_constant_samples_get_a_sensible_answer():
    same, other = [5.0] * 10, [7.0] * 10
    assert (
        statistics.rank_sum(same, same)
        == statistics.kruskal_wallis([same] * 3)
        == statistics.signed_rank(same, same)
        == 1
    )
    assert statistics.aligned_ranks(np.ones((3, 3)))[0] == 1
    pairs = statistics.conover_iman([same, same, other])
    assert pairs[0, 1] == 1
    assert 0 < pairs[0, 2] < 0.001
    assert set(statistics.conover_iman([[1.0], [2.0], [3.0]]).values()) == {1}
