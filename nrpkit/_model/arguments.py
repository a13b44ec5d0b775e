"""Checking the arguments of `Instance`, and turning them into exact numbers and positions."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from nrpkit._base.arrays import FloatTable, IntTable, distinct, pairs
from nrpkit._base.errors import NrpkitError, folded, nearest, quoted, unknown
from nrpkit._base.limits import LIMITS, at_most
from nrpkit._model.amounts import Exact, Number, decimal, exact
from nrpkit._model.sets import Bundle, Interaction


class ArgumentReader:
    """Reads the arguments that have an entry for each requirement, or that name requirements by id."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = ids
        self._positions = {id_: position for position, id_ in enumerate(ids)}
        if len(self._positions) < len(ids):
            repeated = next(id_ for position, id_ in enumerate(ids) if self._positions[id_] != position)
            raise NrpkitError(f"Two requirements have the id {quoted(repeated)}.")

    def names(self, names: Iterable[str]) -> tuple[str, ...]:
        column = tuple(map(str, names))
        self._check_length(column, "names")
        return column

    def teams(self, teams: Mapping[str, Sequence[Number]]) -> dict[str, list[Exact]]:
        at_most(len(teams) * len(self._ids), LIMITS.values, "efforts (requirements × teams)")
        return {team: self.efforts(column, for_team=f" for {team}") for team, column in teams.items()}

    def efforts(self, column: Sequence[Number], for_team: str = "") -> list[Exact]:
        efforts = self._numbers(column, "effort")
        for id_, effort in zip(self._ids, efforts, strict=True):
            if effort < 0:
                raise _negative(effort, f"The effort of {id_}{for_team}")
        return efforts

    def values(self, values: Iterable[Number] | Mapping[str, Iterable[Number]]) -> dict[str, list[Exact]]:
        """Return each stakeholder's values. A plain list is that of one stakeholder, called "value"."""
        columns = values if isinstance(values, Mapping) else {"value": values}
        at_most(len(columns) * len(self._ids), LIMITS.values, "values (requirements × stakeholders)")
        return {str(who): self._numbers(list(column), "value") for who, column in columns.items()}

    def requires(self, requires: Mapping[str, Iterable[str]] | None) -> IntTable:
        """Return rows of (requirement, one that it needs)."""
        if not isinstance(requires, Mapping | None):
            raise NrpkitError('requires maps each requirement to those that it needs, as in {"B": ["A"]}.')
        links = ((id_, needed) for id_, all_needed in (requires or {}).items() for needed in _one_or_many(all_needed))
        return self._links(links, "requires")

    def unordered_links(self, links: Iterable[Sequence[str]], kind: str) -> IntTable:
        """Return each pair once, with the lower position first."""
        return distinct(np.sort(self._links(links, kind)))

    def members(self, sets: Iterable[Bundle | Interaction], where: str) -> IntTable:
        """Return rows of (set, a requirement in it)."""
        rows = []
        for number, one in enumerate(sets):
            rows += [(number, self._position(id_, where)) for id_ in one.requirements]
        return distinct(pairs(rows))

    def ranges(self, ranges: Mapping[str, Sequence[Number]]) -> dict[str, tuple[float, ...]]:
        return {self._known_id(id_, "ranges"): _read_range(id_, efforts) for id_, efforts in ranges.items()}

    def groups(self, groups: Mapping[str, Mapping[str, Iterable[str]]]) -> dict[str, dict[str, tuple[str, ...]]]:
        read: dict[str, dict[str, tuple[str, ...]]] = {}
        for kind, named in groups.items():
            read[kind] = {}
            for name, ids in named.items():
                read[kind][str(name)] = tuple(self._known_id(id_, "groups") for id_ in _one_or_many(ids))
        return read

    def _check_length(self, column: Sequence[object], what: str) -> None:
        if len(column) != len(self._ids):
            raise NrpkitError(f"There are {len(self._ids)} requirements but {len(column)} {what}.")

    def _numbers(self, column: Sequence[Number], what: str) -> list[Exact]:
        self._check_length(column, f"{what}s")
        return [exact(number, f"The {what} of {id_}") for id_, number in zip(self._ids, column, strict=True)]

    def _links(self, links: Iterable[Sequence[str]], kind: str) -> IntTable:
        rows = []
        for link in links:
            if isinstance(link, str) or len(link) != 2:
                raise NrpkitError(f"{kind} takes pairs of ids, not {quoted(link)}.")
            first = self._position(link[0], kind)
            second = self._position(link[1], kind)
            # Needing oneself says nothing, whereas excluding oneself rules a requirement out.
            if first != second or kind == "excludes":
                rows.append((first, second))
        return distinct(pairs(rows))

    def _position(self, id_: object, where: str) -> int:
        """Look up an id. `where` names the argument that holds it, for the error."""
        position = self._positions.get(str(id_))
        if position is None:
            suggestion = nearest(str(id_), self._ids)
            raise NrpkitError(f"{where} names {quoted(id_)}, which is not a requirement.{suggestion}")
        return position

    def _known_id(self, id_: object, where: str) -> str:
        return self._ids[self._position(id_, where)]


