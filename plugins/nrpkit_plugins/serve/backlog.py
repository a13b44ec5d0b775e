"""The uploaded files of one backlog: as the reader sees them, and as an instance once they are edited."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError, Roadmap
from nrpkit.plugin import Job
from nrpkit_plugins.planning.reader.draft import Draft
from nrpkit_plugins.planning.reader.questions import Question, Refusal
from nrpkit_plugins.planning.reader.standing import write_standing
from nrpkit_plugins.serve.editing import FIRST_ROW, edited_standing, write_table
from nrpkit_plugins.serve.keys import job_for, keys_of
from nrpkit_plugins.serve.since import differences
from nrpkit_plugins.serve.state import Reading, State


class Source(NamedTuple):
    """It has a `draft` unless questions have `blocked` it."""

    survey: dict[str, Any]
    draft: Draft | None
    blocked: tuple[Question, ...] = ()


class Backlog:
    """It remembers its last readings, instance and replan, which a pin or a slider leaves as they are.

    `previous` is the export before it, with the state in which the user left that.
    """

    def __init__(self, job: Job, paths: list[Path], previous: "tuple[Backlog, State] | None" = None) -> None:
        self.job, self.paths, self._previous = job, paths, previous
        self._source, self._instance = lru_cache(2)(self._read), lru_cache(1)(self._load)
        self._replanned: tuple[Instance, dict[str, Any], Roadmap] | None = None

    def source(self, state: State) -> Source:
        return self._source(state.reading.model_dump_json(), state.mode == "replan")

    def is_under_way(self, reading: Reading) -> bool:
        """Tell whether the files have sprints or finished work, also if they cannot yet be read."""
        survey, draft, _ = self.source(State(reading=reading, mode="replan"))
        if draft:
            return bool(draft.finished or draft.standing["groups"]["release"])
        sprints = any(column["role"] == "release" for column in survey["columns"])
        return sprints or any(finished for _, finished in survey["statuses"])

    def instance(self, state: State) -> tuple[Instance, list[Question]]:
        """Return the edited backlog, and the questions that the edits leave."""
        return self._instance(
            state.model_dump_json(include={"reading", "edits", "links", "interactions", "weights", "mode"})
        )

    def replanned(self, instance: Instance, keys: dict[str, Any], stop: Event) -> Roadmap:
        """Counted work gives the same plan each time, so the last one is kept."""
        if (last := self._replanned) and last[0] is instance and last[1] == keys:
            return last[2]
        roadmap = job_for(self.job, keys).roadmap(instance, stop=stop)
        if roadmap.status != "interrupted":
            self._replanned = instance, keys, roadmap
        return roadmap

    def write(self, state: State, folder: Path) -> dict[str, Any]:
        """Write the edited backlog into a folder, and return the `instance.*` keys that read it."""
        draft = self.source(state).draft
        assert draft
        keys = write_table(draft, state, self.paths[0].stem, folder)
        if state.mode != "release":
            standing = edited_standing(draft, state, self._since(draft) if state.mode == "replan" else None)
            # The table has only what is open, and the rest is in this file.
            keys |= {"standing": str(write_standing(standing, folder / "standing.json")), "under_way": False}
        return keys

    def _since(self, draft: Draft) -> dict[str, Any] | None:
        if self._previous is None:
            return None
        backlog, state = self._previous
        if (earlier := backlog.source(state := state.model_copy(update={"mode": "replan"})).draft) is None:
            return None
        forecast = None
        # The whole backlog's date does not depend on the order of the work, so it takes no search.
        with suppress(NrpkitError):
            instance, _ = backlog.instance(state)
            keys = keys_of(state, instance)
            keys["roadmap"]["moves"] = "keep"
            forecast = job_for(self.job, keys).roadmap(instance).forecast.get("backlog")
        return {"file": backlog.paths[0].name, "forecast": forecast, **differences(earlier, draft)}

    def _read(self, reading: str, under_way: bool) -> Source:
        answers = Reading.model_validate_json(reading).model_dump(exclude_defaults=True)
        history = self.job.config["instance"].get("history")
        table = self._table({"path": self.paths, "history": history, "under_way": under_way, **answers})
        survey = table.survey()
        try:
            return Source(survey, table.draft())
        except NrpkitError as error:
            return Source(survey, None, questions_of(error))

    def _load(self, state: str) -> tuple[Instance, list[Question]]:
        with tempfile.TemporaryDirectory() as folder:
            keys = self.write(edited := State.model_validate_json(state), Path(folder))
            try:
                instance, questions = self._table(keys).load_with_questions()
            except Refusal as refusal:
                draft = self.source(edited).draft
                raise type(refusal)(*(_at_its_item(one, draft) for one in refusal.questions)) from None
        instance.name = keys["name"]
        return instance, questions

    def _table(self, keys: dict[str, Any]) -> Any:
        return replace(self.job, config={"instance": keys}).create("loader", "table")


def _at_its_item(question: Question, draft: Draft | None) -> Question:
    """The user does not know the edited table, so an item's id stands for its row."""
    at, rows = (question.row or 0) - FIRST_ROW, draft.rows if draft else []
    return replace(question, place="" if at < 0 else rows[at]["id"] if at < len(rows) else "An interaction", row=None)


def questions_of(error: NrpkitError) -> tuple[Question, ...]:
    return error.questions if isinstance(error, Refusal) else (Question(str(error), blocking=True),)
