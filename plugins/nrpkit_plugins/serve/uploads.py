"""The uploaded files of one backlog: as they are read, and as they are once edited."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from threading import Event
from typing import Any, Generic, NamedTuple, TypeVar

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import located
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.answer import Run
from nrpkit_plugins.planning.editing import Edited
from nrpkit_plugins.planning.model.backlog import Backlog, Since
from nrpkit_plugins.planning.model.settings import Reading, Settings
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Question, Refusal
from nrpkit_plugins.planning.reader.reading import Draft
from nrpkit_plugins.planning.reader.survey import survey
from nrpkit_plugins.serve.jobs import job_for
from nrpkit_plugins.serve.keys import keys_of
from nrpkit_plugins.serve.since import differences

_Value = TypeVar("_Value")


class Source(NamedTuple):
    """The `survey` has the files' columns and words. There is a `draft` unless questions have `blocked` it."""

    survey: dict[str, Any]
    draft: Draft | None
    blocked: tuple[Question, ...] = ()


class Uploads:
    """It remembers its last readings, edit and replan, which a pin or a slider leaves as they are.

    Attributes:
        job: That of `nrpkit serve`. It has `roadmap.*` keys only for the backlog that the command names.
        previous: The export before this one, with the settings with which the user left it.
    """

    def __init__(self, job: Job, paths: list[Path], previous: "tuple[Uploads, Settings] | None" = None) -> None:
        self.job = job
        self.paths = paths
        self._previous = previous
        self._sources = _Recent[Source](2)
        self._edits = _Recent[Edited](1)
        self._last_replan: tuple[Instance, dict[str, Any], Run] | None = None

    def source(self, settings: Settings) -> Source:
        under_way = settings.mode == "replan"
        return self._sources.get((settings.reading, under_way), lambda: self._read(settings.reading, under_way))

    def backlog(self, settings: Settings) -> Backlog | None:
        """Return the backlog as the files have it, if they can be read."""
        draft = self.source(settings).draft
        return draft.backlog if draft else None

    def is_under_way(self, reading: Reading) -> bool:
        """Tell whether the files have sprints or finished work, also if they cannot yet be read."""
        source = self.source(Settings(reading=reading, mode="replan"))
        if source.draft:
            backlog = source.draft.backlog
            return bool(backlog.open_sprints()) or any(item.progress == "finished" for item in backlog.items)
        has_sprints = any(column["role"] == "release" for column in source.survey["columns"])
        return has_sprints or any(finished for _, finished in source.survey["statuses"])

    def edited(self, settings: Settings) -> Edited:
        key = (settings.reading, settings.edits, settings.links, settings.interactions, settings.weights, settings.mode)
        return self._edits.get(key, lambda: self._edit(settings))

    def replanned(self, instance: Instance, keys: dict[str, Any], stop: Event) -> Run:
        """A replan does a counted amount of work, and so gives the same plan each time."""
        last = self._last_replan
        if last and last[:2] == (instance, keys):
            return last[2]
        run = service.solve(job_for(self.job, keys), instance, stop=stop)
        if run.status != "interrupted":
            self._last_replan = (instance, keys, run)
        return run

    def _read(self, reading: Reading, under_way: bool) -> Source:
        history = self.job.config["instance"].get("history")
        history_path = None if history is None else located(str(history))
        options = Options(self.paths, history=history_path, under_way=under_way, **asdict(reading))
        columns = survey(options)
        try:
            return Source(columns, service.read(options, for_editing=True))
        except NrpkitError as error:
            return Source(columns, None, questions_of(error))

    def _edit(self, settings: Settings) -> Edited:
        source = self.source(settings)
        if source.draft is None:
            raise Refusal(*source.blocked)
        backlog = source.draft.backlog
        if settings.mode == "replan":
            backlog = replace(backlog, since=self._since(backlog))
        if settings.mode == "release":
            # One release is saved as a table alone, which has no statuses.
            backlog = replace(backlog, has_statuses=False)
        return service.edit(backlog, settings)

    def _since(self, backlog: Backlog) -> Since | None:
        if self._previous is None:
            return None
        uploads, settings = self._previous
        settings = replace(settings, mode="replan")
        earlier = uploads.backlog(settings)
        if earlier is None:
            return None

        forecast = None
        # The whole backlog's date does not depend on the order of the work, so it takes no search.
        with suppress(NrpkitError):
            instance = uploads.edited(settings).instance
            job = job_for(uploads.job, keys_of(uploads.job, settings, instance))
            forecast = service.analyse(job, instance, board={}).analysis.forecast
        return differences(earlier, backlog, uploads.paths[0].name, forecast["backlog"] if forecast else None)


class _Recent(Generic[_Value]):
    """The last few values that were made. Their keys need only be comparable: settings have no hash."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._entries: list[tuple[object, _Value]] = []

    def get(self, key: object, make: Callable[[], _Value]) -> _Value:
        for known, value in self._entries:
            if known == key:
                return value
        value = make()
        self._entries = [(key, value), *self._entries][: self._size]
        return value


def questions_of(error: NrpkitError) -> tuple[Question, ...]:
    return error.questions if isinstance(error, Refusal) else (Question(str(error), blocking=True),)
