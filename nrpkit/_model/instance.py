"""A problem as its owner states it."""

import copy
import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nrpkit._base.arrays import Floats, FloatTable, Ints, IntTable
from nrpkit._base.errors import quoted
from nrpkit._base.limits import LIMITS, at_most
from nrpkit._model.amounts import Amounts, Exact, Number, decimal, exact
from nrpkit._model.arguments import (
    ArgumentReader,
    effort_columns,
    read_bundles,
    read_history,
    read_interactions,
    read_weights,
)
from nrpkit._model.sets import Bundle, Interaction, savings


class Unit(NamedTuple):
    """What efforts are counted in.

    Attributes:
        name: Such as "h" or "points"; empty if it is not known.
        worth: Where efforts are durations, how many of this unit each of "m", "h", "d" and "w" is.
        typed: The unit that the efforts were written in, if a plain budget could be taken for that one.
    """

    name: str = ""
    worth: Mapping[str, Number] = {}
    typed: str = ""

    def show(self, effort: Exact | float) -> str:
        """Write an effort with its unit."""
        singular = self.name in ("points", "items") and effort == 1
        name = self.name.removesuffix("s") if singular else self.name
        return f"{decimal(effort)} {name}".strip()


_NO_UNIT = Unit()


class Terms(NamedTuple):
    """An instance in whole numbers and positions, as the kernel works with it.

    A set is a bundle or an interaction. The bundles come first.

    Attributes:
        satisfaction: Each requirement's, and then each set's.
        requires, together, excludes: Rows of two requirements.
        members: Rows of (set, a requirement in it).
        saved: The effort that each set saves, in the unit of `effort`.
    """

    effort: Amounts
    satisfaction: Amounts
    requires: IntTable
    together: IntTable
    excludes: IntTable
    members: IntTable
    saved: Ints


