"""The answer to one state of a backlog."""

from threading import Event, Lock
from typing import Any, NamedTuple

from nrpkit import NrpkitError
from nrpkit_plugins.planning.reader.questions import NothingLeft, Question, gathered
from nrpkit_plugins.serve.backlog import Backlog, questions_of
from nrpkit_plugins.serve.board_keys import capacities, usual_capacity
from nrpkit_plugins.serve.editing import shown_table
from nrpkit_plugins.serve.plans import Plan, plan_for, repair_of
from nrpkit_plugins.serve.state import State, Trial

# The first answer comes within the first of these seconds, and a hard one is then improved for the others.
# A replan does counted work, so that it is the same as the command's.
_SECONDS: dict[str, tuple[float | None, ...]] = {"release": (1, 8, 60), "roadmap": (1, 10), "replan": (None,)}
_PRICE_SECONDS = 8


class Outdated(Exception):
    """The backlog has changed since the revision that a request is about."""


class _Attempt(NamedTuple):
    shown: dict[str, Any]
    plan: Plan | None = None


class Revision:
    """One state of a backlog, with each attempt at its plan. It never changes state: the next one takes its place."""

    def __init__(self, number: int, backlog: Backlog, state: State) -> None:
        self.number, self.backlog, self.state = number, backlog, state
        self._attempts: list[_Attempt] = []
        self._solving, self._ended = Lock(), Event()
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
                    attempt = self._attempt(_SECONDS[self.state.mode][made])
                    self._refuse_if_ended()
                    self._attempts.append(attempt)
        self._refuse_if_ended()
        latest = len(self._attempts) - 1
        return {**self._attempts[latest].shown, "attempt": latest, "improving": self._improving()}

    def plan(self, attempt: int) -> Plan:
        """Return the plan that went with an answer."""
        if not -len(self._attempts) <= attempt < len(self._attempts) or not (plan := self._attempts[attempt].plan):
            raise NrpkitError("There is no plan yet.")
        return plan

    def details(self, attempt: int) -> dict[str, Any] | None:
        details = self.plan(attempt).details(_PRICE_SECONDS, self._ended.is_set)
        self._refuse_if_ended()
        return details

    def repair(self, attempt: int, trial: Trial) -> dict[str, Any] | None:
        """Return None if a later request has taken over, as when the user chooses one card after another."""
        stop, earlier = Event(), self._repairs.get(bool(trial.id))
        self._repairs[bool(trial.id)] = stop
        if earlier:
            earlier.set()
        self._refuse_if_ended()
        repair = repair_of(self.backlog, self.backlog.instance(self.state)[0], self.plan(attempt), trial, stop)
        self._refuse_if_ended()
        return None if stop.is_set() else repair

    def _refuse_if_ended(self) -> None:
        if self._ended.is_set():
            raise Outdated

    def _improving(self) -> bool:
        plan, time_left = self._attempts[-1].plan, len(self._attempts) < len(_SECONDS[self.state.mode])
        return time_left and plan is not None and plan.found.status == "time_limit"

    def _attempt(self, seconds: float | None) -> _Attempt:
        """Read the files, load the edited table and plan. Return what there is to show, as far as that got."""
        state, source = self.state, self.backlog.source(self.state)
        shown: dict[str, Any] = {"survey": source.survey, "notes": [], "warnings": []}
        if (draft := source.draft) is None:
            return _Attempt({**shown, "questions": _asked(*source.blocked)})

        shown |= {"table": shown_table(draft, state), "notes": draft.notes}
        doubts = [one for one in draft.questions if not one.blocking]
        try:
            instance, questions = self.backlog.instance(state)
        except NrpkitError as error:
            # The reader's own refusal says why no item is left, and how to go on.
            explained = isinstance(error, NothingLeft) and any(one.blocking for one in draft.questions)
            reasons = draft.questions if explained else [*questions_of(error), *doubts]
            return _Attempt({**shown, "questions": _asked(*reasons)})

        shown["questions"] = _asked(*doubts, *questions)
        shown["total"], shown["unit"] = float(instance.efforts.sum()), instance.unit.name
        shown["capacity"] = capacities(state, instance)
        if state.mode == "replan":
            shown["usual"] = usual_capacity(state, instance)._asdict()
        try:
            plan = plan_for(self.backlog, state, seconds, self._ended)
        except NrpkitError as error:
            return _Attempt({**shown, "conflict": str(error)})

        earlier = [attempt.plan for attempt in self._attempts if attempt.plan]
        plan = max([plan, *earlier], key=lambda one: one.summary["worth"])
        # The reader's doubts stand with their controls, so only the run's own are left.
        shown["warnings"] = plan.data["warnings"][len(instance.warnings) :]
        shown["conflict"] = plan.conflict
        shown["notes"] = [*draft.notes, *(plan.found.notes if state.mode == "replan" else ())]
        return _Attempt({**shown, "view": {**plan.data, "notes": shown["notes"]}, "summary": plan.summary}, plan)


def _asked(*questions: Question) -> list[dict[str, Any]]:
    """Give each question's `keys`, for which the page draws controls in place of the terminal's advice."""
    return [
        {"text": f"{one.place}: {one.text}" if one.place else one.text, "keys": one.keys, "blocking": one.blocking}
        for one in gathered(questions)
    ]
