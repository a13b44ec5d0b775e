"""The backlog table: our own format, typed spreadsheets and pages, and trackers' exports."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nrpkit import Instance
from nrpkit_plugins.planning.reader.assembly import Backlog, assemble, instance_of
from nrpkit_plugins.planning.reader.columns import read_columns
from nrpkit_plugins.planning.reader.draft import Draft, draft_of
from nrpkit_plugins.planning.reader.items import read_items
from nrpkit_plugins.planning.reader.options import Options, paths_of
from nrpkit_plugins.planning.reader.questions import Log, NothingLeft, Question, Refusal
from nrpkit_plugins.planning.reader.sources import read_sources
from nrpkit_plugins.planning.reader.standing import with_standing
from nrpkit_plugins.planning.reader.survey import survey
from nrpkit_plugins.planning.reader.trial import Reading, tried


@dataclass
class Table(Options):
    """A backlog in CSV, a workbook, Markdown, or Jira's or GitHub's JSON; or in several files of one export."""

    def load(self) -> Instance:
        return self.load_with_questions()[0]

    def load_with_questions(self) -> tuple[Instance, list[Question]]:
        """Return the instance, and the question behind each of its warnings."""
        backlog, log, questions = _asked(self, keep_gaps=False)
        backlog = with_standing(backlog, self.standing) if self.standing else backlog
        return instance_of(backlog, paths_of(self)[0].stem, log, questions, self.weights or {}), questions

    def draft(self) -> Draft:
        """Return the open items in our own format, for editing. Those without an estimate or a value are kept."""
        backlog, log, questions = _asked(replace(self, keep_rows=True), keep_gaps=True)
        return draft_of(backlog, self, log.notes, questions)

    def survey(self) -> dict[str, Any]:
        """Describe the columns and words of a table, also of one that is refused."""
        return survey(self)


def _asked(options: Options, *, keep_gaps: bool) -> tuple[Backlog, Log, list[Question]]:
    read = partial(_read, keep_gaps=keep_gaps)
    _, backlog, log = reading = read(options)
    questions = tried(reading, read)
    # An editor can fill in the figures that a table lacks altogether.
    tolerated = backlog.lacks if backlog and keep_gaps else []
    if backlog is None or any(refusal not in tolerated for refusal in log.blocks):
        raise (NothingLeft if any(isinstance(one, NothingLeft) for one in log.blocks) else Refusal)(*questions)
    return backlog, log, questions


def _read(options: Options, *, keep_gaps: bool) -> Reading:
    log, backlog = Log(paths_of(options)[0].name), None
    with log.going_on():
        sources = read_sources(options, log)
        layout = read_columns(sources, options, log)
        items = read_items(layout, options, log)
        backlog = assemble(items, options, log, keep_gaps=keep_gaps)
    return Reading(options, backlog, log)
