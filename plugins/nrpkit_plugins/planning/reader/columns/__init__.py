"""The second stage: from cells to one table whose columns have roles."""

import re
from collections.abc import Iterable
from dataclasses import replace

from nrpkit_plugins.planning.reader.columns.assign_roles import assign_roles
from nrpkit_plugins.planning.reader.columns.choose_value import choose_value
from nrpkit_plugins.planning.reader.columns.confirm import confirm_references
from nrpkit_plugins.planning.reader.columns.find_header import find_pages
from nrpkit_plugins.planning.reader.columns.heading import loosely
from nrpkit_plugins.planning.reader.columns.layout import ROLES, Layout, no_column
from nrpkit_plugins.planning.reader.columns.naming import find_naming
from nrpkit_plugins.planning.reader.columns.pages import join
from nrpkit_plugins.planning.reader.columns.plan import find_plan
from nrpkit_plugins.planning.reader.columns.when import find_when
from nrpkit_plugins.planning.reader.options import Options, paths_of
from nrpkit_plugins.planning.reader.questions import Log, Option, Place, Question, Refusal, unknown_in
from nrpkit_plugins.planning.reader.sources.sheet import Source


def read_columns(sources: Iterable[Source], options: Options, log: Log, *, with_value: bool = True) -> Layout:
    """Put the rows of all files under one header, and give the columns their roles."""
    for role in options.columns:
        if role not in ROLES:
            raise unknown_in(Option("columns"), "role", role, ROLES)

    layout = _one_table(sources, options, log)
    _place_chosen(layout, log)
    find_when(layout)
    assign_roles(layout, options, log)
    if with_value:
        layout.score = choose_value(layout, options.value_formula, log)
    if options.under_way:
        find_plan(layout)
    find_naming(layout)
    confirm_references(layout)
    return layout


def _one_table(sources: Iterable[Source], options: Options, log: Log) -> Layout:
    several_files = len(paths_of(options)) > 1
    all_pages = []
    paging = []
    for source in sources:
        pages = find_pages(source.sheets, options.columns, replace(log, file=source.file))
        if several_files:
            # Messages must then say which file a row is in.
            for page in pages:
                page.rows = [row._replace(number=Place(row.number, source.file)) for row in page.rows]
        if pages[0].sheet.paging:
            paging.append(pages[0].sheet.paging)
        all_pages += pages

    layout = join(all_pages, log)
    layout.paging = paging
    return layout


def _place_chosen(layout: Layout, log: Log) -> None:
    """Give their roles to the columns that the user named as "column 3", and refuse a name that fits no column."""
    headings = {heading.key for heading in layout.columns}
    headings |= {loosely(cell) for cell in layout.header.cells if cell}

    missing: list[Question] = []
    for role, names in layout.chosen.items():
        for name in names or ():
            if loosely(name) in headings:
                continue
            position = re.fullmatch(r"column ([1-9][0-9]{0,4})", loosely(name))
            if position and int(position[1]) <= len(layout.columns):
                _reassign(layout, int(position[1]) - 1, role)
            else:
                missing += no_column(layout, Option(f"columns.{role}"), name, log, row=layout.header.number).questions
    if missing:
        raise Refusal(*missing)


def _reassign(layout: Layout, column: int, role: str) -> None:
    """Give a column a role in place of any that it had."""
    without_it = {other: [at for at in columns if at != column] for other, columns in layout.roles.items()}
    layout.roles = {other: columns for other, columns in without_it.items() if columns}
    layout.roles.setdefault(role, []).append(column)
