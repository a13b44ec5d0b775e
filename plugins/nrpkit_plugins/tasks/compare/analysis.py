"""The paper's analysis: summaries, tests within each case, and tests across the cases."""

from collections.abc import Iterator, Sequence

import numpy as np

from nrpkit_plugins.tasks.compare import statistics
from nrpkit_plugins.tasks.compare.runs import Study
from nrpkit_plugins.tasks.compare.tables import Cell, Table

# The largest coefficient of variation that is called stable.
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
            stable = None if cv is None else cv <= _STABLE
            quartiles = np.quantile(sample, [0, 0.25, 0.5, 0.75, 1]).tolist()
            yield [metric, case, who, len(sample), *quartiles, mean, sd, cv, stable]


def _within(study: Study, metric: str, alpha: float) -> Iterator[list[Cell]]:
    cases = {case: study.samples(case, metric) for case in study.cells}
    # A case with two contenders has one test, so Holm's correction runs over all such cases.
    p_of_two = {case: statistics.rank_sum(*samples.values()) for case, samples in cases.items() if len(samples) == 2}
    adjusted = dict(zip(p_of_two, statistics.holm(list(p_of_two.values())), strict=True))

    for case, by_contender in cases.items():
        names = list(by_contender)
        samples = list(by_contender.values())
        if case in p_of_two:
            p_values = [p_of_two[case], adjusted[case], adjusted[case] < alpha]
            yield [metric, case, "Wilcoxon rank-sum", *names, *p_values, statistics.a12(*samples)]
        elif len(samples) > 2:
            overall = statistics.kruskal_wallis(samples)
            yield [metric, case, "Kruskal-Wallis", "all", None, overall, None, overall < alpha, None]
            pairs = statistics.conover_iman(samples)
            for ((a, b), p), holm in zip(pairs.items(), statistics.holm(list(pairs.values())), strict=True):
                effect = statistics.a12(samples[a], samples[b])
                yield [metric, case, "Conover-Iman", names[a], names[b], p, holm, max(overall, holm) < alpha, effect]


def _across(study: Study, metric: str, alpha: float) -> Iterator[list[Cell]]:
    shares = [_shares(study, case, metric) for case in study.cells]
    shares = [row for row in shares if len(row) > 1]
    # With missing cells, each set of contenders that met is tested on the cases in which all of it ran.
    for names in _sets_that_met(shares):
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


def _sets_that_met(cases: Sequence[dict[str, float]]) -> list[list[str]]:
    """Return the contenders of each case, and those that any two cases have in common. Larger sets come first."""
    sets = {frozenset(case) for case in cases}
    sets |= {first & second for first in sets for second in sets}
    listed = [sorted(names) for names in sets if len(names) > 1]
    return sorted(listed, key=lambda names: (-len(names), names))


def _shares(study: Study, case: str, metric: str) -> dict[str, float]:
    """Return each contender's mean as a share of the reference, or of the largest mean where there is none."""

    def runs_with(figure: str) -> dict[str, int]:
        return {who: len(sample) for who, sample in study.samples(case, figure).items()}

    ratio = f"{metric}_ratio"
    if runs_with(ratio) == runs_with(metric):
        return study.means(case, ratio)
    means = study.means(case, metric)
    largest = max(map(abs, means.values()), default=0) or 1
    return {who: mean / largest for who, mean in means.items()}
