"""The reader from end to end: from files to a Backlog, with all that it has to say and to ask."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.reader.assembly import assemble
from nrpkit_plugins.planning.reader.backlog import backlog_from
from nrpkit_plugins.planning.reader.columns import read_columns
from nrpkit_plugins.planning.reader.items import read_items
from nrpkit_plugins.planning.reader.options import Options, paths_of
from nrpkit_plugins.planning.reader.questions import Log, NothingLeft, Question, Refusal
from nrpkit_plugins.planning.reader.sources import read_sources
from nrpkit_plugins.planning.reader.trial import Attempt, tried


class Draft(NamedTuple):
    """A backlog as it was read. The `notes` tell how. Any of the `questions` that blocks says what no item has."""

    backlog: Backlog
    notes: list[str]
    questions: list[Question]


def read_backlog(options: Options, *, keep_gaps: bool) -> Draft:
    """`keep_gaps` is for an editor, which can fill in the estimates and values that a table lacks, even all of them."""
    if keep_gaps:
        options = replace(options, keep_rows=True)
    read = partial(_attempt, keep_gaps=keep_gaps)
    attempt = read(options)
    questions = tried(attempt, read)

    assembly = attempt.assembly
    blocks = attempt.log.blocks
    tolerated = assembly.lacks if assembly and keep_gaps else []
    if assembly is None or any(refusal not in tolerated for refusal in blocks):
        nothing_left = any(isinstance(refusal, NothingLeft) for refusal in blocks)
        raise NothingLeft(*questions) if nothing_left else Refusal(*questions)
    return Draft(backlog_from(assembly, options), attempt.log.notes, questions)


def _attempt(options: Options, *, keep_gaps: bool) -> Attempt:
    log = Log(paths_of(options)[0].name)
    assembly = None
    with log.going_on():
        sources = read_sources(options, log)
        layout = read_columns(sources, options, log)
        items = read_items(layout, options, log)
        assembly = assemble(items, options, log, keep_gaps=keep_gaps)
    return Attempt(options, assembly, log)
