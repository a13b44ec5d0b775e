"""One metric at a glance, as papers print it: a row per case and a column per contender."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nrpkit_plugins.tasks.compare.runs import Study
from nrpkit_plugins.tasks.compare.tables import Cell, Table, escaped, tabular

# More contenders than this do not fit across a page, and go into a further table.
_ACROSS = 7


class Entry(NamedTuple):
    """`worse` tells that the contender differs significantly from the best of its case."""

    mean: str
    sd: str
    best: bool
    worse: bool


class Overview:
    def __init__(self, study: Study, metric: str, lower_is_better: bool, tables: Sequence[Table]) -> None:
        self.metric = metric
        self.direction = "lower" if lower_is_better else "higher"
        samples = {case: sample for case in study.cells if (sample := study.samples(case, metric))}
        self.contenders = sorted({who for sample in samples.values() for who in sample})

        means = {case: study.means(case, metric) for case in samples}
        digits = _decimals([mean for row in means.values() for mean in row.values()])
        differing = _significant_pairs(tables, metric)
        best_of = min if lower_is_better else max

        self.rows: dict[str, dict[str, Entry]] = {}
        for case, row in means.items():
            best = best_of(row, key=row.__getitem__)
            self.rows[case] = {
                who: Entry(
                    mean=f"{mean:,.{digits}f}",
                    sd=f"{np.std(samples[case][who], ddof=1):,.{digits}f}" if len(samples[case][who]) > 1 else "",
                    best=math.isclose(mean, row[best], rel_tol=1e-12),
                    worse=(case, frozenset((who, best))) in differing,
                )
                for who, mean in row.items()
            }

    def latex(self, alpha: float) -> str:
        """Return a `table` that needs no package."""
        label = re.sub(r"[^A-Za-z0-9]+", "-", self.metric)
        lines = [
            r"\begin{table}",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption{{Mean {escaped(self.metric.replace('_', ' '))} ({self.direction} is better), with the standard "
            rf"deviation in brackets. The best is in bold, and $\dagger$ marks a significant difference from it "
            rf"($\alpha = {alpha:g}$, adjusted by Holm).}}",
            rf"\label{{tab:{label}}}",
        ]
        for first in range(0, len(self.contenders), _ACROSS):
            lines.append(self._tabular(self.contenders[first : first + _ACROSS]))
        return "\n".join([*lines, r"\end{table}", ""])

    def _tabular(self, names: Sequence[str]) -> str:
        heads = [r"\shortstack[r]{" + r"\\{}".join(map(escaped, who.split())) + "}" for who in names]
        rows = []
        for case, row in self.rows.items():
            entries = [row.get(who) for who in names]
            rows.append([escaped(case), *map(_mean, entries)])
            sds = [rf"{{\scriptsize ({entry.sd})}}" if entry and entry.sd else "" for entry in entries]
            if any(sds):
                rows.append(["", *sds])
        return "\n".join(tabular("l" + "r" * len(names), ["Case", *heads], rows)) + r"\par\medskip"


def _significant_pairs(tables: Sequence[Table], metric: str) -> set[tuple[Cell, frozenset[Cell]]]:
    """Return each case with two contenders that differ significantly in it."""
    tests = [
        dict(zip(table.header, row, strict=True)) for table in tables if table.name == "within" for row in table.rows
    ]
    return {
        (test["case"], frozenset((test["first"], test["second"])))
        for test in tests
        if test["metric"] == metric and test["significant"]
    }


def _mean(entry: Entry | None) -> str:
    if entry is None:
        return "--"
    mean = rf"\textbf{{{entry.mean}}}" if entry.best else entry.mean
    return mean + r"\rlap{$^\dagger$}" if entry.worse else mean


def _decimals(means: Sequence[float]) -> int:
    """Return the decimals that give the smallest mean three digits, and the largest no more than seven."""
    sizes = [math.floor(math.log10(abs(mean))) for mean in means if mean] or [0]
    return max(0, min(2 - min(sizes), 6 - max(sizes), 4))
