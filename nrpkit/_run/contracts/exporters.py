"""The contract of exporters."""

import copy
import re
from typing import Any

import numpy as np

from nrpkit._model.update import Change, Update
from nrpkit._run.contracts.subject import Subject, expect

_RELEASES = ("", "Spring", "Summer", "Autumn")


def check_exporter(subject: Subject, seed: int) -> None:
    """Give it a plain table's origin. It is tried even if it would not recognise that, and seed 0 has no change."""
    changes, origin = _case(seed)
    expect(isinstance(subject.create().recognises(origin), bool), "say True or False of any origin")

    before = copy.deepcopy(origin)
    try:
        update = subject.create().export(changes, origin)
    except LookupError:
        # One that is written for a certain origin may count on that one's columns.
        if subject.create().recognises(origin):
            raise
        return
    expect(isinstance(update, Update), "return an Update")
    expect(origin == before, "leave the origin as it is")
    expect(update == subject.create().export(changes, origin), "give the same update for the same changes")

    by_hand = {change.id for left in update.by_hand.values() for change in left}
    written = set(re.findall(r"\d+", "\n".join(update.files.values())))
    for change in changes:
        expect(change.id in by_hand or change.id in written, f"have each change in a file or by hand, unlike {change}")


def _case(seed: int) -> tuple[list[Change], dict[str, Any]]:
    rng = np.random.default_rng(seed)
    rows = [["id", "title", "release"]]
    items: dict[str, dict[str, Any]] = {}
    changes = []
    for row in range(1, 9):
        id_ = str(7000 + row)
        title = f"Item {chr(ord('A') + row)}"
        was, to = map(str, rng.choice(_RELEASES, 2, replace=False))
        rows.append([id_, title, was])
        cells = {"id": id_, "type": "Story", "name": title, "status": "New", "handle": ""}
        items[id_] = {**cells, "sprint": was, "series": "", "row": row, "column": 2, "typed": was}
        if row <= seed:
            changes.append(Change(id_, title, was, to, items[id_]))
    origin = {"tracker": "", "field": "release", "sprints": list(_RELEASES[1:]), "names": {}, "items": items}
    return changes, {**origin, "rows": rows, "separator": ","}
