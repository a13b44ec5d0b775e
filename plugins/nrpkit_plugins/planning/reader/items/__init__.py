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

    `efforts` and `values` stay at hand for what is read, and so may be refused, only if the plan comes to need it:
    defaults, weights and finished work.
    """

    layout: Layout
    listed: list[Item]
    directory: Directory
    weight_row: Row | None
    efforts: EffortReader
    values: ValueReader


def read_items(layout: Layout, options: Options, log: Log) -> Items:
    numerals = Numerals(layout, options.decimal, log)
    listed, weight_row = sort_rows(layout, numerals, Statuses(layout, options.done, options.started), log)
    if not (unfinished := [item for item in listed if not item.done]):
        raise _no_open_item(layout, listed, options, log)
    directory = Directory(listed)
    efforts = EffortReader(layout, numerals, options, log)
    values = ValueReader(layout, numerals, options, log)
    efforts.read(unfinished)
    efforts.take_remaining([item for item in unfinished if item.started])
    values.read(unfinished)
    return Items(layout, listed, directory, weight_row, efforts, values)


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
    own = Options(options.history, decimal=options.decimal, duration_scale=options.duration_scale)
    aside = Log(options.history.name, blocks=log.blocks)
    layout = read_columns(read_sources(own, aside), own, aside, with_value=False)
    statuses = Statuses(layout, options.done)
    tracked = layout.of_all("status", "done")
    reader = EffortReader(layout, Numerals(layout, own.decimal, aside), own, aside)
    if not (pairs := reader.history([row for row in layout.rows if not tracked or statuses.is_done(row)])):
        cause = "no finished row has both an estimate and an actual effort, above 0 and in one unit."
        headings = listing(layout.header.cells, 20)
        raise aside.error(f"{cause} A history needs columns such as estimate and actual. These are: {headings}.")
    log.note(f"History: {len(pairs):,} of the {len(layout.rows):,} rows of {aside.file}.")
    return pairs
