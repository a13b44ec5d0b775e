"""The backlog as a table: for the page to edit, and in a saved scenario's folder."""

import re
from pathlib import Path
from typing import Any

from nrpkit.toolkit import decimal, inert
from nrpkit_plugins.planning.adapters.standing_file import write_standing_file
from nrpkit_plugins.planning.adapters.table import table_of
from nrpkit_plugins.planning.editing import editable_headings
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.showing.tables import write_for_spreadsheets


def shown_table(backlog: Backlog, settings: Settings) -> dict[str, Any]:
    """Return the file's cells with what the user typed over them. `unedited` has the own cells of each such item."""
    table = table_of(backlog)
    headings = editable_headings(backlog)
    rows = []
    unedited = []
    for row in table.rows:
        typed = {heading: _as_shown(cell) for heading, cell in settings.edits.get(row["id"], {}).items()}
        rows.append([row["id"], row["name"], *(typed.get(heading, row[heading]) for heading in headings)])
        if row["id"] in settings.edits:
            unedited.append([row["id"], *(row[heading] for heading in headings)])
    own_weights = {heading: decimal(weight) for heading, weight in settings.weights.items()}
    weights = {heading: own_weights.get(heading, weight) for heading, weight in table.weights.items()}
    return {"headings": headings, "rows": rows, "unedited": unedited, "weights": weights}


def _as_shown(cell: str) -> str:
    """Cells can be copied into a spreadsheet, which runs none that is only a negative number."""
    cell = cell.strip()
    return cell if re.fullmatch(r"-[\d.,]+", cell) else inert(cell)


def write_backlog(backlog: Backlog, settings: Settings, folder: Path) -> dict[str, Any]:
    """Write an edited backlog into a folder, and return the `instance.*` keys that read it."""
    table = table_of(backlog)
    header = [*table.header, "when"] if table.sets else table.header
    rows = [{"id": "weight", **table.weights}, *table.rows, *table.sets]
    cells = [[row.get(heading, "") for heading in header] for row in rows]
    path = write_for_spreadsheets(folder / "backlog.csv", [header, *cells])

    keys = {"path": str(path), "name": backlog.name, **table.keys}
    if settings.reading.duration_scale:
        keys["duration_scale"] = settings.reading.duration_scale
    if table.history:
        keys["history"] = str(write_for_spreadsheets(folder / "history.csv", [["estimate", "actual"], *table.history]))
    if settings.mode != "release":
        # The table has only what is open, and the rest is in this file.
        keys["standing"] = str(write_standing_file(backlog, folder / "standing.json"))
        keys["under_way"] = False
    return keys
