"""How often `nrpkit.forecast` holds on teams' records of sprints, beside the usual Monte Carlo forecast.

From the fifth sprint on, each is asked how long the work of the next three, and of the next six, will take.
"""

import csv
from itertools import product

import numpy as np

import nrpkit
from benchmarks import header, public, row
from nrpkit_plugins.planning.history.pace_model import Constants, PaceModel, draw_luck

TEAMS = ["aurora", "sip", "spring", "usergrid"]
# The constants are chosen on the two longest records.
CHOSEN_ON = ["sip", "spring"]
GRID = [
    Constants(*one) for one in product((1, 1.3, 1.6), (0.05, 0.1, 0.15, 0.2), (1, 1.15, 1.3, 1.5), (-0.08, -0.04, 0))
]
QUANTILES = np.array([0.1, 0.5, 0.85, 0.9])


def series():
    for team, unit in product(TEAMS, ("items", "points")):
        with public(f"velocity/{team}.csv").open() as file:
            amounts = np.trim_zeros(np.array([float(one[unit] or 0) for one in csv.DictReader(file)]), "f")
        if len(amounts):
            yield (team, unit), amounts


def questions(amounts, kept=None):
    """Yield the past, or only so much of it, with the work and the sprints that it took."""
    for known, ahead in product(range(5, len(amounts)), (3, 6)):
        past, work = amounts[:known][-(kept or known) :], amounts[known : known + ahead].sum()
        if known + ahead <= len(amounts) and work and past[-10:].any():
            yield past, work, ahead


def usual(past, work):
    """Draw from the last ten sprints until the work is done."""
    drawn, rows = np.random.default_rng(0).choice(past[-10:], (2000, 200)), np.arange(2000)
    whole = (drawn.cumsum(axis=1) < work).sum(axis=1).clip(max=199)
    last = drawn[rows, whole]
    return whole + ((work - drawn.cumsum(axis=1)[rows, whole] + last) / last.clip(1e-9)).clip(0, 1)


def scores(forecast, amounts, kept=None):
    """Return how often the 80 % range and the 85 % date held, in percent, and the mean pinball loss in sprints."""
    asked = list(questions(amounts, kept))
    misses = np.array([took - forecast(past, work) for past, work, took in asked])
    losses = np.maximum(QUANTILES * misses, (QUANTILES - 1) * misses)
    return 100 * ((misses[:, 0] >= 0) & (misses[:, 3] <= 0)).mean(), 100 * (misses[:, 2] <= 0).mean(), losses.mean()


def quantiles_of(draw):
    return lambda past, work: np.quantile(draw(past, work), QUANTILES)


def choose(records):
    """Return the constants with the least loss, at a hundredth of a sprint for each point that they miss by."""
    luck = np.quantile(draw_luck(np.random.default_rng(0)), QUANTILES)

    def loss(constants):
        figures = [
            scores(lambda past, work: PaceModel(past, constants).releases([work], luck)[0], one) for one in records
        ]
        inside, by_then, pinball = np.mean(figures, axis=0)
        return pinball + (abs(inside - 80) + abs(by_then - 85)) / 100

    return min(GRID, key=loss)


def show(label, figures):
    row(label, *(f"{one:.2f}" if at % 3 == 2 else f"{one:.0f}" for at, one in enumerate(figures)))


def main():
    records, rivals = dict(series()), [quantiles_of(nrpkit.forecast), quantiles_of(usual)]
    print(choose([amounts for (team, _), amounts in records.items() if team in CHOSEN_ON]))
    header("Series", "80 % range", "85 % date", "Loss", "Usual: range", "Date", "Loss")
    figures = {key: np.ravel([scores(one, amounts) for one in rivals]) for key, amounts in records.items()}
    for key, own in figures.items():
        show(", ".join(key), own)
    show("Mean", np.mean(list(figures.values()), axis=0))
    show("Mean of the other teams", np.mean([own for key, own in figures.items() if key[0] not in CHOSEN_ON], axis=0))
    short = [np.ravel([scores(one, amounts, 3) for one in rivals]) for amounts in records.values()]
    show("Mean with only three sprints known", np.mean(short, axis=0))


if __name__ == "__main__":
    main()
