"""What is asked of a roadmap, and the exact check of an answer, which trusts neither transformers nor planners."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from nrpkit._base.arrays import BoolTable, Ints
from nrpkit._model.amounts import Exact
from nrpkit._model.instance import Instance, terms_of

_MOST_FAULTS = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class Brief:
    """What is asked of a roadmap, in the instance's own terms. Releases count from 0.

    Attributes:
        efforts, capacity: By team; "" is the only one if a single capacity holds for all. None is no limit.
        allowed: A row per requirement and a column per release, and a last column for being left out.
        reasons: Why a requirement may not go everywhere, by its position, such as "pinned in".
        current: The release that each id has already, if there is a plan.
        words: For messages: how to ask for "strict" and "carry_over", what "restricted" requirements are called,
            the "reason" of one that has none in `reasons`, and a "hint" to end a conflict with.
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


@dataclass(frozen=True, eq=False)
class Schedule:
    """`release` has each requirement's release from 0, or the number of releases if it is left out."""

    instance: Instance
    brief: Brief
    release: Ints

    def release_of(self) -> dict[str, int]:
        """Return each planned id's release, counted from 1."""
        placed = zip(self.instance.ids, self.release.tolist(), strict=True)
        return {id_: at + 1 for id_, at in placed if at < len(self.brief.names)}

    def objective(self) -> Fraction:
        # A bundle counts when its last member is out.
        bundles, terms = np.zeros(len(self.instance.bundles), np.int64), terms_of(self.instance)
        np.maximum.at(bundles, terms.members[:, 0], self.release[terms.members[:, 1]])
        release, satisfaction = np.concatenate((self.release, bundles)), terms.satisfaction
        worth = (weight * int(satisfaction.steps[release == at].sum()) for at, weight in enumerate(self.brief.weights))
        return sum(worth) * satisfaction.unit

    @cached_property
    def load(self) -> dict[str, list[Exact]]:
        """Each team's effort in each release."""
        loads: dict[str, list[Exact]] = {team: [0] * len(self.brief.names) for team in self.brief.efforts}
        for team, load in loads.items():
            for at, effort in zip(self.release.tolist(), self.brief.efforts[team], strict=True):
                if effort and at < len(load):
                    load[at] += effort
        return loads

    def faults(self) -> list[str]:
        """Describe every rule that is broken."""
        ids, brief, terms, release = self.instance.ids, self.brief, terms_of(self.instance), self.release
        planned, (dependent, needed) = release < len(brief.names), terms.requires.T
        lacking = planned[dependent] & ~planned[needed]
        early = planned[dependent] & planned[needed] & (release[needed] + brief.strict > release[dependent])
        apart = release[terms.together[:, 0]] != release[terms.together[:, 1]]
        rules = {
            "{} is planned without {}, which it requires": terms.requires[lacking],
            "{} does not come after {}, which it requires": terms.requires[early],
            "{} and {} go together but are apart": terms.together[apart],
            "{} and {} exclude each other but are both planned": terms.excludes[planned[terms.excludes].all(axis=1)],
        }
        faults = self._overloads()
        for wording, links in rules.items():
            faults += [wording.format(ids[a], ids[b]) for a, b in links[:_MOST_FAULTS].tolist()]
        misplaced = np.flatnonzero(~brief.allowed[np.arange(len(ids)), release])[:_MOST_FAULTS].tolist()
        return faults + [f"{ids[one]} should be {brief.reasons.get(one, brief.words['reason'])}" for one in misplaced]

    def _overloads(self) -> list[str]:
        faults, show = [], self.instance.unit.show
        for team, load in self.load.items():
            spare: Fraction | None = Fraction(0)
            for name, used, given in zip(self.brief.names, load, self.brief.capacity[team], strict=True):
                passed_on = spare if self.brief.carry_over else 0
                spare = None if given is None or passed_on is None else passed_on + given - used
                if spare is not None and spare < 0:
                    where = f"{team} in {name}" if team else name
                    faults.append(f"{where} is {show(-spare)} over capacity")
        return faults
