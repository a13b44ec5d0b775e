"""The uploaded files of one backlog: as the reader sees them, and as an instance once they are edited."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit_plugins.planning.backlog.draft import Draft
from nrpkit_plugins.tasks.serve.editing import write_table
from nrpkit_plugins.tasks.serve.keys import job_for
from nrpkit_plugins.tasks.serve.state import Reading, State


class Source(NamedTuple):
    """It has a `draft` unless it has an `error`."""

    survey: dict[str, Any]
    draft: Draft | None
    error: str = ""


class Backlog:
    """It remembers its last reading and its last instance, which a pin or another budget leaves as they are."""

    def __init__(self, job: Job, paths: list[Path]) -> None:
        self.job, self.paths = job, paths
        self._source, self._instance = lru_cache(1)(self._read), lru_cache(1)(self._load)

    def source(self, reading: Reading) -> Source:
        return self._source(reading.model_dump_json())

    def instance(self, state: State) -> Instance:
        return self._instance(state.model_dump_json(include={"reading", "edits", "links", "weights"}))

    def write(self, state: State, folder: Path) -> dict[str, Any]:
        """Write the edited backlog into a folder, and return the `instance.*` keys that read it."""
        draft = self.source(state.reading).draft
        assert draft
        return write_table(draft, state, self.paths[0].stem, folder)

    def _read(self, reading: str) -> Source:
        answers = Reading.model_validate_json(reading).model_dump(exclude_defaults=True)
        keys = {"format": "table", "path": self.paths, "history": self.job.config["instance"].get("history"), **answers}
        table = replace(self.job, config={"instance": keys}).create("loader", "table")
        survey = table.survey()
        try:
            return Source(survey, table.draft())
        except NrpkitError as error:
            return Source(survey, None, str(error))

    def _load(self, state: str) -> Instance:
        with tempfile.TemporaryDirectory() as folder:
            keys = self.write(State.model_validate_json(state), Path(folder))
            return job_for(self.job, {"instance": keys}).load()


def questions(messages: Sequence[str], *, blocking: bool) -> list[Mapping[str, Any]]:
    """Reword messages for the page: the options that they name become controls, so the sentences with them go."""
    asked = []
    for message in messages:
        sentences = re.split(r"\n|(?<=[.?]) (?=[A-Z])", re.sub(r"^backlog\.csv(, row \d+)?: ", "", message))
        kept = [one for one in sentences if "instance." not in one and not one.startswith("The columns are")]
        text = " ".join(kept or sentences[:1])
        keys = list(dict.fromkeys(re.findall(r"instance\.([a-z_]+)", message)))
        asked.append({"text": text, "keys": keys, "blocking": blocking})
    return list(asked)
