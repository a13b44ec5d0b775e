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

_ROWS = 6
_WORDS = 40


def survey(options: Options) -> dict[str, Any]:
    found: dict[str, Any] = {"sheets": [], "columns": [], "statuses": [], "value_scale": [], "effort_scale": []}
    log = Log(paths_of(options)[0].name)
    try:
        sheets = next(read_sources(replace(options, sheet=None), log)).sheets
        if isinstance(sheets, list):
            found["sheets"] = list(dict.fromkeys(sheet.name for sheet in sheets if sheet.name))
        # A wrong formula must not hide the columns that it could name.
        layout = read_columns(read_sources(options, log), replace(options, value_formula=None), log)
    except NrpkitError:
        return found
    statuses = _words(layout, layout.of_all("status", "done"))
    values = _words(layout, layout.of_all("value", "formula"))
    sizes = _words(layout, layout.of("effort"))
    value_scale = Scale("value", options.value_scale)
    value_scale.expect(values)
    return found | {
        "columns": _columns(layout),
        "statuses": [[word, finished(word)] for word in statuses if not word[0].isdigit()],
        "value_scale": _scale(value_scale, values),
        "effort_scale": _scale(Scale("effort", options.effort_scale), sizes),
    }


def _columns(layout: Layout) -> list[dict[str, Any]]:
    """List each heading once, with its role and its first cells. Those in use come first."""
    role_of = {
        column: role
        for role, columns in layout.roles.items()
        if role not in ("alias", "numbering")
        for column in columns
    }
    role_of |= dict.fromkeys(layout.of("caption"), "name")
    listed: dict[str, dict[str, Any]] = {}
    for column, text in enumerate(layout.header.cells):
        heading = text or layout.label(column)
        if (
            heading not in listed
            and column not in layout.of("derived")
            and (column in role_of or layout.filled(column))
        ):
            shown = [shortened(row.cell(column), 60) for row in layout.rows[:_ROWS]]
            listed[heading] = {"heading": heading, "role": role_of.get(column, ""), "cells": shown}
    return sorted(listed.values(), key=lambda column: not column["role"]) if len(listed) > 12 else list(listed.values())


def _words(layout: Layout, columns: Iterable[int]) -> list[str]:
    met = dict.fromkeys(row.cell(column) for column in columns for row in layout.rows)
    return [word for word in met if not blank(word) and len(word) <= 100][:_WORDS]


def _scale(scale: Scale, words: list[str]) -> list[tuple[str, str, float | None]]:
    """Return each word that stands for a number, with its key in the scale and its number if it has one."""
    numbers = {word: scale.get(word) for word in words if not is_number(word)}
    worded = {word: number for word, number in numbers.items() if number is not None or not like_effort(word)}
    return [(word, key_of(word), None if number is None else float(number)) for word, number in worded.items()]
