"""How much a team gets done."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from statistics import median

from nrpkit.toolkit import Exact
from nrpkit_plugins.planning.model.backlog import ByTeam

# The usual amount is the median of so many of the last sprints.
LATEST = 10


@dataclass(frozen=True, kw_only=True)
class Pace:
    """The capacities and the forecast both come from this record.

    Attributes:
        sprints: The names of the past sprints, oldest first. If the work was counted `by_day`, their first days.
        finished: The effort that was finished in each.
        teams: Those with open work, provided that each has a record of its own. Otherwise all are taken together.
        new_work: The effort that usually arrives in a sprint, if the file tells.
        last_finished: The latest day on which something was finished.
    """

    sprints: tuple[str, ...]
    finished: tuple[ByTeam, ...]
    by_day: bool
    teams: tuple[str, ...] = ()
    new_work: float | None = None
    last_finished: date | None = None

    def of(self, team: str | None) -> list[Exact]:
        """Return what a team has finished in each sprint or, with None, what all have."""
        return [share_of(team, amounts) for amounts in self.finished]

    def usual(self, team: str | None) -> Fraction:
        """Return what a team can be expected to finish in a coming sprint."""
        return median(map(Fraction, self.of(team)[-LATEST:]))


def share_of(team: str | None, amounts: ByTeam) -> Exact:
    """Return one team's amount or, with None, the sum of all."""
    if team is None:
        return sum(amounts.values())
    return sum(amount for name, amount in amounts.items() if name.casefold() == team.casefold())
