"""What a table holds, for a page that lets the user settle how it is read."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from nrpkit import NrpkitError
from nrpkit.toolkit import shortened
from nrpkit_plugins.planning.reader.cells import blank, finished, is_number, like_effort
from nrpkit_plugins.planning.reader.columns import read_columns
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.options import Options, paths_of
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.scales import Scale, key_of
from nrpkit_plugins.planning.reader.sources import read_sources

_SHOWN_ROWS = 6
_MOST_WORDS = 40


def survey(options: Options) -> dict[str, Any]:
    """Return the sheets, the columns, the statuses and the words of each scale, as far as the file can be read."""
    found: dict[str, Any] = {"sheets": [], "columns": [], "statuses": [], "value_scale": [], "effort_scale": []}
    log = Log(paths_of(options)[0].name)
    try:
        found["sheets"] = _sheet_names(options, log)
        # A wrong formula must not hide the columns that it could name.
        layout = read_columns(read_sources(options, log), replace(options, value_formula=None), log)
    except NrpkitError:
        return found
    found["columns"] = _columns(layout)

    statuses = _words(layout, layout.of_all("status", "done"))
    found["statuses"] = [[word, finished(word)] for word in statuses if not word[0].isdigit()]

    values = _words(layout, layout.of_all("value", "formula"))
    value_scale = Scale("value", options.value_scale)
    value_scale.expect(values)
    found["value_scale"] = _scale(value_scale, values)

    sizes = _words(layout, layout.of("effort"))
    found["effort_scale"] = _scale(Scale("effort", options.effort_scale), sizes)
    return found


def _sheet_names(options: Options, log: Log) -> list[str]:
    sheets = next(read_sources(replace(options, sheet=None), log)).sheets
    # A text table has no names, and is split only on demand.
    if not isinstance(sheets, list):
        return []
    return list(dict.fromkeys(sheet.name for sheet in sheets if sheet.name))


def _columns(layout: Layout) -> list[dict[str, Any]]:
    """List each heading once, with its role and its first cells. In a wide table, those in use come first."""
    role_of: dict[int, str] = {}
    for role, columns in layout.roles.items():
        if role not in ("alias", "numbering"):
            role_of |= dict.fromkeys(columns, role)
    role_of |= dict.fromkeys(layout.of("caption"), "name")

    by_heading: dict[str, dict[str, Any]] = {}
    for column, text in enumerate(layout.header.cells):
        heading = text or layout.label(column)
        if heading in by_heading or column in layout.of("derived"):
            continue
        if column in role_of or layout.filled(column):
            cells = [shortened(row.cell(column), 60) for row in layout.rows[:_SHOWN_ROWS]]
            by_heading[heading] = {"heading": heading, "role": role_of.get(column, ""), "cells": cells}

    listed = list(by_heading.values())
    if len(listed) > 12:
        listed.sort(key=lambda column: not column["role"])
    return listed


def _words(layout: Layout, columns: Iterable[int]) -> list[str]:
    met = dict.fromkeys(row.cell(column) for column in columns for row in layout.rows)
    return [word for word in met if not blank(word) and len(word) <= 100][:_MOST_WORDS]


def _scale(scale: Scale, words: list[str]) -> list[tuple[str, str, float | None]]:
    """Return each word that stands for a number, with its key in the scale and its number if it has one."""
    numbers = {word: scale.get(word) for word in words if not is_number(word)}
    worded = {word: number for word, number in numbers.items() if number is not None or not like_effort(word)}
    return [(word, key_of(word), None if number is None else float(number)) for word, number in worded.items()]
