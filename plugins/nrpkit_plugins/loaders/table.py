"""The backlog table: our own format, typed spreadsheets and pages, and trackers' exports."""

from dataclasses import dataclass
from typing import Any

from nrpkit import Instance
from nrpkit_plugins.planning.backlog.assembly import Backlog, assemble, instance_of
from nrpkit_plugins.planning.backlog.columns import read_columns
from nrpkit_plugins.planning.backlog.draft import Draft, draft_of
from nrpkit_plugins.planning.backlog.items import read_items
from nrpkit_plugins.planning.backlog.options import Options, paths_of
from nrpkit_plugins.planning.backlog.questions import Log, Question
from nrpkit_plugins.planning.backlog.sources import read_sources
from nrpkit_plugins.planning.backlog.survey import survey


@dataclass
class Table(Options):
    """A backlog in CSV, a workbook, Markdown, or Jira's or GitHub's JSON; or in several files of one export."""

    def load(self) -> Instance:
        return self.load_with_questions()[0]

    def load_with_questions(self) -> tuple[Instance, list[Question]]:
        """Return the instance, and the question behind each of its warnings."""
        backlog, log = self._read(keep_gaps=False)
        return instance_of(backlog, paths_of(self)[0].stem, log), log.questions

    def draft(self) -> Draft:
        """Return the open items in our own format, for editing. Those without an estimate or a value are kept."""
        backlog, log = self._read(keep_gaps=True)
        return draft_of(backlog, self, log)

    def survey(self) -> dict[str, Any]:
        """Describe the columns and words of a table, also of one that is refused."""
        return survey(self)

    def _read(self, *, keep_gaps: bool) -> tuple[Backlog, Log]:
        log = Log(paths_of(self)[0].name)
        sources = read_sources(self, log)
        layout = read_columns(sources, self, log)
        items = read_items(layout, self, log)
        return assemble(items, self, log, keep_gaps=keep_gaps), log
