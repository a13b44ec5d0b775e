"""Each team's work, and what it can take in each sprint."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import (
    LIMITS,
    Exact,
    at_most,
    decimal,
    exact_efforts,
    folded,
    listing,
    nearest,
    quoted,
    read_effort,
    unit_warnings,
)
from nrpkit_plugins.planning.history.pace import FEWEST, describe_basis
from nrpkit_plugins.planning.inputs.naming import find_sprint
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.pace import LATEST, Pace

Efforts = Mapping[str, Sequence[Exact]]
# Each team's in each sprint. None is no limit.
Capacities = dict[str, list[Fraction | None]]

# What a capacity calls the items that have no team.
NO_TEAM = "none"
_KEY = "roadmap.capacity"


class TeamCapacities:
    """Matches `roadmap.capacity` with the teams that have work. If one capacity holds for all, the only team is ""."""

    def __init__(self, instance: Instance, backlog: Backlog, pace: Pace | None, given: Any) -> None:
        self._instance = instance
        self.notes: list[str] = []
        self.doubts: list[str] = []
        if given is None:
            raise NrpkitError(_how_to_give(instance))
        if given == "past":
            given = usual_amounts(pace)
            if pace is None or given is None:
                raise NrpkitError(f"{_why_no_past(instance, backlog, pace)}\n{_how_to_give(instance)}")
            self.notes.append(_describe_past(instance, pace))

        self.efforts: Efforts = {"": exact_efforts(instance)}
        self._given: Mapping[str, Any] = {"": given}
        if isinstance(given, Mapping):
            self._match(given)
        at_most(len(self._given), LIMITS.teams, "teams")

    def lists(self) -> dict[str, int]:
        """Return the length of each capacity that is given sprint by sprint, by its key."""
        listed = {team: given for team, given in self._given.items() if isinstance(given, list)}
        return {f"{_KEY}.{team}" if team else _KEY: len(given) for team, given in listed.items()}

    def as_given(self) -> dict[str, list[float]]:
        """Return each team's one amount, or its list. A team without a limit has room for all its work."""
        rows = {team: self._read(team, _for_each_sprint(given, 1)) for team, given in self._given.items()}
        whole = {team: sum(efforts) for team, efforts in self.efforts.items()}
        return {team: [float(whole[team] if room is None else room) for room in row] for team, row in rows.items()}

    def sprints_needed(self) -> dict[str, int]:
        """Return how many sprints of the largest usual capacity each id would fill."""
        needed = dict.fromkeys(self._instance.ids, 1)
        for team, given in self._given.items():
            row = self._read(team, _for_each_sprint(given, 1))
            largest = max(filter(None, row), default=0)
            if largest and None not in row:
                for id_, effort in zip(self._instance.ids, self.efforts[team], strict=True):
                    needed[id_] = max(needed[id_], math.ceil(effort / largest))
        return needed

    def by_sprint(self, names: Sequence[str], exceptions: Mapping[str, Any] | None) -> tuple[Capacities, list[str]]:
        """Return the capacities with those of `roadmap.capacity_in`, and a warning if one may be in another unit."""
        rows = {team: _for_each_sprint(given, len(names)) for team, given in self._given.items()}
        capacity = {team: self._read(team, row) for team, row in rows.items()}
        doubts = [doubt for row in rows.values() for one in row for doubt in unit_warnings(self._instance, one, _KEY)]
        for sprint, own in (exceptions or {}).items():
            place = find_sprint(sprint, names, f"{_KEY}_in")
            for team, amount in self._by_team(sprint, own).items():
                capacity[team][place] = self._read(team, [amount])[0]
        return capacity, doubts[:1]

    def _match(self, given: Mapping[str, Any]) -> None:
        instance = self._instance
        teams = instance.teams
        if not teams:
            advice = 'Give it effort:TEAM columns, or name its column of teams with "instance.columns.team=HEADING".'
            raise NrpkitError(f"{_KEY} names teams, but {instance.name} has none.\n{advice}")

        key_of = _keys_by_team(teams, given)
        strangers = [name for name in given if name not in key_of.values()]
        lacking = [team for team, efforts in teams.items() if efforts.any() and team not in key_of]
        if named := list(filter(None, lacking)):
            typo = f" It names {quoted(strangers[0])}.{nearest(strangers[0], named)}" if strangers else ""
            advice = "Give each team one, or inf for no limit."
            raise NrpkitError(f"{_KEY} gives none for {listing(named, 20)}.{typo}\n{advice}")
        if lacking:
            orphans = listing((id_ for id_, effort in zip(instance.ids, teams[""], strict=True) if effort), 20)
            advice = f"Give them one, or add a capacity for the team {NO_TEAM}."
            raise NrpkitError(f"These have no team: {orphans}.\n{advice}")
        if not key_of:
            raise NrpkitError(f"{_KEY} names none of the teams: {listing(teams)}.")

        self.efforts = {team or NO_TEAM: exact_efforts(instance, team) for team in key_of}
        self._given = {team or NO_TEAM: given[key] for team, key in key_of.items()}
        if strangers:
            self.doubts.append(f"{_KEY} names teams that have no work: {listing(strangers)}.")

    def _by_team(self, sprint: str, own: Any) -> dict[str, Any]:
        """Read one sprint's entry of `roadmap.capacity_in`, which has teams if and only if the capacity has."""
        teams = list(self._given)
        if isinstance(own, Mapping) == ("" in teams):
            shape = "one amount, as the capacity has" if "" in teams else f"teams, of: {listing(teams)}"
            raise NrpkitError(f"{_KEY}_in must give {quoted(sprint)} {shape}.")
        if not isinstance(own, Mapping):
            return {"": own}

        loosely = {folded(team): team for team in teams}
        amounts = {}
        for name, amount in own.items():
            team = name if name in teams else loosely.get(folded(name))
            if team is None:
                raise NrpkitError(f"{_KEY}_in names the team {quoted(name)}. The teams are: {listing(teams, 20)}.")
            amounts[team] = amount
        return amounts

    def _read(self, team: str, row: Sequence[Any]) -> list[Fraction | None]:
        total = sum(self.efforts[team])
        amounts = [None if one in (math.inf, "inf") else read_effort(self._instance, one, _KEY, total) for one in row]
        if any(amount < 0 for amount in filter(None, amounts)):
            raise NrpkitError(f"{_KEY} cannot be negative, unlike {row}.")
        return amounts


