"""Links between items, given from either end."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from nrpkit.toolkit import LIMITS, at_most, listing, nearest, quoted
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, offer

_Linked = TypeVar("_Linked")
# The pairs of each kind of link.
Links = dict[str, list[tuple[_Linked, _Linked]]]
_IGNORE = offer("Correct the id or, to plan without such links", "unknown_links", "ignore")
_VERBS = {"requires": "requires", "required_by": "is required by", "together": "goes with", "excludes": "excludes"}
# "Did you mean" compares with every id, so only the first unknown links get it.
_MOST_GUESSES = 10


class _UnknownLink(NamedTuple):
    """A link whose `target` is not in the file."""

    item: Item
    verb: str
    target: str


def read_links(items: Items, stands_for: Mapping[Item, list[Item]], options: Options, log: Log) -> Links[Item]:
    """Return the links between planned items. One to an epic applies to its stories, and one to a done item lapses."""
    links: Links[Item] = {"requires": [], "together": [], "excludes": []}
    unknown = []
    count = 0
    for item, role, other in _entries(items):
        if isinstance(other, str):
            if not item.done:
                unknown.append(_UnknownLink(item, _VERBS[role], other))
            continue

        sources = stands_for[item]
        targets = stands_for[other]
        if role == "required_by":
            role = "requires"
            sources, targets = targets, sources
        count += len(sources) * len(targets)
        at_most(count, 2 * LIMITS.links, f"link entries in {log.file}")

        # A link within a family is dropped, so a story that blocks its own epic does not block its siblings.
        excludes_itself = role == "excludes" and item is other
        if excludes_itself or set(sources).isdisjoint(targets):
            links[role] += [(source, target) for source in sources for target in targets]

    _report_unknown(unknown, items, options, log)
    return links


def _entries(items: Items) -> Iterator[tuple[Item, str, Item | str]]:
    """Yield each item, the role of a link column, and what its cell names there: an item, or text that names none."""
    for item in items.listed:
        for role in LINK_ROLES:
            for cell in items.layout.cells(item.row, role):
                for other in items.directory.split(cell):
                    yield item, role, other


def _report_unknown(unknown: Sequence[_UnknownLink], items: Items, options: Options, log: Log) -> None:
    """A tracker's export is often a part of a project, so its links may leave it. In a typed table, that is a slip."""
    if not unknown:
        return
    is_export = bool(items.layout.tracker.name)
    if options.unknown_links == "ignore" or (options.unknown_links == "auto" and is_export):
        listed = listing(f"{item.id} {verb} {target}" for item, verb, target in unknown)
        log.warn(f"Links that leave the file are ignored: {listed}.")
        return
    for position, (item, verb, target) in enumerate(unknown):
        guess = nearest(target, items.directory.by_id) if position < _MOST_GUESSES else ""
        log.block(f"{item.id} {verb} {quoted(target)}, which is not in the file.{guess}", _IGNORE, row=item.row.number)
