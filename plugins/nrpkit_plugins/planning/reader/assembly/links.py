"""Links between items, given from either end."""

from collections.abc import Mapping

from nrpkit.toolkit import LIMITS, at_most, listing, nearest, quoted
from nrpkit_plugins.planning.reader.dialects import LINK_ROLES
from nrpkit_plugins.planning.reader.items import Items
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, offer

Links = dict[str, list[tuple[Item, Item]]]
_IGNORE = offer("Correct the id or, to plan without such links", "unknown_links", "ignore")
# Each guess compares with every id.
_MOST_GUESSES = 10


def read_links(items: Items, stands_for: Mapping[Item, list[Item]], options: Options, log: Log) -> Links:
    """Return the links between planned items. One to an epic applies to its stories, and one to a done item lapses."""
    layout, directory, choice = items.layout, items.directory, options.unknown_links
    lenient = choice == "ignore" or (choice == "auto" and bool(layout.tracker.name))
    links: Links = {"requires": [], "together": [], "excludes": []}
    outside, count = [], 0
    for item in items.listed:
        for role in LINK_ROLES:
            for other in (one for cell in layout.cells(item.row, role) for one in directory.split(cell)):
                if isinstance(other, str):
                    if item.done:
                        continue
                    verb = {"required_by": "is required by", "together": "goes with"}.get(role, role)
                    outside.append((item, f"{item.id} {verb}", other))
                    continue
                first, second = (stands_for[end] for end in ((other, item) if role == "required_by" else (item, other)))
                count += len(first) * len(second)
                at_most(count, 2 * LIMITS.links, f"link entries in {log.file}")
                # A story that blocks its own epic does not come to block its siblings.
                inner = set(first) & set(second) if item is not other or role != "excludes" else set()
                if not inner:
                    links["requires" if role == "required_by" else role] += [(a, b) for a in first for b in second]
    if outside and lenient:
        log.warn(f"Links that leave the file are ignored: {listing(f'{link} {other}' for _, link, other in outside)}.")
    for at, (item, link, other) in enumerate([] if lenient else outside):
        guess = nearest(other, directory.by_id) if at < _MOST_GUESSES else ""
        log.block(f"{link} {quoted(other)}, which is not in the file.{guess}", _IGNORE, row=item.row.number)
    return links
