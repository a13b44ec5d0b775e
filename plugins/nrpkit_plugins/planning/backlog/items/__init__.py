"""The third stage: from rows to items, each with its status, effort and values."""

from collections.abc import Sequence
from typing import NamedTuple

from nrpkit.toolkit import Exact, listing
from nrpkit_plugins.planning.backlog.cells import LOOKS_LIKE, mostly
from nrpkit_plugins.planning.backlog.columns import read_columns
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.items.amounts import Numerals
from nrpkit_plugins.planning.backlog.items.efforts import EffortReader
from nrpkit_plugins.planning.backlog.items.item import Directory, Item
from nrpkit_plugins.planning.backlog.items.rows import Statuses, sort_rows
from nrpkit_plugins.planning.backlog.items.values import ValueReader
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import Log, NothingLeft, Option, Refusal, ask
from nrpkit_plugins.planning.backlog.sources import read_sources
from nrpkit_plugins.planning.backlog.sources.sheet import Row

_NONE_HAS = {"effort": "an effort above 0", "value": "a value"}
_SAME_FOR_ALL = {"effort": "takes the same effort", "value": "is worth the same"}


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
    recognised = layout.of_all("id", "name", "effort", "likely", "value", "formula")
    if not recognised and (refusal := lacking(layout, [], options, log)):
        raise refusal
    numerals = Numerals(layout, options.decimal, log)
    listed, weight_row = sort_rows(layout, numerals, Statuses(layout, options.done), log)
    directory = Directory(listed, log)
    efforts, values = EffortReader(layout, numerals, options, log), ValueReader(layout, numerals, options, log)
    if not (unfinished := [item for item in listed if not item.done]):
        raise NothingLeft(ask("no item is left to plan, since all are done or cancelled.", place=log.file))
    efforts.read(unfinished)
    values.read(unfinished)
    return Items(layout, listed, directory, weight_row, efforts, values)


def lacking(layout: Layout, items: Sequence[Item], options: Options, log: Log) -> Refusal | None:
    """Say which of the effort and the value none of the items has, and every option that leads on."""
    has_effort = options.default_effort is not None or any(item.effort is not None for item in items)
    has_value = options.default_value is not None or any(item.rated for item in items)
    if not (roles := [role for role, has in (("effort", has_effort), ("value", has_value)) if not has]):
        return None
    absent = [role for role in roles if not layout.of_all(role, "formula" if role == "value" else "likely")]
    causes = [f"no column gives the {' or the '.join(absent)}"] if absent else []
    causes += [f"no item is left to plan, since none has {_NONE_HAS[role]}" for role in roles if role not in absent]
    advice = " The columns are: {}."
    parts: list[Option | str] = [listing(filter(None, layout.header.cells), 20)]
    for role in roles:
        fitting = [at for at in layout.unused() if mostly(layout.sample(at), LOOKS_LIKE[role])]
        fitting = [at for at in fitting if not layout.columns[at].mentions("harmless")]
        fitting.sort(key=lambda at: layout.columns[at].like_a_rank == (role == "effort"))
        perhaps = f" (perhaps {layout.headings(fitting[:4])})" if fitting else ""
        advice += "\nName the {}'s column with {}{}, or plan as if every item {} with {}."
        column, default = Option(f"columns.{role}", "HEADING"), Option(f"default_{role}", "1")
        parts += [role, column, perhaps, _SAME_FOR_ALL[role], default]
    refusal = log.error(f"{', and '.join(causes)}.", advice, *parts, row=layout.header.number or None)
    return refusal if absent == roles else NothingLeft(refusal.question)


def read_history(items: Items, options: Options, log: Log) -> list[tuple[Exact, Exact]]:
    """Return the estimates and actual efforts of finished work: the backlog's own, or that of `instance.history`."""
    if not options.history:
        return items.efforts.history([item.row for item in items.listed if item.done])
    own = Options(options.history, decimal=options.decimal, duration_scale=options.duration_scale)
    aside = Log(options.history.name)
    layout = read_columns(read_sources(own, aside), own, aside, with_value=False)
    statuses, tracked = Statuses(layout, options.done), layout.of_all("status", "done")
    reader = EffortReader(layout, Numerals(layout, own.decimal, aside), own, aside)
    if not (pairs := reader.history([row for row in layout.rows if not tracked or statuses.is_done(row)])):
        cause = "no finished row has both an estimate and an actual effort, above 0 and in one unit."
        headings = listing(layout.header.cells, 20)
        raise aside.error(f"{cause}\nA history needs columns such as estimate and actual. These are: {headings}.")
    log.note(f"History: {len(pairs):,} of the {len(layout.rows):,} rows of {aside.file}.")
    return pairs
