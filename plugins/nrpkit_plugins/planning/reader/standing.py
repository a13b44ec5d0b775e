"""standing.json: what a native table cannot say of the export that it was made from."""

import json
from collections.abc import Callable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from nrpkit import NrpkitError
from nrpkit.toolkit import inert, read_bytes, write_text
from nrpkit_plugins.planning.reader.assembly import Backlog

FORMAT = 1
Standing = dict[str, Any]
# The facts that list ids, and those that have an entry for some.
_LISTS, _BY_ID = ("rank", "guessed"), ("left_in", "due", "not_before")


def standing_of(backlog: Backlog, rename: Callable[[str], str]) -> Standing:
    groups = {kind: named for kind, named in backlog.groups.items() if kind != "priority"}
    return _with_ids({"unit": backlog.unit.name, "groups": groups, "facts": backlog.facts}, rename)


def write_standing(standing: Standing, path: Path) -> Path:
    content = json.dumps({"format": FORMAT, **standing}, default=lambda one: {"÷": [one.numerator, one.denominator]})
    return write_text(path, content)


def with_standing(backlog: Backlog, path: Path) -> Backlog:
    """Lay a file over a backlog. What it says of items that are no longer planned is dropped."""
    planned = {item.id for item in backlog.planned}
    try:
        stored = json.loads(read_bytes(path), object_hook=_fraction)
        if stored["format"] > FORMAT:
            raise NrpkitError(f"{path} is in format {stored['format']}, which is newer than this nrpkit's. Upgrade it.")
        own = _with_ids(stored, lambda id_: id_ if id_ in planned else "")
    except (ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError):
        raise NrpkitError(f"instance.standing names {path}, which is no standing.json that the page saved.") from None
    # The table protects the titles that a spreadsheet would run.
    for item in (item for item in backlog.planned if inert(item.name[1:]) == item.name):
        item.name = item.name[1:]
    unit = backlog.unit._replace(name=own["unit"])
    return backlog._replace(groups=backlog.groups | own["groups"], facts=own["facts"], unit=unit)


def _fraction(fields: dict[str, Any]) -> object:
    parts = fields.get("÷")
    is_one = len(fields) == 1 and isinstance(parts, list) and list(map(type, parts)) == [int, int]
    return Fraction(*fields["÷"]) if is_one else fields


def _with_ids(standing: Standing, rename: Callable[[str], str]) -> Standing:
    """Give each item another id, or with an empty one drop it."""

    def listed(ids: list[str]) -> list[str]:
        return list(filter(None, map(rename, ids)))

    def keyed(entries: Mapping[str, Any]) -> dict[str, Any]:
        return {new: entry for id_, entry in entries.items() if (new := rename(id_))}

    facts = dict(standing["facts"])
    facts |= {key: listed(facts[key]) for key in _LISTS} | {key: keyed(facts[key]) for key in _BY_ID if key in facts}
    facts["origin"] = {**facts["origin"], "items": keyed(facts["origin"]["items"])}
    groups = {kind: {name: listed(ids) for name, ids in named.items()} for kind, named in standing["groups"].items()}
    groups["epic"] = {epic: stories for epic, stories in groups["epic"].items() if stories}
    return {"unit": standing["unit"], "groups": groups, "facts": facts}
