"""What the team has been finishing, release by release, and the capacity that follows from it."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from statistics import median
from typing import Any, NamedTuple

from nrpkit import Instance
from nrpkit.toolkit import Exact, decimal, listing
from nrpkit_plugins.planning.roadmaps.calendar import Calendar

ByTeam = Mapping[str, Exact]
FEWEST, LATEST = 3, 10
# A record is kept for so many releases, which one stray date cannot stretch.
_LONGEST = 120


class Past(NamedTuple):
    """`amounts` has a row for each release, oldest first. If they were counted `by_day`, their first days name them."""

    names: list[str]
    amounts: list[ByTeam]
    by_day: bool

    def of(self, team: str | None) -> list[Exact]:
        """Return a team's amounts, or with None those of all."""
        if team is None:
            return [sum(row.values()) for row in self.amounts]
        return [sum(one for who, one in row.items() if who.casefold() == team.casefold()) for row in self.amounts]

    def usual(self, team: str | None) -> Fraction:
        return median(map(Fraction, self.of(team)[-LATEST:]))

    def teams(self, instance: Instance) -> list[str]:
        """Return the teams that have work, provided that each of several has a record of its own."""
        working = [team for team, efforts in instance.teams.items() if efforts.any()]
        return working if any(working) and all(map(self.usual, working)) else []

    def basis(self) -> str:
        first, last, count = self.names[-LATEST:][0], self.names[-1], len(self.names[-LATEST:])
        return f"the last {count} releases, " + (
            f"which began on {first} to {last}" if self.by_day else f"{first} to {last}"
        )


def past_of(instance: Instance, calendar: Calendar | None) -> Past | None:
    """Count by sprint or else by day, from the first finished item on. Too short a record is none."""
    by_sprint = dict(instance.facts.get("finished_in", {}))
    candidates = [Past(list(by_sprint), list(by_sprint.values()), False)]
    if calendar and (by_release := by_releases(instance.facts.get("finished_on", {}), calendar)):
        # What follows the last finished item may only be the time since the export.
        last = max((release for release in by_release if release < 0), default=-_LONGEST - 1)
        releases = range(last - _LONGEST + 1, last + 1)
        days = [calendar.first_day(release).isoformat() for release in releases]
        candidates.append(Past(days, [by_release.get(release, {}) for release in releases], True))
    for names, amounts, by_day in candidates:
        first = next((at for at, row in enumerate(amounts) if row), len(amounts))
        if len(amounts) - first >= FEWEST and any(amounts[-LATEST:]):
            return Past(names[first:], amounts[first:], by_day)
    return None


def by_releases(by_day: Mapping[str, ByTeam], calendar: Calendar) -> dict[int, ByTeam]:
    sums: dict[int, Counter[str]] = {}
    for day, amounts in by_day.items():
        sums.setdefault(calendar.release_of(date.fromisoformat(day)), Counter()).update(amounts)
    return dict(sums)


def finished_so_far(instance: Instance, names: list[str], calendar: Calendar | None) -> dict[int, ByTeam]:
    """Return what has been finished in the open releases: by their sprints or, without sprints, by their days."""
    if calendar and not instance.groups.get("release"):
        by_release = by_releases(instance.facts.get("finished_on", {}), calendar)
        return {at: amounts for at, amounts in by_release.items() if 0 <= at < len(names) and amounts}
    return {names.index(name): amounts for name, amounts in instance.facts.get("finished", {}).items() if name in names}


def capacity_from(past: Past | None, instance: Instance) -> tuple[Any, str]:
    """Return the capacity and what it rests on; or None, and why there is none."""
    if "finished_in" not in instance.facts:
        return None, f"{instance.name} has no record of finished work. A backlog has it with instance.under_way=true."
    if past is None:
        return (
            None,
            f"The capacity cannot be taken from the past: that needs finished items from {FEWEST} past releases.",
        )
    if not past.usual(None):
        return None, f"The capacity cannot be taken from the past: in most of {past.basis()}, nothing was finished."
    said, show = f"The capacity is the median of what was finished in {past.basis()}", instance.unit.show
    if teams := past.teams(instance):
        each = listing((f"{team or 'no team'} {show(past.usual(team))}" for team in teams), 20)
        return {team or "none": past.usual(team) for team in teams}, f"{said}: {each}."
    amounts = ", ".join(decimal(round(float(amount), 2)) for amount in past.of(None)[-LATEST:])
    pooled = " It is for all teams together, since not each has a record." if any(instance.teams) else ""
    return past.usual(None), f"{said}: {show(past.usual(None))}, from {amounts}.{pooled}"
