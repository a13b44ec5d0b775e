"""What a set of requirements adds once all of it is in."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nrpkit._base.errors import NrpkitError, listing
from nrpkit._model.amounts import Exact, Number, decimal, exact


class Bundle(NamedTuple):
    """Value that is earned only when all of `requirements` are in the release."""

    requirements: Sequence[str]
    value: Number


class Interaction(NamedTuple):
    """Added when all of `requirements` are in: a `value` of either sign, and for a pair an `effort` below 0."""

    requirements: Sequence[str]
    value: Number = 0
    effort: Number = 0


def savings(interactions: Sequence[Interaction], efforts: Mapping[str, Exact]) -> list[Exact]:
    """Return what each saves. Only work that a pair shares can be a node of the graph, so all else is refused."""
    saved = []
    saved_on = Counter[str]()
    for members, _, effort in interactions:
        saving = _saving(members, effort)
        saved.append(saving)
        saved_on.update(dict.fromkeys(members, saving))

    for id_, total in saved_on.items():
        if total > efforts[id_]:
            effort = decimal(efforts[id_])
            raise NrpkitError(f"The savings on {id_} add up to {decimal(total)}, more than its effort of {effort}.")
    return saved


def _saving(members: Sequence[str], effort: Number) -> Exact:
    if not members:
        raise NrpkitError("An interaction names no requirement.")
    saving = -exact(effort, f"The effort of the interaction of {listing(members)}")
    if saving < 0 or (saving and len(members) > 2):
        fault = "adds effort" if saving < 0 else "saves effort on more than two"
        reason = "Effort can only be saved, as work that two share: no link can charge for a whole set."
        raise NrpkitError(f"The interaction of [{listing(members)}] {fault}. {reason}")
    return saving
