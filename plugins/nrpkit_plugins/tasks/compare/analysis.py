"""The paper's analysis: summaries, tests within each case, and tests across the cases."""

from collections.abc import Iterator, Sequence

import numpy as np

from nrpkit_plugins.tasks.compare import statistics
from nrpkit_plugins.tasks.compare.runs import Study
from nrpkit_plugins.tasks.compare.tables import Cell, Table

_STABLE = 0.05
_PAIR = ["test", "first", "second", "p", "adjusted p", "significant"]


def analyse(study: Study, metrics: Sequence[str], alpha: float) -> list[Table]:
    described = dict.fromkeys([*metrics, "evaluations", "solve_seconds"])
    return [
        Table(
            "summary",
            "Summary (stable: the coefficient of variation is at most 5 %)",
            ["metric", "case", "contender", "runs", "min", "q1", "median", "q3", "max", "mean", "sd", "cv", "stable"],
            [row for metric in described for row in _summary(study, metric)],
        ),
        Table(
            "within",
            "Within each case (adjusted by Holm; A12 is the chance that the first has the larger value)",
            ["metric", "case", *_PAIR, "A12"],
            [row for metric in metrics for row in _within(study, metric, alpha)],
        ),
        Table(
            "across",
            "Across cases, on mean shares of the reference (adjusted by Finner)",
            ["metric", "cases", *_PAIR, "first mean", "second mean"],
            [row for metric in metrics for row in _across(study, metric, alpha)],
        ),
    ]


def _summary(study: Study, metric: str) -> Iterator[list[Cell]]:
    for case in study.cells:
        for who, sample in study.samples(case, metric).items():
            mean = float(np.mean(sample))
            sd = float(np.std(sample, ddof=1)) if len(sample) > 1 else None
            cv = sd / abs(mean) if sd and mean else None
            if sd == 0:
                cv = 0.0
            five = np.quantile(sample, [0, 0.25, 0.5, 0.75, 1]).tolist()
            yield [metric, case, who, len(sample), *five, mean, sd, cv, None if cv is None else cv <= _STABLE]


def _within(study: Study, metric: str, alpha: float) -> Iterator[list[Cell]]:
    cases = {case: study.samples(case, metric) for case in study.cells}
    # A case with two contenders has one test, so Holm's correction runs over all such cases.
    duels = {case: statistics.rank_sum(*samples.values()) for case, samples in cases.items() if len(samples) == 2}
    adjusted = dict(zip(duels, statistics.holm(list(duels.values())), strict=True))
    for case, by_contender in cases.items():
        names, samples = list(by_contender), list(by_contender.values())
        if case in duels:
            p_values = [duels[case], adjusted[case], adjusted[case] < alpha]
            yield [metric, case, "Wilcoxon rank-sum", *names, *p_values, statistics.a12(*samples)]
        elif len(samples) > 2:
            overall, pairs = statistics.kruskal_wallis(samples), statistics.conover_iman(samples)
            yield [metric, case, "Kruskal-Wallis", "all", None, overall, None, overall < alpha, None]
            for ((a, b), p), holm in zip(pairs.items(), statistics.holm(list(pairs.values())), strict=True):
                effect = statistics.a12(samples[a], samples[b])
                yield [metric, case, "Conover-Iman", names[a], names[b], p, holm, max(overall, holm) < alpha, effect]


def _across(study: Study, metric: str, alpha: float) -> Iterator[list[Cell]]:
    shares = [row for case in study.cells if len(row := _shares(study, case, metric)) > 1]
    # With missing cells, each set of contenders that met is tested on the cases in which all of it ran.
    fields = {frozenset(row) for row in shares}
    fields |= {first & second for first in fields for second in fields}
    for names in sorted((sorted(field) for field in fields if len(field) > 1), key=lambda names: (-len(names), names)):
        table = np.array([[row[who] for who in names] for row in shares if set(names) <= set(row)])
        means = table.mean(axis=0).tolist()
        if len(table) < 2:
            continue
        if len(names) == 2:
            p = statistics.signed_rank(*table.T)
            yield [metric, len(table), "Wilcoxon signed-rank", *names, p, None, p < alpha, *means]
            continue
        overall, pairs = statistics.aligned_ranks(table)
        yield [metric, len(table), "Friedman aligned ranks", "all", None, overall, None, overall < alpha, None, None]
        for ((a, b), p), finner in zip(pairs.items(), statistics.finner(list(pairs.values())), strict=True):
            p_values = [p, finner, max(overall, finner) < alpha]
            yield [metric, len(table), "aligned post-hoc", names[a], names[b], *p_values, means[a], means[b]]


def _shares(study: Study, case: str, metric: str) -> dict[str, float]:
    """Return each contender's mean as a share of the reference, or of the largest mean where there is none."""
    samples, ratios = study.samples(case, metric), study.samples(case, f"{metric}_ratio")
    if {who: len(sample) for who, sample in samples.items()} == {who: len(sample) for who, sample in ratios.items()}:
        return study.means(case, f"{metric}_ratio")
    means = study.means(case, metric)
    largest = max(map(abs, means.values()), default=0) or 1
    return {who: mean / largest for who, mean in means.items()}
