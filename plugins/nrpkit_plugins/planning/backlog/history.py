"""A team's record of estimates against actuals, from a table of its own."""

from nrpkit.toolkit import Exact, listing, read_bytes
from nrpkit_plugins.planning.backlog import header, roles
from nrpkit_plugins.planning.backlog.efforts import EffortReader
from nrpkit_plugins.planning.backlog.numerals import Numerals
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import (
    Log,
)
from nrpkit_plugins.planning.backlog.sources import read_sheets
from nrpkit_plugins.planning.backlog.status import Statuses


def read_history(options: Options, backlog: Log) -> list[tuple[Exact, Exact]]:
    """Read the file that `instance.history` names. If it has statuses, only its finished rows count."""
    assert options.history
    log = Log(options.history.name)
    layout = header.join(
        header.find_pages(read_sheets(read_bytes(options.history), None, None, None, log), {}, log), log
    )
    roles.settle(layout, log)
    statuses, tracked = Statuses(layout, options.done), layout.of("status") or layout.of("done")
    own = Options(options.history, decimal=options.decimal, duration_scale=options.duration_scale)
    reader = EffortReader(layout, Numerals(layout, options.decimal, log), own, log)
    if not (pairs := reader.history([row for row in layout.rows if not tracked or statuses.is_done(row)])):
        raise log.error(
            "no finished row has both an estimate and an actual effort, above 0 and in one unit.\n"
            f"A history needs columns such as estimate and actual. These are: {listing(layout.header.cells, 20)}."
        )
    backlog.note(f"History: {len(pairs):,} of the {len(layout.rows):,} rows of {log.file}.")
    return pairs
