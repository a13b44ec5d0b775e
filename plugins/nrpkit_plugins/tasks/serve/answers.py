"""The answer to one state of a backlog, from the same pipeline as the command line's."""

from collections.abc import Callable
from threading import Event, Lock
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError, Result, Roadmap
from nrpkit.plugin import Job
from nrpkit_plugins.planning.backlog.questions import NothingLeft, Question, gathered
from nrpkit_plugins.showing.views.front import FrontView
from nrpkit_plugins.showing.views.roadmap import roadmap_data
from nrpkit_plugins.tasks.serve.backlog import Backlog, questions_of
from nrpkit_plugins.tasks.serve.editing import shown_table
from nrpkit_plugins.tasks.serve.keys import capacities, job_for, keys_of
from nrpkit_plugins.tasks.serve.state import State

# The first answer comes within the first of these seconds, and a hard one is then improved for the others.
_SECONDS = {"release": (1, 8, 60), "roadmap": (1, 10)}
_PRICE_SECONDS = 8


class Outdated(Exception):
    """The backlog has changed since the revision that a request is about."""


class Plan(NamedTuple):
    """`data` is the view's. `summary` is what scenarios are compared by."""

    found: Result | Roadmap
    data: dict[str, Any]
    summary: dict[str, Any]
    details: Callable[[float, Callable[[], object]], dict[str, Any] | None]


class _Attempt(NamedTuple):
    shown: dict[str, Any]
    plan: Plan | None = None


class Revision:
    """One state of a backlog, with each attempt at its plan. It never changes state: the next one takes its place."""

    def __init__(self, number: int, backlog: Backlog, state: State) -> None:
        self.number, self.backlog, self.state = number, backlog, state
        self._attempts: list[_Attempt] = []
        self._solving, self._ended = Lock(), Event()

    @property
    def busy(self) -> bool:
        return self._solving.locked()

    def end(self) -> None:
        self._ended.set()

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

    def _refuse_if_ended(self) -> None:
        if self._ended.is_set():
            raise Outdated

    def _improving(self) -> bool:
        plan, time_left = self._attempts[-1].plan, len(self._attempts) < len(_SECONDS[self.state.mode])
        return time_left and plan is not None and plan.found.status == "time_limit"

    def _attempt(self, seconds: float) -> _Attempt:
        """Read the files, load the edited table and plan. Return what there is to show, as far as that got."""
        state, source = self.state, self.backlog.source(self.state.reading)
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
        job = job_for(self.backlog.job, {**keys_of(state, instance), "time_limit": seconds})
        try:
            plan = (_roadmap if state.mode == "roadmap" else _release)(job, instance, self._ended)
        except NrpkitError as error:
            return _Attempt({**shown, "conflict": str(error)})

        earlier = [attempt.plan for attempt in self._attempts if attempt.plan]
        plan = max([plan, *earlier], key=lambda one: one.summary["worth"])
        # The reader's doubts stand with their controls, so only the run's own are left.
        shown["warnings"] = plan.data["warnings"][len(instance.warnings) :]
        return _Attempt({**shown, "view": {**plan.data, "notes": draft.notes}, "summary": plan.summary}, plan)


def _asked(*questions: Question) -> list[dict[str, Any]]:
    """Give each question's `keys`, for which the page draws controls in place of the terminal's advice."""
    return [
        {"text": f"{one.place}: {one.text}" if one.place else one.text, "keys": one.keys, "blocking": one.blocking}
        for one in gathered(questions)
    ]


def _roadmap(job: Job, instance: Instance, stop: Event) -> Plan:
    roadmap = job.roadmap(instance, stop=stop)
    data = roadmap_data(instance, roadmap)
    summary = {
        "worth": roadmap.objective,
        "effort": sum(map(sum, roadmap.load.values())),
        "chance": min(odds["chance"] for odds in data["odds"]),
        "places": {id_: roadmap.names[release - 1] for id_, release in roadmap.release_of.items()},
    }
    return Plan(roadmap, data, summary, lambda seconds, stopped: None)


def _release(job: Job, instance: Instance, stop: Event) -> Plan:
    result = job.solve(instance, stop=stop)
    view = FrontView(instance, result)
    release = view.plan.release
    summary = {
        "worth": release.satisfaction,
        "effort": release.effort,
        "chance": view.plan.odds.chance,
        "limit": result.effort_limit,
        "places": dict.fromkeys(release.requirements, "in"),
    }
    return Plan(result, view.data(), summary, view.details)
