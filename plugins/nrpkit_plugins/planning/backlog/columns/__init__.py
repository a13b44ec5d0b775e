"""The second stage: from cells to one table whose columns have roles."""

from collections.abc import Iterable
from dataclasses import replace

from nrpkit_plugins.planning.backlog.columns.assign_roles import assign_roles
from nrpkit_plugins.planning.backlog.columns.choose_value import choose_value
from nrpkit_plugins.planning.backlog.columns.find_header import find_pages, join
from nrpkit_plugins.planning.backlog.columns.heading import loosely
from nrpkit_plugins.planning.backlog.columns.layout import ROLES, Layout, no_column
from nrpkit_plugins.planning.backlog.options import Options, paths_of
from nrpkit_plugins.planning.backlog.questions import Log, Option, Place, unknown_in
from nrpkit_plugins.planning.backlog.sources.sheet import Source


def read_columns(sources: Iterable[Source], options: Options, log: Log, *, with_value: bool = True) -> Layout:
    """Put the rows of all files under one header, and give the columns their roles."""
    for role in options.columns:
        if role not in ROLES:
            raise unknown_in(Option("columns"), "role", role, ROLES)
    pages, paging = [], []
    for source in sources:
        found = find_pages(source.sheets, options.columns, replace(log, file=source.file))
        pages += found
        paging.append(found[0].sheet.paging)
        if len(paths_of(options)) > 1:
            for page in found:
                page.rows = [row._replace(number=Place(row.number, source.file)) for row in page.rows]
    layout = join(pages, log)
    layout.paging = list(filter(None, paging))
    _check_chosen(layout, log)
    assign_roles(layout, log)
    if with_value:
        layout.score = choose_value(layout, options.value_formula, log)
    return layout


def _check_chosen(layout: Layout, log: Log) -> None:
    present = {*(heading.key for heading in layout.columns), *map(loosely, filter(None, layout.header.cells))}
    for role, names in layout.chosen.items():
        for name in names or ():
            if loosely(name) not in present:
                raise no_column(layout, Option(f"columns.{role}"), name, log, row=layout.header.number)
