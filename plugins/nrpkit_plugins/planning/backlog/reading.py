"""Reading a backlog: each stage hands one record to the next. What words mean is data, in `dialects`."""

from nrpkit_plugins.planning.backlog.assembly import Backlog, assemble
from nrpkit_plugins.planning.backlog.columns import read_columns
from nrpkit_plugins.planning.backlog.items import read_items
from nrpkit_plugins.planning.backlog.options import Options, paths_of
from nrpkit_plugins.planning.backlog.questions import Log
from nrpkit_plugins.planning.backlog.sources import read_sources


def read_backlog(options: Options, *, keep_gaps: bool = False) -> tuple[Backlog, Log]:
    log = Log(paths_of(options)[0].name)
    sources = read_sources(options, log)
    layout = read_columns(sources, options, log)
    items = read_items(layout, options, log)
    return assemble(items, options, log, keep_gaps=keep_gaps), log
