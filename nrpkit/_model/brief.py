"""What is asked of a roadmap, and the exact check of an answer, which trusts neither transformers nor planners."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from nrpkit._base.arrays import BoolTable, Ints, IntTable
from nrpkit._model.amounts import Exact
from nrpkit._model.horizon import Assignment, Horizon
from nrpkit._model.instance import Instance, terms_of
from nrpkit._model.result import Status
from nrpkit._model.spans import beginnings, shared_out

_MOST_FAULTS = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class Brief:
    """What is asked of a roadmap, in the instance's own terms. Releases count from 0.

    Attributes:
        efforts, capacity: By team; "" is the only one if a single capacity holds for all. None is no limit.
        carry_over: Whether unused capacity passes on to later releases.
        strict: Whether a prerequisite must be in an earlier release, and not just in the same one.
        allowed: A row per requirement and a column per release, and a last column for being left out.
        reasons: Why a requirement may not go everywhere, by its position, such as "pinned in".
        current: The release that each id has already, if there is a plan.
        words: Phrases for messages, since only the policy knows its own keys.
            "strict": the key that asks for a strict order.
            "larger": what to add to make room for items that are larger than a release.
            "restricted": what requirements with a rule are called, such as "fixed, due, held or pinned".
            "reason": stands in for a requirement's missing entry in `reasons`.
            "hint": ends the message of a conflict.
        begin, costs, most_moves, order: As in `Horizon`, by requirement.
        group: With `begin`, a number that requirements share if they can only be planned together. They run as one.
        savings: Two requirements, and what each team is spared in the release of the later one.
    """

    names: list[str]
    weights: Sequence[Exact]
    efforts: Mapping[str, Sequence[Exact]]
    capacity: Mapping[str, Sequence[Fraction | None]]
    carry_over: bool
    strict: bool
    allowed: BoolTable
    reasons: Mapping[int, str]
    current: Mapping[str, int] | None
    words: Mapping[str, str]
    notes: list[str]
    warnings: list[str]
    begin: IntTable | None = None
    group: Ints | None = None
    costs: Sequence[IntTable] = ()
    most_moves: int | None = None
    order: Ints | None = None
    savings: Sequence[tuple[int, int, Mapping[str, Exact]]] = ()


@dataclass(frozen=True, eq=False)
class Schedule:
    """`release` has each requirement's release from 0, or the number of releases if it is left out."""

    instance: Instance
    brief: Brief
    release: Ints

    def release_of(self) -> dict[str, int]:
        """Return each planned id's release, counted from 1."""
        placed = zip(self.instance.ids, self.release.tolist(), strict=True)
        return {id_: release + 1 for id_, release in placed if release < len(self.brief.names)}

    def objective(self) -> Fraction:
        """Return the sum of release weight × satisfaction."""
        terms = terms_of(self.instance)

        # A bundle or an interaction counts in the release of its last member.
        sets, members = terms.members.T
        set_release = np.zeros(len(terms.saved), np.int64)
        np.maximum.at(set_release, sets, self.release[members])
        counts_in = np.concatenate((self.release, set_release))

        total: Exact = 0
        for release, weight in enumerate(self.brief.weights):
            total += weight * int(terms.satisfaction.steps[counts_in == release].sum())
        return total * terms.satisfaction.unit

    def costs(self) -> list[int]:
        """Return the sum of each of the brief's costs."""
        requirements = np.arange(len(self.release))
        return [int(table[requirements, self.release].sum()) for table in self.brief.costs]

    def moved(self) -> list[str]:
        """Return the ids that have a current release, and are given another one or none."""
        current = self.brief.current or {}
        placed = zip(self.instance.ids, self.release.tolist(), strict=True)
        return [id_ for id_, release in placed if current.get(id_, release) != release]

    @cached_property
    def begun(self) -> Ints:
        """The release in which each requirement begins."""
        return beginnings(self.brief.begin, self.release)

    @cached_property
    def load(self) -> dict[str, list[Exact]]:
        """Each team's effort in each release."""
        return {team: self._load_of(team) for team in self.brief.efforts}

    def faults(self) -> list[str]:
        """Describe every rule that is broken."""
        return [*self._overloads(), *self._broken_links(), *self._excess_moves(), *self._misplaced()]

    def _load_of(self, team: str) -> list[Exact]:
        brief = self.brief
        releases = len(brief.names)

        # A piece of work is (first release, last release, effort). A saving is a piece of negative effort.
        work = list(zip(self.begun.tolist(), self.release.tolist(), brief.efforts[team], strict=True))
        for *pair, saved in brief.savings:
            later = int(self.release[pair].max())
            work.append((later, later, -saved[team]))

        load: list[Exact] = [0] * releases
        spanning = []
        for first, last, effort in work:
            if first < last:
                spanning.append((first, last, effort))
            elif effort and first == last < releases:
                load[last] += effort
        if not spanning:
            return load

        # Work that runs over several releases fills the room that the rest has left.
        all_work = sum(brief.efforts[team])
        limits = [all_work if limit is None else limit for limit in brief.capacity[team]]
        spare = [limit - used for limit, used in zip(limits, load, strict=True)]
        return [used + share for used, share in zip(load, shared_out(spanning, spare), strict=True)]

    def _overloads(self) -> list[str]:
        faults = []
        for team, load in self.load.items():
            # None stands for no limit. With carry-over, a release without a limit lifts those of all later ones.
            spare: Fraction | None = Fraction(0)
            for name, used, limit in zip(self.brief.names, load, self.brief.capacity[team], strict=True):
                carried = spare if self.brief.carry_over else 0
                spare = None if limit is None or carried is None else carried + limit - used
                if spare is not None and spare < 0:
                    where = f"{team} in {name}" if team else name
                    faults.append(f"{where} is {self.instance.unit.show(-spare)} over capacity")
        return faults

    def _broken_links(self) -> list[str]:
        brief = self.brief
        release = self.release
        terms = terms_of(self.instance)
        planned = release < len(brief.names)

        # A prerequisite is due when its dependent begins. Within a group, which runs as one, it is due at the end.
        dependent, needed = terms.requires.T
        due = self.begun[dependent]
        if brief.group is not None:
            same_group = brief.group[dependent] == brief.group[needed]
            due = np.where(same_group, release[dependent], due)
        lag = 1 if brief.strict else 0

        lacking = planned[dependent] & ~planned[needed]
        too_early = planned[dependent] & planned[needed] & (release[needed] + lag > due)
        apart = release[terms.together[:, 0]] != release[terms.together[:, 1]]
        both_planned = planned[terms.excludes].all(axis=1)
        broken = {
            "{} is planned without {}, which it requires": terms.requires[lacking],
            "{} does not come after {}, which it requires": terms.requires[too_early],
            "{} and {} go together but are apart": terms.together[apart],
            "{} and {} exclude each other but are both planned": terms.excludes[both_planned],
        }

        ids = self.instance.ids
        faults = []
        for wording, links in broken.items():
            faults += [wording.format(ids[first], ids[second]) for first, second in links[:_MOST_FAULTS].tolist()]
        return faults

    def _excess_moves(self) -> list[str]:
        limit = self.brief.most_moves
        if limit is None:
            return []
        moves = len(self.moved())
        return [f"the moves come to {moves:,}, and the limit is {limit:,}"] if moves > limit else []

    def _misplaced(self) -> list[str]:
        brief = self.brief
        ids = self.instance.ids
        allowed = brief.allowed[np.arange(len(ids)), self.release]

        faults = []
        for requirement in np.flatnonzero(~allowed)[:_MOST_FAULTS].tolist():
            reason = brief.reasons.get(requirement, brief.words["reason"])
            faults.append(f"{ids[requirement]} should be {reason}")
        return faults


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A schedule that has been checked, and what its planner was asked and gave back.

    Attributes:
        bound: No schedule with as low costs has a higher objective.
        floors: A proven lower bound on each of the brief's costs.
        review: The fields of `Roadmap` that a policy has worked out, such as `current` and `bottleneck`.
    """

    schedule: Schedule
    status: Status
    bound: Fraction
    floors: list[int]
    horizon: Horizon
    found: Assignment
    warnings: list[str]
    review: Mapping[str, Any]
