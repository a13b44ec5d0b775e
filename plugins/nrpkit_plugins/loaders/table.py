"""The backlog table: our own format, typed spreadsheets and pages, and trackers' exports."""

from dataclasses import dataclass
from typing import Any

from nrpkit import Instance
from nrpkit_plugins.planning.backlog.assembly import instance_of
from nrpkit_plugins.planning.backlog.draft import Draft, draft_of
from nrpkit_plugins.planning.backlog.options import Options, paths_of
from nrpkit_plugins.planning.backlog.questions import Question
from nrpkit_plugins.planning.backlog.reading import read_backlog
from nrpkit_plugins.planning.backlog.survey import survey


@dataclass
class Table(Options):
    """A backlog in CSV, a workbook, Markdown, or Jira's or GitHub's JSON; or in several files of one export."""

    def __post_init__(self) -> None:
        self._questions: list[Question] = []

    def load(self) -> Instance:
        backlog, log = read_backlog(self)
        instance = instance_of(backlog, paths_of(self)[0].stem, log)
        self._questions = log.questions
        return instance

    def questions(self) -> list[Question]:
        """Return the question behind each warning of the instance that was last loaded."""
        return list(self._questions)

    def draft(self) -> Draft:
        """Return the open items in our own format, for editing. Those without an estimate or a value are kept."""
        backlog, log = read_backlog(self, keep_gaps=True)
        return draft_of(backlog, self, log)

    def survey(self) -> dict[str, Any]:
        """Describe the columns and words of a table, also of one that is refused."""
        return survey(self)
