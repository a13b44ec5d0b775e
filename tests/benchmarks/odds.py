"""A back-test of the odds on public records of estimates against actuals."""

import numpy as np

from benchmarks import header, public, row
from nrpkit_plugins.planning.advice.spread import Spread, learn

CLAIMS = np.array([0.5, 0.8, 0.9])
RUNS = (10, 20, 50)


def ranks(spread, records, length):
    """Return where each run's actual effort fell among its simulated ones, from 0 to 1."""
    rng, runs = np.random.default_rng(0), records[: len(records) // length * length].reshape(-1, length, 2)
    return np.array([(spread.draw(run[:, 0], 1000, rng).sum(axis=0) < run[:, 1].sum()).mean() for run in runs])


def held(spread, records, length):
    found = ranks(spread, records, length)[:, None]
    middle, below = (100 * test.mean(axis=0) for test in (abs(found - 0.5) <= CLAIMS / 2, found <= CLAIMS))
    return [
        " ".join(
            f"{share:.0f}{'!' * bool(abs(share - 100 * claim) > 7)}"
            for share, claim in zip(shares, CLAIMS, strict=True)
        )
        for shares in (middle, below)
    ]


def main():
    header("Record", "Learnt from", *(f"{length}: {kind}" for length in RUNS for kind in ("range", "ceiling")))
    for name in ("sip", "cesaw"):
        records = np.loadtxt(public(f"estimates/{name}.csv"), delimiter=",", skiprows=1, usecols=(1, 2))
        early, late = np.array_split(records, 2)
        odd = np.arange(len(records)) // 100 % 2 == 1
        trials = {
            "the first half": (learn(early), late),
            "the second half": (learn(late), early),
            "every other hundred": (learn(records[~odd]), records[odd]),
            "nothing (the default)": (Spread(), records),
        }
        for source, (spread, tested) in trials.items():
            row(name, source, *(cell for length in RUNS for cell in held(spread, tested, length)))


if __name__ == "__main__":
    main()
