"""The backlog table: our own format, typed spreadsheets and pages, and trackers' exports."""

from dataclasses import dataclass

from nrpkit import Instance, NrpkitError
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.adapters.instance import instance_of
from nrpkit_plugins.planning.reader.options import Options, paths_of
from nrpkit_plugins.planning.reader.questions import Log


@dataclass(frozen=True)
class Table(Options):
    """A backlog in CSV, a workbook, Markdown, or Jira's or GitHub's JSON; or in several files of one export."""

    def load(self) -> Instance:
        backlog, notes, questions = service.read(self)
        warnings = [question.worded() for question in questions]
        try:
            return instance_of(backlog, notes=notes, warnings=warnings, own_weights=self.weights)
        except NrpkitError as error:
            raise Log(paths_of(self)[0].name).error(str(error)) from None