def effort_columns(
    efforts: Iterable[Number] | Mapping[str, Iterable[Number]],
) -> tuple[dict[str, list[Number]], list[Number]]:
    """Return each team's efforts, if there are teams, and the first or only column, which counts the requirements."""
    teams = {}
    if isinstance(efforts, Mapping):
        teams = {str(team): list(column) for team, column in efforts.items()}
        first_column = next(iter(teams.values()), [])
    else:
        first_column = list(efforts)

    at_most(len(first_column), LIMITS.requirements, "requirements")
    if not first_column:
        raise NrpkitError("An instance needs at least one requirement.")
    return teams, first_column


def read_weights(weights: Mapping[str, Number], stakeholders: Collection[str]) -> dict[str, Exact]:
    """Return the given weights under the stakeholders' own spelling of their names."""
    if not isinstance(weights, Mapping):
        raise NrpkitError('weights maps each stakeholder to a number, as in {"sales": 3}.')

    by_folded_name = {folded(who): who for who in stakeholders}
    read = {}
    for given, weight in weights.items():
        who = given if given in stakeholders else by_folded_name.get(folded(str(given)))
        if who is None:
            raise unknown("stakeholder", str(given), stakeholders)
        read[who] = _not_negative(weight, f"The weight of {who}")
    return read


def read_bundles(bundles: Iterable[Bundle]) -> tuple[Bundle, ...]:
    read = []
    for number, (members, value) in enumerate(bundles, start=1):
        ids = tuple(map(str, _one_or_many(members)))
        read.append(Bundle(ids, _not_negative(value, f"The value of bundle {number}")))
    return tuple(read)


def read_interactions(interactions: Iterable[Interaction]) -> tuple[Interaction, ...]:
    """Return the interactions with each member once. A plain tuple may stand for one, and leave out the amounts."""
    read = []
    for interaction in interactions:
        ids = map(str, _one_or_many(interaction[0]))
        distinct_ids = tuple(dict.fromkeys(ids))
        read.append(Interaction(distinct_ids, *interaction[1:]))
    return tuple(read)


def read_history(history: Iterable[Sequence[Number]]) -> FloatTable:
    """Return rows of (estimate, actual effort)."""
    rows = []
    for pair in history:
        efforts = [exact(effort, "An effort in history") for effort in pair]
        if len(efforts) != 2 or min(efforts) <= 0:
            raise NrpkitError(
                f"history takes pairs of an estimate and an actual effort, both above 0, not {quoted(pair)}."
            )
        rows.append(efforts)
    return np.array(rows, dtype=float).reshape(-1, 2)


def _read_range(id_: str, given: Sequence[Number]) -> tuple[float, ...]:
    efforts = [_not_negative(effort, f"The range of {id_}") for effort in given]
    if len(efforts) != 3 or efforts != sorted(efforts):
        raise NrpkitError(f"The range of {id_} must be three rising efforts: optimistic, likely and pessimistic.")
    return tuple(map(float, efforts))


def _one_or_many(ids: str | Iterable[str]) -> Iterable[str]:
    """Take a lone string as one id, and not as its letters."""
    return [ids] if isinstance(ids, str) else ids


def _not_negative(number: object, what: str) -> Exact:
    value = exact(number, what)
    if value < 0:
        raise _negative(value, what)
    return value


def _negative(value: Exact, what: str) -> NrpkitError:
    return NrpkitError(f"{what} is {decimal(value)}; it cannot be negative.")
