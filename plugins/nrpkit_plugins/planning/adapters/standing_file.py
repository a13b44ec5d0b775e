"""standing.json of a saved scenario: what its backlog.csv cannot say of the export that it was made from."""

import json
from dataclasses import replace
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any

from nrpkit import NrpkitError
from nrpkit.toolkit import inert, read_bytes, write_text
from nrpkit_plugins.planning.adapters.instance import facts_of, groups_of, laid_over
from nrpkit_plugins.planning.model.backlog import Backlog, Item

FORMAT = 1
# JSON has no fractions, so a third is {"÷": [1, 3]}.
_FRACTION = "÷"


def write_standing_file(backlog: Backlog, path: Path) -> Path:
    # The table has the priorities.
    groups = {kind: named for kind, named in groups_of(backlog).items() if kind != "priority"}
    stored = {"format": FORMAT, "unit": backlog.unit.name, "groups": groups, "facts": facts_of(backlog)}
    stored["items"] = {item.id: _own_fields(item) for item in backlog.planned}
    return write_text(path, json.dumps(stored, default=lambda one: {_FRACTION: [one.numerator, one.denominator]}))


def with_standing_file(backlog: Backlog, path: Path) -> Backlog:
    """Lay a file over a backlog. What it says of items that are no longer planned is dropped."""
    backlog = replace(backlog, items=tuple(map(_with_own_title, backlog.items)))
    try:
        stored = json.loads(read_bytes(path), object_hook=_fraction)
        if stored["format"] > FORMAT:
            raise NrpkitError(f"{path} is in format {stored['format']}, which is newer than this nrpkit's. Upgrade it.")
        backlog = laid_over(backlog, stored["groups"], stored["facts"])
        items = tuple(_with_fields(item, stored.get("items", {}).get(item.id)) for item in backlog.items)
        return replace(backlog, items=items, unit=backlog.unit._replace(name=stored["unit"]))
    except (ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError):
        raise NrpkitError(f"instance.standing names {path}, which is no standing.json that the page saved.") from None


def _own_fields(item: Item) -> dict[str, Any]:
    """Return what neither the table nor the groups and facts have of an item."""
    return {
        "type": item.type,
        "status": item.status,
        "person": item.person,
        "sprints": item.sprints,
        "versions": item.versions,
        "created": item.created and item.created.isoformat(),
    }


def _with_fields(item: Item, fields: dict[str, Any] | None) -> Item:
    if fields is None:
        return item
    return replace(
        item,
        type=fields["type"],
        status=fields["status"],
        person=fields["person"],
        sprints=tuple(fields["sprints"]),
        versions=tuple(fields["versions"]),
        created=fields["created"] and date.fromisoformat(fields["created"]),
    )


def _with_own_title(item: Item) -> Item:
    """The table puts an apostrophe before a title that a spreadsheet would run."""
    return replace(item, title=item.title[1:]) if inert(item.title[1:]) == item.title else item


def _fraction(fields: dict[str, Any]) -> object:
    parts = fields.get(_FRACTION)
    is_one = len(fields) == 1 and isinstance(parts, list) and list(map(type, parts)) == [int, int]
    return Fraction(*fields[_FRACTION]) if is_one else fields