class Instance:
    """Requirements with their efforts, values and interactions. Treat it as read-only.

    Args:
        efforts: One per requirement, zero or more; or a mapping from each team to such a list, which add up.
        values: One per requirement, or a mapping from each stakeholder to such a list.
        ids: The names that links and results use; `r1`, `r2`, … by default.
        names: Titles for people to read; the ids by default.
        weights: Each stakeholder's weight; 1 where none is given.
        requires: Maps a requirement to the requirements that it cannot be built without.
        together: Pairs that are both in or both out.
        excludes: Pairs that are never both in.
        bundles: Value for whole sets.
        name: What results call this instance.
        notes: How a loader read its file, for the run to print.
        warnings: What a loader left out, for the run to print.
        unit: What the efforts are counted in.
        ranges: Maps a requirement to its optimistic, likely and pessimistic effort.
        groups: Named sets of ids in order, by kind: {"priority": {"Must": [...], "Could": [...]}, "release": ...}.
        history: Pairs of an estimate and the actual effort, from work that is done.
        facts: Whatever else a loader has found out, as plain data, for policies and reports. The kernel reads none.
        interactions: Value that sets gain or lose, and effort that pairs save.

    >>> Instance(ids=["A", "B"], efforts=[5, 2.5], values=[9, 4], requires={"B": ["A"]})
    <Instance "instance": 2 requirements, effort 7.5, 1 requires, 0 together, 0 excludes, 0 bundles>
    """

    def __init__(
        self,
        *,
        efforts: Iterable[Number] | Mapping[str, Iterable[Number]],
        values: Iterable[Number] | Mapping[str, Iterable[Number]],
        ids: Iterable[str] | None = None,
        names: Iterable[str] | None = None,
        weights: Mapping[str, Number] | None = None,
        requires: Mapping[str, Iterable[str]] | None = None,
        together: Iterable[Sequence[str]] = (),
        excludes: Iterable[Sequence[str]] = (),
        bundles: Iterable[Bundle] = (),
        name: str = "instance",
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
        unit: Unit = _NO_UNIT,
        ranges: Mapping[str, Sequence[Number]] | None = None,
        groups: Mapping[str, Mapping[str, Iterable[str]]] | None = None,
        history: Iterable[Sequence[Number]] = (),
        facts: Mapping[str, Any] | None = None,
        interactions: Iterable[Interaction] = (),
    ) -> None:
        self.name = name
        self.notes = tuple(notes)
        self.warnings = tuple(warnings)
        self._unit = unit
        self._facts = dict(facts or {})

        teams, first_column = effort_columns(efforts)
        default_ids = (f"r{number}" for number in range(1, len(first_column) + 1))
        self.ids = tuple(default_ids if ids is None else map(str, ids))
        reader = ArgumentReader(self.ids)
        self.names = self.ids if names is None else reader.names(names)

        self._teams = reader.teams(teams)
        if teams:
            total_efforts = [sum(by_team) for by_team in zip(*self._teams.values(), strict=True)]
        else:
            total_efforts = reader.efforts(first_column)
        self._values = reader.values(values)

        self._requires = reader.requires(requires)
        self._together = reader.unordered_links(together, "together")
        self._excludes = reader.unordered_links(excludes, "excludes")

        self.bundles = read_bundles(bundles)
        self._interactions = read_interactions(interactions)
        self._sets: tuple[Bundle | Interaction, ...] = (*self.bundles, *self._interactions)
        self._check_link_limits()
        self._members = reader.members(self._sets, "A bundle or an interaction" if self._interactions else "A bundle")

        self._effort, self._saved = self._scale_efforts(total_efforts)
        self._weights: dict[str, Exact] = dict.fromkeys(self._values, 1)
        self._weigh(weights or {})

        self._ranges = reader.ranges(ranges or {})
        self._groups = reader.groups(groups or {})
        self._history = read_history(history)

    @property
    def efforts(self) -> Floats:
        return self._effort.floats

    @property
    def teams(self) -> dict[str, Floats]:
        """Each team's efforts, if they were given by team. Effort that belongs to no team stands under ""."""
        return {team: np.array(column, dtype=float) for team, column in self._teams.items()}

    @property
    def unit(self) -> Unit:
        return self._unit

    @property
    def ranges(self) -> dict[str, tuple[float, ...]]:
        return dict(self._ranges)

    @property
    def groups(self) -> dict[str, dict[str, tuple[str, ...]]]:
        return {kind: dict(named) for kind, named in self._groups.items()}

    @property
    def interactions(self) -> tuple[Interaction, ...]:
        return self._interactions

    @property
    def facts(self) -> dict[str, Any]:
        return dict(self._facts)

    @property
    def history(self) -> FloatTable:
        """Rows of (estimate, actual effort)."""
        return self._history.copy()

    @property
    def satisfactions(self) -> Floats:
        """Each requirement's weighted sum of values."""
        return self._satisfaction.floats[: len(self)]

    @property
    def values(self) -> dict[str, Floats]:
        """Each stakeholder's values, unweighted."""
        return {who: np.array(column, dtype=float) for who, column in self._values.items()}

    @property
    def weights(self) -> dict[str, float]:
        return {who: float(weight) for who, weight in self._weights.items()}

    @property
    def requires(self) -> dict[str, list[str]]:
        needs: dict[str, list[str]] = {}
        for id_, other in self._named(self._requires):
            needs.setdefault(id_, []).append(other)
        return needs

    @property
    def together(self) -> list[tuple[str, str]]:
        return self._named(self._together)

    @property
    def excludes(self) -> list[tuple[str, str]]:
        return self._named(self._excludes)

    @cached_property
    def hash(self) -> str:
        """A SHA-256 of what decides the front. Titles, and the file's format and name, play no part."""
        amounts = [(column.steps.tolist(), str(column.unit)) for column in (self._effort, self._satisfaction)]
        links = [table.tolist() for table in (self._requires, self._together, self._excludes, self._members)]
        # Only savings that exist are hashed, so that stored results of instances without any still match.
        if self._saved.any():
            links.append(self._saved.tolist())
        content = json.dumps([self.ids, amounts, links])
        return hashlib.sha256(content.encode()).hexdigest()

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return (
            f"<Instance {quoted(self.name)}: {len(self):,} requirements, effort {decimal(self._effort.total)}, "
            f"{len(self._requires):,} requires, {len(self._together):,} together, "
            f"{len(self._excludes):,} excludes, {len(self.bundles):,} bundles>"
        )

    def _check_link_limits(self) -> None:
        at_most(len(self._sets), LIMITS.bundles, "bundles and interactions" if self._interactions else "bundles")
        links = len(self._requires) + len(self._together) + len(self._excludes)
        members = sum(len(one.requirements) for one in self._sets)
        at_most(links + members, LIMITS.links, "links")

    def _scale_efforts(self, efforts: Sequence[Exact]) -> tuple[Amounts, Ints]:
        """Return each requirement's effort and each set's saving, as whole numbers of one unit."""
        effort_by_id = dict(zip(self.ids, efforts, strict=True))
        saved_by_bundles = [0] * len(self.bundles)
        saved_by_interactions = savings(self._interactions, effort_by_id)
        scaled = Amounts.of([*efforts, *saved_by_bundles, *saved_by_interactions], "efforts")
        return Amounts(scaled.steps[: len(self)], scaled.unit), scaled.steps[len(self) :]

    def _weigh(self, weights: Mapping[str, Number]) -> None:
        """Apply weights, and set `_satisfaction`: each requirement's, then each set's."""
        # A new dictionary, since a copy of an instance shares the old one with the original.
        self._weights = self._weights | read_weights(weights, stakeholders=self._weights)

        sums: list[Exact] = [0] * len(self)
        for who, column in self._values.items():
            weight = self._weights[who]
            sums = [total + weight * value for total, value in zip(sums, column, strict=True)]
        set_values = [exact(one.value, "A value") for one in self._sets]
        self._satisfaction = Amounts.of(sums + set_values, "weighted values")

        # The cached hash covers the satisfactions.
        self.__dict__.pop("hash", None)

    def _named(self, links: IntTable) -> list[tuple[str, str]]:
        return [(self.ids[first], self.ids[second]) for first, second in links.tolist()]


def terms_of(instance: Instance) -> Terms:
    """Return an instance's exact terms. This is a function so that it stays out of the public class."""
    return Terms(
        effort=instance._effort,
        satisfaction=instance._satisfaction,
        requires=instance._requires,
        together=instance._together,
        excludes=instance._excludes,
        members=instance._members,
        saved=instance._saved,
    )


def exact_efforts(instance: Instance, team: str | None = None) -> Sequence[Exact]:
    """Return each requirement's effort without rounding: all of it, or that of one of `instance.teams`."""
    if team is not None:
        return list(instance._teams[team])
    effort = instance._effort
    return [step * effort.unit for step in effort.steps.tolist()]


def satisfaction_steps(instance: Instance) -> tuple[Ints, Fraction]:
    """Return each requirement's satisfaction without rounding: as whole numbers, and the unit that they count."""
    return instance._satisfaction.steps[: len(instance)].copy(), instance._satisfaction.unit


def reweighed(instance: Instance, weights: Mapping[str, Number]) -> Instance:
    """Return a copy in which these stakeholders have other weights."""
    other = copy.copy(instance)
    other._weigh(weights)
    return other
