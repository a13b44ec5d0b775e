"""From the uploaded files and the user's edits to a native table, which is all that the pipeline then reads."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from nrpkit import NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import decimal, inert
from nrpkit_plugins.planning.backlog.draft import Draft
from nrpkit_plugins.showing.tables import write_for_spreadsheets
from nrpkit_plugins.tasks.serve.state import Reading, State

_THREE_POINTS = ("optimistic", "likely", "pessimistic")


class Source:
    """The files as the reader sees them: its `survey`, and its `draft` unless it has an `error`."""

    def __init__(self, job: Job, paths: list[Path], reading: Reading, history: object) -> None:
        self.paths, self.reading, self.error = paths, reading, ""
        keys = {"format": "table", "path": paths, "history": history, **reading.model_dump(exclude_defaults=True)}
        table = replace(job, config={"instance": keys}).create("loader", "table")
        self.survey: dict[str, Any] = table.survey()
        self.draft: Draft | None = None
        try:
            self.draft = table.draft()
        except NrpkitError as error:
            self.error = str(error)


def editable(draft: Draft) -> list[str]:
    return [heading for heading in draft.header if heading.startswith(("effort", "value"))]


def edited(draft: Draft, state: State) -> list[dict[str, str]]:
    """Return the rows with the user's cells and links. An edit of an item that is no longer there is kept aside."""
    rows, headings = {row["id"]: dict(row) for row in draft.rows}, editable(draft)
    for id_, cells in state.edits.items():
        for heading, cell in cells.items():
            if id_ in rows and heading in headings:
                rows[id_][heading] = cell.strip() if re.fullmatch(r"-[\d.,]+", cell.strip()) else inert(cell.strip())
                if heading.startswith("effort"):
                    rows[id_] |= {other: "" for other in draft.header if other.startswith(_THREE_POINTS)}
    for first, kind, second in state.links:
        if first in rows and second in rows:
            rows[first][kind] = ";".join(filter(None, (rows[first][kind], second)))
    return list(rows.values())


def weights_of(draft: Draft, state: State) -> dict[str, str]:
    return {
        heading: decimal(state.weights[heading]) if heading in state.weights else own
        for heading, own in draft.weights.items()
    }


def shown_table(draft: Draft, state: State) -> dict[str, Any]:
    headings = editable(draft)
    rows = [[row["id"], row["name"], *map(row.get, headings)] for row in edited(draft, state)]
    return {"headings": headings, "rows": rows, "weights": weights_of(draft, state)}


def write_table(draft: Draft, state: State, name: str, folder: Path) -> dict[str, Any]:
    """Write backlog.csv, and history.csv if there is one. Return the `instance.*` keys that read them."""
    rows = [{"id": "weight", **weights_of(draft, state)}, *edited(draft, state)]
    cells = [[row.get(heading, "") for heading in draft.header] for row in rows]
    keys = {
        "path": str(write_for_spreadsheets(folder / "backlog.csv", [draft.header, *cells])),
        "name": name,
        **draft.options,
    }
    if draft.history:
        keys["history"] = str(write_for_spreadsheets(folder / "history.csv", [["estimate", "actual"], *draft.history]))
    return keys


def questions(messages: Sequence[str], *, blocking: bool) -> list[Mapping[str, Any]]:
    """Reword messages for the page: the options that they name become controls, so the sentences with them go."""
    asked = []
    for message in messages:
        sentences = re.split(r"\n|(?<=[.?]) (?=[A-Z])", re.sub(r"^backlog\.csv(, row \d+)?: ", "", message))
        kept = [one for one in sentences if "instance." not in one and not one.startswith("The columns are")]
        text = " ".join(kept or sentences[:1])
        keys = list(dict.fromkeys(re.findall(r"instance\.([a-z_]+)", message)))
        asked.append({"text": text, "keys": keys, "blocking": blocking})
    return list(asked)
