"""Advice is tried before it is given: the file is read again with each offer's options."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from nrpkit import NrpkitError
from nrpkit_plugins.planning.reader.assembly import Assembly
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, NothingLeft, Offer, Option, Question, gathered

# These only fill in a figure or drop a link. They cannot fail, and a large export is spared a reading.
_SURE = {"default_effort", "default_value", "weights", "unknown_links"}
# A warning with one of these keys asks what the cells of a column mean, so it belongs with the choice of that column.
_MEANINGS = {"priority_numbers", "done", "effort_scale", "value_scale", "effort_unit"}
# How many answers in a row are tried: the choice of a sheet may lead to that of a column, and that to a scale.
_DEEPEST = 3
# An offer that only uncovers this many faults in the file is still given, with the faults.
_FEW_FAULTS = 3


class Attempt(NamedTuple):
    """One pass through the reader's stages. It has no `assembly` if a refusal ended it early."""

    options: Options
    assembly: Assembly | None
    log: Log


Read = Callable[[Options], Attempt]


class _Outcome(NamedTuple):
    """What came of reading the file again with an offer's options.

    Attributes:
        asked: The identities of all the questions that are still asked.
        then: The new questions that the user should see with the offer.
        faults: The new questions that block, and that no option answers.
        leaves_nothing: Whether no item is left to plan.
    """

    asked: set[object]
    then: tuple[Question, ...] = ()
    faults: tuple[Question, ...] = ()
    changes_plan: bool = False
    leaves_nothing: bool = False


_SURE_OUTCOME = _Outcome(set(), changes_plan=True)


def tried(reading: Attempt, read: Read) -> list[Question]:
    """Return a reading's questions, with only the offers that work, and with what each of those goes on to ask."""
    return _tried(reading.log.questions, reading, read, _DEEPEST)


def _tried(questions: Sequence[Question], reading: Attempt, read: Read, depth: int) -> list[Question]:
    # Many questions may share an offer, such as one for each row with an unknown word.
    @cache
    def outcome_of(options: tuple[Option, ...]) -> _Outcome | None:
        return _SURE_OUTCOME if _are_sure(options) else _outcome(options, reading, read, depth)

    kept = []
    for question in questions:
        offers = []
        some_leave_nothing = False
        for offer in question.offers:
            outcome = outcome_of(offer.options)
            if outcome is None or _identity(question) in outcome.asked:
                continue
            some_leave_nothing |= outcome.leaves_nothing
            if revised := _revised(question, offer, outcome):
                offers.append(revised)

        # If a column of statuses says that all is done, that is worth knowing, though no way to a plan.
        if offers or some_leave_nothing or not question.speculative:
            kept.append(replace(question, offers=tuple(offers)))
    return kept


def _are_sure(options: Sequence[Option]) -> bool:
    return all(option.field in _SURE or option == Option("done", ()) for option in options)


def _revised(question: Question, offer: Offer, outcome: _Outcome) -> Offer | None:
    """Return an offer with what its trial showed, or None if it is of no use."""
    if question.blocking and 0 < len(outcome.faults) <= _FEW_FAULTS:
        return Offer(f"{offer.lead}, but first mend this", options=(), then=tuple(gathered(outcome.faults)))
    if outcome.faults or outcome.leaves_nothing:
        return None
    if question.speculative and not outcome.changes_plan:
        return None
    return offer._replace(then=outcome.then)


def _outcome(options: Sequence[Option], before: Attempt, read: Read, depth: int) -> _Outcome | None:
    """Read the file with some more options. Return None if they are themselves refused."""
    try:
        after = read(_answered(before.options, options))
    except NrpkitError:
        return None

    asked_before = _identities(before.log.questions)
    asked = _identities(after.log.questions)
    for refusal in after.log.blocks:
        if isinstance(refusal, NothingLeft) and not _identities(refusal.questions) <= asked_before:
            return _Outcome(asked, leaves_nothing=True)

    following = _new_questions(before, after)
    if depth > 1:
        following = _tried(following, after, read, depth - 1)
    faults = tuple(question for question in following if question.blocking and not _is_answerable(question, options))
    then = tuple(replace(question, place="Then") for question in gathered(following))

    # While the efforts are still missing, the plan may not show a change, but other questions come and go.
    settles_others = len(asked_before - asked) > 1
    changes_plan = bool(then) or settles_others or _plan_inputs(after.assembly) != _plan_inputs(before.assembly)
    return _Outcome(asked, then, faults, changes_plan)


def _new_questions(before: Attempt, after: Attempt) -> list[Question]:
    """Return what only the second reading asks, if it blocks or is about what a column's cells mean."""
    earlier = before.log.questions
    identities = _identities(earlier)
    # The same question reads differently once its items have other ids, but it keeps its offers and its row.
    answers = {(question.offers, question.row) for question in earlier if question.offers}

    new = []
    for question in after.log.questions:
        if _identity(question) in identities or (question.offers, question.row) in answers:
            continue
        if question.blocking or not _MEANINGS.isdisjoint(question.keys):
            new.append(question)
    return new


def _is_answerable(question: Question, given: Sequence[Option]) -> bool:
    """Tell whether some offer answers a question without taking back the options that were just given."""
    keys = {option.key for option in given}
    return any(offer.options and keys.isdisjoint(option.key for option in offer.options) for offer in question.offers)


def _identity(question: Question) -> object:
    """Return what a question keeps from one reading to the next. Its offers may differ."""
    return question.cause, question.row


def _identities(questions: Sequence[Question]) -> set[object]:
    return {_identity(question) for question in questions}


def _answered(given: Options, options: Sequence[Option]) -> Options:
    """Apply options as the command line would."""
    changes: dict[str, Any] = {}
    for option in options:
        name, _, entry = option.key.partition(".")
        if entry:
            entries = changes.get(name, getattr(given, name))
            changes[name] = {**entries, entry: _parsed(option)}
        else:
            changes[name] = _parsed(option)
    return replace(given, **changes)


def _parsed(option: Option) -> object:
    if option.value == NUMBER:
        return 1  # Any number will do for the user's.
    if option.value == "null":
        return None
    if isinstance(option.value, tuple):
        return list(option.value)
    return [option.value] if option.field == "columns" else option.value


def _plan_inputs(assembly: Assembly | None) -> object:
    """Return all that a plan depends on."""
    if assembly is None:
        return None
    links = {role: {(first.id, second.id) for first, second in pairs} for role, pairs in assembly.links.items()}
    return [(item.id, item.effort, item.values) for item in assembly.planned], links
