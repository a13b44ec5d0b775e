"""The update for a table."""

import re
from collections.abc import Sequence

from nrpkit.plugin import Change, Update
from nrpkit.toolkit import inert
from nrpkit_plugins.showing.tables import for_spreadsheets
from nrpkit_plugins.showing.updates.change import Origin

_FILE = "update-table.csv"
# A spreadsheet runs nothing in these, though they begin with a sign.
_HARMLESS = re.compile(r"[-+]?[0-9.,]*%?")


class Table:
    """Any other table gets its own rows back, with the releases filled in."""

    def recognises(self, origin: Origin) -> bool:
        return "rows" in origin

    def export(self, changes: Sequence[Change], origin: Origin) -> Update:
        width = len(origin["rows"][0])
        rows = [[*row, *[""] * (width - len(row))] for row in origin["rows"]]
        for change in changes:
            row = rows[change.item["row"]]
            column = change.item["column"]
            row[column] = _with_release(row[column], change.item["typed"], change.to)
        safe = [[cell if _HARMLESS.fullmatch(cell) else inert(cell) for cell in row] for row in rows]
        step = f"{_FILE} has your rows in their order. Copy its column {origin['field'] or 'Release'} into your table."
        if origin["tracker"]:
            unknown = f"No file is known to update {origin['tracker']}."
            step = f"{unknown} Move the items of changes.csv there. {_FILE} has them too."
        return Update({_FILE: for_spreadsheets(safe, origin["separator"])}, [step])


def _with_release(cell: str, was: str, to: str) -> str:
    """A cell may also list earlier sprints, which stay."""
    before, found, after = cell.rpartition(was) if was else ("", "", "")
    return f"{before}{to}{after}".strip(" ,;") if found else to
