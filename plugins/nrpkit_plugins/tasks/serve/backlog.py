"""The uploaded files of one backlog: as the reader sees them, and as an instance once they are edited."""

import tempfile
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit_plugins.planning.backlog.draft import Draft
from nrpkit_plugins.planning.backlog.questions import Question, Refusal
from nrpkit_plugins.tasks.serve.editing import FIRST_ROW, write_table
from nrpkit_plugins.tasks.serve.state import Reading, State


class Source(NamedTuple):
    """It has a `draft` unless questions have `blocked` it."""

    survey: dict[str, Any]
    draft: Draft | None
    blocked: tuple[Question, ...] = ()


class Backlog:
    """It remembers its last reading and its last instance, which a pin or another budget leaves as they are."""

    def __init__(self, job: Job, paths: list[Path]) -> None:
        self.job, self.paths = job, paths
        self._source, self._instance = lru_cache(1)(self._read), lru_cache(1)(self._load)

    def source(self, reading: Reading) -> Source:
        return self._source(reading.model_dump_json())

    def instance(self, state: State) -> tuple[Instance, list[Question]]:
        """Return the edited backlog, and the questions that the edits leave."""
        return self._instance(state.model_dump_json(include={"reading", "edits", "links", "weights"}))

    def write(self, state: State, folder: Path) -> dict[str, Any]:
        """Write the edited backlog into a folder, and return the `instance.*` keys that read it."""
        draft = self.source(state.reading).draft
        assert draft
        return write_table(draft, state, self.paths[0].stem, folder)

    def _read(self, reading: str) -> Source:
        answers = Reading.model_validate_json(reading).model_dump(exclude_defaults=True)
        table = self._table({"path": self.paths, "history": self.job.config["instance"].get("history"), **answers})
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
                draft = self.source(edited.reading).draft
                raise type(refusal)(*(_at_its_item(one, draft) for one in refusal.questions)) from None
        instance.name = keys["name"]
        return instance, questions

    def _table(self, keys: dict[str, Any]) -> Any:
        return replace(self.job, config={"instance": keys}).create("loader", "table")


def _at_its_item(question: Question, draft: Draft | None) -> Question:
    """The user does not know the edited table, so an item's id stands for its row."""
    row = question.row
    return replace(
        question, place=draft.rows[row - FIRST_ROW]["id"] if draft and row and row >= FIRST_ROW else "", row=None
    )


def questions_of(error: NrpkitError) -> tuple[Question, ...]:
    return error.questions if isinstance(error, Refusal) else (Question(str(error), blocking=True),)
