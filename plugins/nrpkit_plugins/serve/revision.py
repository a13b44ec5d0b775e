"""One version of a backlog's settings, and the answers to it."""

from contextlib import suppress
from threading import Event, Lock
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.planning.reader.questions import NothingLeft, Question, gathered
from nrpkit_plugins.serve import capacities
from nrpkit_plugins.serve.edited_table import shown_table
from nrpkit_plugins.serve.passed_keys import unused_keys
from nrpkit_plugins.serve.plans import Shown, plan_for, repair_of
from nrpkit_plugins.serve.requests import Trial
from nrpkit_plugins.serve.uploads import Uploads, questions_of

# The first answer comes within the first of these seconds, and a hard one is then improved for the others.
# A replan does counted work, so that it is the same as the command's.
_SECONDS: dict[str, tuple[float | None, ...]] = {"release": (1, 8, 60), "roadmap": (1, 10), "replan": (None,)}
_PRICE_SECONDS = 8


class Outdated(Exception):
    """The backlog has changed since the revision that a request is about."""


class _Attempt(NamedTuple):
    reply: dict[str, Any]
    plan: Shown | None = None


class Revision:
    """It keeps each attempt at its plan. Its settings never change: the next revision takes its place."""

    def __init__(self, number: int, uploads: Uploads, settings: Settings) -> None:
        self.number = number
        self.uploads = uploads
        self.settings = settings
        self._attempts: list[_Attempt] = []
        self._solving = Lock()
        self._ended = Event()
        # What stops the latest repair of the board as it stands (False), and the latest with a card tried elsewhere.
        self._repairs: dict[bool, Event] = {}

    @property
    def busy(self) -> bool:
        return self._solving.locked()

    def end(self) -> None:
        for event in (self._ended, *self._repairs.values()):
            event.set()

    def answer(self, *, longer: bool) -> dict[str, Any]:
        """Return all that the page shows. With `longer`, spend more time on a plan that is not yet proven."""
        made = len(self._attempts)
        if not made or (longer and self._improving()):
            with self._solving:
                # Another tab may have made this attempt meanwhile.
                if len(self._attempts) == made and not self._ended.is_set():
                    attempt = self._attempt(_SECONDS[self.settings.mode][made])
                    self._refuse_if_ended()
                    self._attempts.append(attempt)
        self._refuse_if_ended()
        latest = len(self._attempts) - 1
        return {**self._attempts[latest].reply, "attempt": latest, "improving": self._improving()}

    def plan(self, attempt: int) -> Shown:
        """Return the plan that went with an answer."""
        made = len(self._attempts)
        plan = self._attempts[attempt].plan if -made <= attempt < made else None
        if plan is None:
            raise NrpkitError("There is no plan yet.")
        return plan

    def details(self, attempt: int) -> dict[str, Any] | None:
        details = self.plan(attempt).details(_PRICE_SECONDS, self._ended.is_set)
        self._refuse_if_ended()
        return details

    def repair(self, attempt: int, trial: Trial) -> dict[str, Any] | None:
        """Return None if a later request has taken over, as when the user chooses one card after another."""
        stop = Event()
        earlier = self._repairs.get(bool(trial.id))
        self._repairs[bool(trial.id)] = stop
        if earlier:
            earlier.set()
        self._refuse_if_ended()
        repair = repair_of(self.uploads, self.plan(attempt), trial, stop)
        self._refuse_if_ended()
        return None if stop.is_set() else repair

    def _refuse_if_ended(self) -> None:
        if self._ended.is_set():
            raise Outdated

    def _improving(self) -> bool:
        plan = self._attempts[-1].plan
        time_left = len(self._attempts) < len(_SECONDS[self.settings.mode])
        return time_left and plan is not None and plan.cut_short

    def _attempt(self, seconds: float | None) -> _Attempt:
        """Read, edit and plan. Return what there is to show, as far as that got."""
        settings = self.settings
        source = self.uploads.source(settings)
        draft = source.draft
        reply: dict[str, Any] = {"survey": source.survey, "notes": [], "warnings": []}
        if draft is None:
            return _Attempt({**reply, "questions": _asked(*source.blocked)})

        reply["table"] = shown_table(draft.backlog, settings)
        reply["notes"] = draft.notes
        doubts = [question for question in draft.questions if not question.blocking]
        try:
            _, instance, questions = self.uploads.edited(settings)
        except NrpkitError as error:
            # The reader's own refusal says why no item is left, and how to go on.
            explained = isinstance(error, NothingLeft) and len(doubts) < len(draft.questions)
            reasons = draft.questions if explained else [*questions_of(error), *doubts]
            return _Attempt({**reply, "questions": _asked(*reasons)})

        reply["questions"] = _asked(*doubts, *questions)
        reply |= self._amounts(instance)
        try:
            plan = plan_for(self.uploads, settings, seconds, self._ended)
        except NrpkitError as error:
            return _Attempt({**reply, "conflict": str(error)})

        earlier = [attempt.plan for attempt in self._attempts if attempt.plan]
        plan = max([plan, *earlier], key=lambda shown: shown.summary["worth"])
        # The reader's doubts stand with their controls, so only the run's own are left.
        reply["warnings"] = [*plan.data["warnings"][len(instance.warnings) :], *unused_keys(self.uploads.job, settings)]
        reply["conflict"] = plan.conflict
        if settings.mode == "replan" and isinstance(plan.found, Answer):
            reply["notes"] = [*draft.notes, *plan.found.analysis.notes]
        return _Attempt({**reply, "view": {**plan.data, "notes": reply["notes"]}, "summary": plan.summary}, plan)

    def _amounts(self, instance: Instance) -> dict[str, Any]:
        """Return what the fields for the budget and the capacities show."""
        given: dict[str, list[float]] = {}
        # The run itself says what is wrong with the command's capacity.
        with suppress(NrpkitError):
            given = capacities.commanded(self.uploads.job, instance)
        amounts = {
            "total": float(instance.efforts.sum()),
            "unit": instance.unit.name,
            "capacity": capacities.by_release(self.settings, instance, given),
            "commanded": bool(given),
        }
        if self.settings.mode == "replan":
            amounts["usual"] = capacities.usual(self.settings, instance, given)._asdict()
        return amounts


def _asked(*questions: Question) -> list[dict[str, Any]]:
    """Give each question's `keys`, for which the page draws controls in place of the terminal's advice."""
    return [
        {"text": f"{one.place}: {one.text}" if one.place else one.text, "keys": one.keys, "blocking": one.blocking}
        for one in gathered(questions)
    ]
