"""The backlog table: our own format, typed spreadsheets and pages, and trackers' exports.

A file becomes sheets (`sources`), then one table under a header (`header`) whose columns have roles (`roles`,
`scoring`), then items with efforts, values and links (`reading`). What words mean is data, in `dialects`.
"""

from dataclasses import dataclass
from typing import Any

from nrpkit import Instance
from nrpkit_plugins.planning.backlog.draft import Draft
from nrpkit_plugins.planning.backlog.native import write_native
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import Question
from nrpkit_plugins.planning.backlog.reading import Reading
from nrpkit_plugins.planning.backlog.survey import survey


@dataclass
class Table(Options):
    """A backlog in CSV, a workbook, Markdown, or Jira's or GitHub's JSON; or in several files of one export."""

    def __post_init__(self) -> None:
        self._questions: list[Question] = []

    def load(self) -> Instance:
        reading = Reading(self)
        instance, self._questions = reading.instance(), reading.log.questions
        return instance

    def questions(self) -> list[Question]:
        """Return the question behind each warning of the instance that was last loaded."""
        return list(self._questions)

    def draft(self) -> Draft:
        """Return the open items in our own format, for editing. Those without an estimate or a value are kept."""
        return write_native(Reading(self), self)

    def survey(self) -> dict[str, Any]:
        """Describe the columns and words of a table, also of one that is refused."""
        return survey(self)