def usual_amounts(pace: Pace | None) -> Fraction | dict[str, Fraction] | None:
    """Return what `roadmap.capacity=past` stands for, if the record gives anything."""
    if pace is None or not pace.usual(None):
        return None
    if pace.teams:
        return {team or NO_TEAM: pace.usual(team) for team in pace.teams}
    return pace.usual(None)


def backlog_team(team: str) -> str | None:
    """Return what the backlog calls a capacity's team, or None for all teams."""
    return {"": None, NO_TEAM: ""}.get(team, team)


def _for_each_sprint(given: Any, count: int) -> list[Any]:
    return given if isinstance(given, list) else [given] * count


def _keys_by_team(teams: Iterable[str], given: Mapping[str, Any]) -> dict[str, str]:
    """Find each team's key. Teams such as C++ and C# are alike when matched loosely, so they must be named exactly."""
    alike = Counter(folded(team) for team in teams)
    loosely = {folded(name): name for name in given if alike[folded(name)] < 2}
    keys = {team: team if team in given else loosely.get(folded(team) if team else NO_TEAM) for team in teams}
    return {team: key for team, key in keys.items() if key is not None}


def _how_to_give(instance: Instance) -> str:
    teams = instance.teams
    working = [team for team, efforts in teams.items() if efforts.any()]
    each = ",".join(f"{_spelt(team, teams)}:20" for team in working[:8])
    per_team = f', or for each team, as in "{_KEY}={{{each}}}"' if working else ""
    return f'Say how much effort each release can take, as in {_KEY}=30 or "{_KEY}=[30,30,20]"{per_team}.'


def _spelt(team: str, teams: Iterable[str]) -> str:
    """Name a team for a command: loosely, unless another has the same letters."""
    if sum(folded(other) == folded(team) for other in teams) > 1:
        return team
    return folded(team).replace(" ", "_") or NO_TEAM


def _why_no_past(instance: Instance, backlog: Backlog, pace: Pace | None) -> str:
    if not backlog.under_way:
        return f"{instance.name} has no record of finished work. A backlog has it with instance.under_way=true."
    cannot = "The capacity cannot be taken from the past"
    if pace is None:
        return f"{cannot}: that needs finished items from {FEWEST} past releases."
    return f"{cannot}: in most of {describe_basis(pace)}, nothing was finished."


def _describe_past(instance: Instance, pace: Pace) -> str:
    show = instance.unit.show
    basis = f"The capacity is the median of what was finished in {describe_basis(pace)}"
    if pace.teams:
        each = listing((f"{team or 'no team'} {show(pace.usual(team))}" for team in pace.teams), 20)
        return f"{basis}: {each}."
    amounts = ", ".join(decimal(round(float(amount), 2)) for amount in pace.of(None)[-LATEST:])
    pooled = " It is for all teams together, since not each has a record." if any(instance.teams) else ""
    return f"{basis}: {show(pace.usual(None))}, from {amounts}.{pooled}"
