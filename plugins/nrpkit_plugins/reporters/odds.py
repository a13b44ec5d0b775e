from pathlib import Path

import numpy as np

from nrpkit import Instance, Result
from nrpkit.toolkit import decimal
from nrpkit_plugins.planning.advice.odds import odds_of, simulation
from nrpkit_plugins.showing.tables import write_for_spreadsheets


class Odds:
    """odds.csv: each release's chance of fitting the limit, and the range of effort that holds 80 % of its outcomes."""

    def report(self, instance: Instance, result: Result, folder: Path) -> Path:
        front = result.front
        totals = simulation(instance, result.seed).totals(front, np.arange(len(front)))

        rows = [["effort", "satisfaction", "chance", "low", "high"]]
        for point, outcomes in zip(front.points.tolist(), totals, strict=True):
            rows.append([decimal(figure) for figure in (*point, *odds_of(outcomes, result.effort_limit))])
        return write_for_spreadsheets(folder / "odds.csv", rows)
