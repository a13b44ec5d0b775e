"""How the `roadmap.*` keys name sprints and items."""

import re
from collections.abc import Sequence
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import folded, listing, positions, quoted
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.model.settings import ReleasesById

# An id, in quotes or bare, and its release.
_ENTRY = re.compile(r"""\s*(?:(['"])(?P<quoted>(?:\\.|[^\\])*?)\1|(?P<bare>[^,]*[^,\s]))\s*:(?P<release>[^,:]+),?""")


def entries(given: ReleasesById, key: str) -> list[tuple[str, Any]]:
    """Read {APP-4:2}. The command line passes it on as text, since Hydra's grammar would bend some ids."""
    if not isinstance(given, str):
        return list((given or {}).items())
    text = given.strip().removeprefix("{").removesuffix("}").strip()
    found = list(_ENTRY.finditer(text))
    if sum(len(entry[0]) for entry in found) != len(text):
        raise NrpkitError(f"{key} maps ids to releases, as in {{APP-4:2}}, and {quoted(given)} does not.")
    return [(entry["bare"] or _unescaped(entry["quoted"]), entry["release"].strip(" '\"")) for entry in found]


def _unescaped(text: str) -> str:
    return re.sub(r"\\(['\"$\\])", r"\1", text)


def find_sprint(given: object, names: Sequence[str], key: str, *, by_name: bool = True) -> int:
    """Find a sprint by its number or its name. With `by_name`, a text that could be either is a name."""
    if by_name and isinstance(given, str) and given in names:
        return names.index(given)
    known = {folded(name): place for place, name in enumerate(names)}
    known |= {str(place + 1): place for place in range(len(names))}
    place = known.get(folded(str(given)))
    # Folding drops a minus sign.
    if place is None or str(given).startswith("-"):
        choices = f"1 to {len(names)}, or a name: {listing(names)}"
        raise NrpkitError(f"{key} names the release {quoted(given)}. Choose {choices}.")
    return place


def with_board(plan: Plan, board: ReleasesById, instance: Instance) -> Plan:
    """Return a plan with some items put elsewhere. The release 0 is none, unless a sprint has that name."""
    key = "roadmap.board"
    names = plan.names
    known_ids = set(instance.ids)
    places: dict[object, int | None] = {0: None, "0": names.index("0") if "0" in names else None}
    place_of: dict[str, int | None] = dict(plan.place_of)
    for label, release in entries(board, key):
        if release not in places:
            places[release] = find_sprint(release, names, key)
        ids = [label] if label in known_ids else [instance.ids[at] for at in positions(instance, [label], key)]
        place_of |= dict.fromkeys(ids, places[release])
    return Plan(plan.sprints, {id_: place for id_, place in place_of.items() if place is not None})
