"""Advice is tried before it is given: the file is read again with each offer's options."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from nrpkit import NrpkitError
from nrpkit_plugins.planning.reader.assembly import Backlog
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, NothingLeft, Offer, Option, Question, gathered

# These only fill in a figure or drop a link. They cannot fail, and a large export is spared a reading.
_SURE = {"default_effort", "default_value", "weights", "unknown_links"}
# A warning with one of these keys asks what the cells of a column mean, so it belongs with the choice of that column.
_MEANINGS = {"priority_numbers", "done", "effort_scale", "value_scale", "effort_unit"}
# A sheet may lead to a column, and that to a scale.
_DEEPEST = 3
_FEW_FAULTS = 3


class Reading(NamedTuple):
    """It has no `backlog` if a refusal ended it early."""

    options: Options
    backlog: Backlog | None
    log: Log


Read = Callable[[Options], Reading]


class _Outcome(NamedTuple):
    """`asked` is all that a reading still asks. `faults` are its new blocks that no option answers."""

    asked: set[object]
    then: tuple[Question, ...] = ()
    faults: tuple[Question, ...] = ()
    changes_plan: bool = False
    leaves_nothing: bool = False


_SURE_OUTCOME = _Outcome(set(), changes_plan=True)


def tried(reading: Reading, read: Read) -> list[Question]:
    """Return a reading's questions, with only the offers that work, and with what each of those goes on to ask."""
    return _tried(reading.log.questions, reading, read, _DEEPEST)


def _tried(questions: Sequence[Question], reading: Reading, read: Read, depth: int) -> list[Question]:
    outcome_of = cache(lambda options: _outcome(options, reading, read, depth))
    kept = []
    for question in questions:
        outcomes = [
            (offer, _SURE_OUTCOME if _is_sure(offer) else outcome_of(offer.options)) for offer in question.offers
        ]
        settling = [(offer, one) for offer, one in outcomes if one and _identity(question) not in one.asked]
        offers = tuple(filter(None, (_as_it_stands(question, *pair) for pair in settling)))
        # If a column of statuses says that all is done, that is worth knowing, though no way to a plan.
        if offers or not question.speculative or any(outcome.leaves_nothing for _, outcome in settling):
            kept.append(replace(question, offers=offers))
    return kept


def _is_sure(offer: Offer) -> bool:
    return all(option.field in _SURE or option == ("done", ()) for option in offer.options)


def _as_it_stands(question: Question, offer: Offer, outcome: _Outcome) -> Offer | None:
    """Return an offer as its trial leaves it, if at all."""
    if question.blocking and 0 < len(outcome.faults) <= _FEW_FAULTS:
        return Offer(f"{offer.lead}, but first mend this", (), tuple(gathered(outcome.faults)))
    pointless = question.speculative and not outcome.changes_plan
    return None if outcome.faults or outcome.leaves_nothing or pointless else offer._replace(then=outcome.then)


def _outcome(options: Sequence[Option], before: Reading, read: Read, depth: int) -> _Outcome | None:
    try:
        after = read(_answered(before.options, options))
    except NrpkitError:
        return None
    known = set(map(_identity, before.log.questions))
    asked = set(map(_identity, after.log.questions))
    empty = (one for refusal in after.log.blocks if isinstance(refusal, NothingLeft) for one in refusal.questions)
    if not known.issuperset(map(_identity, empty)):
        return _Outcome(asked, leaves_nothing=True)

    # The same question reads differently once its items have other ids.
    answers = {(one.offers, one.row) for one in before.log.questions if one.offers}
    new = [one for one in after.log.questions if _identity(one) not in known and (one.offers, one.row) not in answers]
    following = [one for one in new if one.blocking or not _MEANINGS.isdisjoint(one.keys)]
    if depth > 1:
        following = _tried(following, after, read, depth - 1)
    faults = [one for one in following if one.blocking and not _has_a_way_on(one, options)]
    then = [replace(one, place="Then") for one in gathered(following)]
    # While the efforts are still missing, the plan may not show it, but other questions come and go.
    changes_plan = bool(then) or len(known - asked) > 1 or _plan(after.backlog) != _plan(before.backlog)
    return _Outcome(asked, tuple(then), tuple(faults), changes_plan)


def _has_a_way_on(question: Question, given: Sequence[Option]) -> bool:
    """An offer that takes back what was just given is none."""
    keys = {option.key for option in given}
    return any(offer.options and keys.isdisjoint(option.key for option in offer.options) for offer in question.offers)


def _identity(question: Question) -> object:
    return question.cause, question.row


def _answered(given: Options, options: Sequence[Option]) -> Options:
    """Apply options as the command line would. Any number will do for the user's."""
    changes: dict[str, Any] = {}
    for key, printed in options:
        name, _, entry = key.partition(".")
        value: object = printed
        if printed in (NUMBER, "null"):
            value = 1 if printed == NUMBER else None
        elif isinstance(printed, tuple) or name == "columns":
            value = list(printed) if isinstance(printed, tuple) else [printed]
        changes[name] = {**changes.get(name, getattr(given, name)), entry: value} if entry else value
    return replace(given, **changes)


def _plan(backlog: Backlog | None) -> object:
    """Return all that a plan depends on."""
    if backlog is None:
        return None
    links = {role: {(first.id, second.id) for first, second in pairs} for role, pairs in backlog.links.items()}
    return [(item.id, item.effort, item.values) for item in backlog.planned], links
