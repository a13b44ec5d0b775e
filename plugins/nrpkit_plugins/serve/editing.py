"""From a draft and the user's edits to a native table, which is all that the pipeline then reads."""

import re
from pathlib import Path
from typing import Any

from nrpkit.toolkit import decimal, inert
from nrpkit_plugins.planning.reader.draft import Draft
from nrpkit_plugins.planning.reader.standing import Standing
from nrpkit_plugins.serve.state import State
from nrpkit_plugins.showing.tables import write_for_spreadsheets

# In the edited table, the items follow the header and the weights.
FIRST_ROW = 3
_THREE_POINTS = ("optimistic", "likely", "pessimistic")


def editable(draft: Draft) -> list[str]:
    # Where the work follows the rank, the values follow from it.
    kinds = ("effort",) if draft.options.get("follow_rank") else ("effort", "value")
    return [heading for heading in draft.header if heading.startswith(kinds)]


def edited(draft: Draft, state: State) -> list[dict[str, str]]:
    """Return the rows with the user's cells and links. An edit of an item that is no longer there is kept aside."""
    rows, headings = {row["id"]: dict(row) for row in draft.rows}, editable(draft)
    for id_, cells in state.edits.items():
        for heading, cell in cells.items():
            if id_ in rows and heading in headings:
                rows[id_][heading] = _safe(cell)
                if heading.startswith("effort"):
                    rows[id_] |= {other: "" for other in draft.header if other.startswith(_THREE_POINTS)}
    for first, kind, second in state.links:
        if first in rows and second in rows:
            rows[first][kind] = ";".join(filter(None, (rows[first][kind], second)))
    return list(rows.values())


def interactions(draft: Draft, state: State) -> list[dict[str, str]]:
    """Return the rows of the file's interactions, and of those of the user's whose items are all still there."""
    ids, headings = {row["id"] for row in draft.rows}, editable(draft)
    added = [
        {"when": ";".join(one.when), **{key: _safe(cell) for key, cell in one.cells.items() if key in headings}}
        for one in state.interactions
        if ids.issuperset(one.when)
    ]
    return [*draft.sets, *added]


def _safe(cell: str) -> str:
    return cell.strip() if re.fullmatch(r"-[\d.,]+", cell.strip()) else inert(cell.strip())


def weights_of(draft: Draft, state: State) -> dict[str, str]:
    return {
        heading: decimal(state.weights[heading]) if heading in state.weights else own
        for heading, own in draft.weights.items()
    }


def shown_table(draft: Draft, state: State) -> dict[str, Any]:
    """`unedited` has the file's own cells of each item that has an edit."""
    headings = editable(draft)
    unedited = [[row["id"], *map(row.get, headings)] for row in draft.rows if row["id"] in state.edits]
    rows = [[row["id"], row["name"], *map(row.get, headings)] for row in edited(draft, state)]
    return {"headings": headings, "rows": rows, "unedited": unedited, "weights": weights_of(draft, state)}


def edited_standing(draft: Draft, state: State, since: dict[str, Any] | None) -> Standing:
    """An item to which the user has given an effort has an estimate."""
    facts, efforts = draft.standing["facts"], {one for one in draft.header if one.startswith("effort")}
    guessed = [id_ for id_ in facts["guessed"] if efforts.isdisjoint(state.edits.get(id_, ()))]
    return {**draft.standing, "facts": {**facts, "guessed": guessed, "since": since}}


def write_table(draft: Draft, state: State, name: str, folder: Path) -> dict[str, Any]:
    """Write backlog.csv, and history.csv if there is one. Return the `instance.*` keys that read them."""
    sets = interactions(draft, state)
    rows = [{"id": "weight", **weights_of(draft, state)}, *edited(draft, state), *sets]
    header = [*draft.header, "when"] if sets else draft.header
    cells = [[row.get(heading, "") for heading in header] for row in rows]
    keys = {
        "path": str(write_for_spreadsheets(folder / "backlog.csv", [header, *cells])),
        "name": name,
        **draft.options,
    }
    if sets:
        keys["columns"] = {**keys["columns"], "when": "when"}
    if draft.history:
        keys["history"] = str(write_for_spreadsheets(folder / "history.csv", [["estimate", "actual"], *draft.history]))
    return keys
