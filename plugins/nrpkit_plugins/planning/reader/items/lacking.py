"""A table that gives no effort, or no value: which of its columns might, and how to go on without."""

from collections.abc import Sequence

from nrpkit_plugins.planning.reader.cells import KEY, LOOKS_LIKE, finished, flag, is_prose, is_type, mostly
from nrpkit_plugins.planning.reader.columns.heading import Heading
from nrpkit_plugins.planning.reader.columns.layout import Layout, all_columns
from nrpkit_plugins.planning.reader.columns.plan import rank_column
from nrpkit_plugins.planning.reader.dialects import ROLE_OF
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.questions import Log, Offer, Option, Refusal, offer

_NONE_HAS = {"effort": "an effort above 0", "value": "a value"}
_SAME_FOR_ALL = {"effort": "takes the same effort", "value": "is worth the same"}
_MOST_CANDIDATES = 5
_LONGEST_SCALE = 8


def lacking(
    layout: Layout, items: Sequence[Item], options: Options, log: Log, *, follows_rank: bool = False
) -> list[Refusal]:
    """Return a refusal for the effort, and one for the value, if none of the items has it."""
    roles = []
    if options.default_effort is None and all(item.effort is None for item in items):
        roles.append("effort")
    if options.default_value is None and not follows_rank and not any(item.rated for item in items):
        roles.append("value")

    refusals: list[Refusal] = []
    for role in roles:
        offers = _offers(layout, role)
        has_columns = layout.of_all(role, "formula" if role == "value" else "likely")
        if has_columns:
            refusals.append(log.nothing_left(f"none has {_NONE_HAS[role]}", *offers))
        else:
            # The columns are listed only once.
            detail = "" if refusals else all_columns(layout)
            refusals.append(log.error(f"no column gives the {role}.", *offers, row=layout.header.number, detail=detail))
    return refusals


def _offers(layout: Layout, role: str) -> list[Offer]:
    offers = []
    for column in _fitting(layout, role):
        offers.append(column_offer(f"Its column is perhaps {layout.label(column)}", layout, role, column))
    if role == "value":
        offers += rank_offers(layout)
    offers.append(offer(f"To plan as if every item {_SAME_FOR_ALL[role]}", f"default_{role}", "1"))
    return offers


def rank_offers(layout: Layout) -> list[Offer]:
    column = rank_column(layout)
    return [] if column is None else [offer(f"To work in the order of {layout.label(column)}", "follow_rank", "true")]


def column_offer(lead: str, layout: Layout, role: str, column: int) -> Offer:
    """Offer a column. In one that is called a rank or an order, the lowest number comes first."""
    options = [layout.option(role, column)]
    if role == "value" and layout.columns[column].mentions("ranks"):
        options.append(Option("priority_numbers", "rank"))
    return Offer(lead, tuple(options), finding=True)


def _fitting(layout: Layout, role: str) -> list[int]:
    """Return the unused columns that could play a role, the likeliest first."""
    meant_for = {at: _meant_for(layout.columns[at]) for at in layout.unused()}
    candidates = [at for at, meaning in meant_for.items() if meaning in (role, None)]
    candidates.sort(key=lambda at: (meant_for[at] is None, _counts_up(layout.sample(at)), -len(layout.sample(at))))

    looks_like_the_other = LOOKS_LIKE["value" if role == "effort" else "effort"]
    figures = [at for at in candidates if mostly(layout.sample(at), LOOKS_LIKE[role])]
    scales = [at for at in candidates if _like_a_scale(layout.sample(at))]
    scales = [at for at in scales if not mostly(layout.sample(at), looks_like_the_other)]
    well_headed_scales = [at for at in scales if meant_for[at]]
    return list(dict.fromkeys([*well_headed_scales, *figures, *scales]))[:_MOST_CANDIDATES]


def _meant_for(heading: Heading) -> str | None:
    """Return the role that a heading suggests, "other" for something that is no role, or None if it says nothing."""
    if heading.like_a_rank or heading.like_a_value:
        return "value"
    vague_hint = heading.hint in ("estimate", "size") and not heading.sure
    if field := heading.field or ("" if vague_hint else heading.hint):
        return ROLE_OF.get(field, field)
    if heading.mentions("harmless") or heading.text.startswith("Σ") or heading.link_type:
        return "other"
    return None


def _counts_up(cells: Sequence[str]) -> bool:
    """Tell whether a column only numbers the rows, as 1, 2, 3 do."""
    numbers = [int(cell) for cell in cells if cell.isascii() and cell.isdigit() and len(cell) < 20]
    return len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(cells)))


def _like_a_scale(cells: Sequence[str]) -> bool:
    """Tell whether a column has a few short words, such as A, B and C, that mean nothing else to us."""
    words = set(cells)
    if not 1 < len(words) <= _LONGEST_SCALE or is_prose(cells):
        return False
    if any(finished(word) is not None or flag(word) is not None or is_type(word) for word in words):
        return False
    if all(len(word) < 3 for word in words):
        return True
    repeated = len(words) <= len(cells) / 2
    return repeated and not any(map(KEY.search, words))
