import math
from dataclasses import dataclass
from pathlib import Path

from nrpkit import Instance, Result
from nrpkit.plugin import option
from nrpkit.toolkit import decimal, inert
from nrpkit_plugins.planning.advice.entry import entry_budgets, wider_front
from nrpkit_plugins.planning.advice.why import Changes, Prices
from nrpkit_plugins.showing.tables import write_for_spreadsheets

_MOST_IDS = 100


@dataclass
class Why:
    """why.csv: for each requirement, the price of forcing it the other way than in the front's best release.

    Attributes:
        seconds: The time for all the prices. Those that it leaves open are marked as not proven.
    """

    seconds: float = option(30.0, low=0)

    def report(self, instance: Instance, result: Result, folder: Path) -> Path:
        prices = Prices(instance, result, len(result.front) - 1, result.effort_limit)
        prices.search(self.seconds)
        whys = prices.of_requirements(_MOST_IDS)

        wider = wider_front(instance, result, self.seconds / 3)
        least_budgets = entry_budgets(wider)
        next_budgets = entry_budgets(wider, result.effort_limit)

        chosen = set(result.best.requirements)
        rows = [
            {
                "id": inert(id_),
                "name": inert(instance.names[at]),
                "included": str(id_ in chosen).lower(),
                "price": "" if why.price is None else decimal(why.price),
                "proven": str(why.proven).lower(),
                "note": why.note,
                "brings_along": _listed(instance, why.brings),
                "pushes_out": _listed(instance, why.pushes),
                "least_budget": _budget(least_budgets[at]),
                "next_budget": "" if id_ in chosen else _budget(next_budgets[at]),
            }
            for at, (id_, why) in enumerate(zip(instance.ids, whys, strict=True))
        ]
        header = list(rows[0])
        return write_for_spreadsheets(folder / "why.csv", [header, *(list(row.values()) for row in rows)])


def _listed(instance: Instance, changes: Changes) -> str:
    ids = [inert(instance.ids[position]) for position in changes.first]
    return ";".join([*ids, "…"] if changes.total > len(ids) else ids)


def _budget(effort: float) -> str:
    return "" if math.isnan(effort) else decimal(effort)
