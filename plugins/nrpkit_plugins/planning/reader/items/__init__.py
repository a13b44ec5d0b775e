"""The third stage: from rows to items, each with its status, effort and values."""

from typing import NamedTuple

from nrpkit.toolkit import Exact, listing
from nrpkit_plugins.planning.reader.columns import read_columns
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.items.efforts import EffortReader
from nrpkit_plugins.planning.reader.items.item import Directory, Item
from nrpkit_plugins.planning.reader.items.lacking import lacking
from nrpkit_plugins.planning.reader.items.rows import sort_rows
from nrpkit_plugins.planning.reader.items.statuses import Statuses
from nrpkit_plugins.planning.reader.items.values import ValueReader
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Refusal
from nrpkit_plugins.planning.reader.sources import read_sources
from nrpkit_plugins.planning.reader.sources.sheet import Row


class Items(NamedTuple):
    """The record of this stage. `listed` has every item, and the open ones have their efforts and values.

    The readers `efforts` and `values` are passed on for the defaults, the weights and finished work. The next stage
    reads those only if the plan needs them, so that a fault in one that is not needed stops nothing.
    """

    layout: Layout
    listed: list[Item]
    directory: Directory
    weight_row: Row | None
    efforts: EffortReader
    values: ValueReader


def read_items(layout: Layout, options: Options, log: Log) -> Items:
    numerals = Numerals.of_table(layout, options.decimal, log)
    statuses = Statuses(layout, options.done, options.started)
    listed, weight_row = sort_rows(layout, numerals, statuses, log)
    unfinished = [item for item in listed if not item.done]
    if not unfinished:
        raise _no_open_item(layout, listed, options, log)

    efforts = EffortReader(layout, numerals, options, log)
    values = ValueReader(layout, numerals, options, log)
    efforts.read(unfinished)
    efforts.take_remaining([item for item in unfinished if item.started])
    values.read(unfinished)
    return Items(layout, listed, Directory(listed), weight_row, efforts, values)


def _no_open_item(layout: Layout, listed: list[Item], options: Options, log: Log) -> Refusal:
    if log.blocks:
        return log.blocks[-1]
    if listed:
        return log.nothing_left("all are done or cancelled")
    if not layout.of_all("id", "name", "effort", "likely", "value", "formula"):
        log.blocks += lacking(layout, [], options, log)
    return log.error("there are no items under the header.", row=layout.header.number)


def read_history(items: Items, options: Options, log: Log) -> list[tuple[Exact, Exact]]:
    """Return the estimates and actual efforts of finished work: the backlog's own, or that of `instance.history`."""
    if not options.history:
        return items.efforts.history([item.row for item in items.listed if item.done])

    history_options = Options(options.history, decimal=options.decimal, duration_scale=options.duration_scale)
    # What blocks the history blocks the plan, but its notes and warnings are not shown.
    history_log = Log(options.history.name, blocks=log.blocks)
    sources = read_sources(history_options, history_log)
    layout = read_columns(sources, history_options, history_log, with_value=False)

    # In a history without statuses, every row is finished work.
    rows = layout.rows
    if layout.of_all("status", "done"):
        statuses = Statuses(layout, options.done)
        rows = [row for row in rows if statuses.is_done(row)]

    numerals = Numerals.of_table(layout, options.decimal, history_log)
    pairs = EffortReader(layout, numerals, history_options, history_log).history(rows)
    if not pairs:
        cause = "no finished row has both an estimate and an actual effort, above 0 and in one unit."
        headings = listing(layout.header.cells, 20)
        raise history_log.error(f"{cause} A history needs columns such as estimate and actual. These are: {headings}.")
    log.note(f"History: {len(pairs):,} of the {len(layout.rows):,} rows of {history_log.file}.")
    return pairs
