"""A table that gives no effort, or no value: which of its columns might, and how to go on without."""

from collections.abc import Sequence

from nrpkit_plugins.planning.reader.cells import KEY, LOOKS_LIKE, finished, flag, is_prose, is_type, mostly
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
    has_effort = options.default_effort is not None or any(item.effort is not None for item in items)
    has_value = options.default_value is not None or follows_rank or any(item.rated for item in items)
    refusals: list[Refusal] = []
    for role in (role for role, has in (("effort", has_effort), ("value", has_value)) if not has):
        offers = [
            column_offer(f"Its column is perhaps {layout.label(at)}", layout, role, at) for at in _fitting(layout, role)
        ]
        offers += rank_offers(layout) if role == "value" else []
        offers.append(offer(f"To plan as if every item {_SAME_FOR_ALL[role]}", f"default_{role}", "1"))
        if layout.of_all(role, "formula" if role == "value" else "likely"):
            refusals.append(log.nothing_left(f"none has {_NONE_HAS[role]}", *offers))
        else:
            detail = "" if refusals else all_columns(layout)
            refusals.append(log.error(f"no column gives the {role}.", *offers, row=layout.header.number, detail=detail))
    return refusals


def rank_offers(layout: Layout) -> list[Offer]:
    column = rank_column(layout)
    return [] if column is None else [offer(f"To work in the order of {layout.label(column)}", "follow_rank", "true")]


def column_offer(lead: str, layout: Layout, role: str, column: int) -> Offer:
    """Offer a column. In one that is called a rank or an order, the lowest number comes first."""
    ranks = role == "value" and layout.columns[column].mentions("ranks")
    options = layout.option(role, column), *([Option("priority_numbers", "rank")] if ranks else [])
    return Offer(lead, options, finding=True)


def _fitting(layout: Layout, role: str) -> list[int]:
    """Return the unused columns that could play a role, the likeliest first."""
    rival = "value" if role == "effort" else "effort"

    def meant_for(column: int) -> str | None:
        heading = layout.columns[column]
        if heading.like_a_rank or heading.like_a_value:
            return "value"
        other = heading.mentions("harmless") or heading.text.startswith("Σ") or heading.link_type
        field = heading.field or ("" if heading.hint in ("estimate", "size") and not heading.sure else heading.hint)
        return ROLE_OF.get(field, field) or ("other" if other else None)

    free = [at for at in layout.unused() if meant_for(at) in (role, None)]
    free.sort(key=lambda at: (meant_for(at) is None, _numbers_rows(layout.sample(at)), -len(layout.sample(at))))
    figures = [at for at in free if mostly(layout.sample(at), LOOKS_LIKE[role])]
    words = [at for at in free if _like_a_scale(layout.sample(at)) and not mostly(layout.sample(at), LOOKS_LIKE[rival])]
    return list(dict.fromkeys([*(at for at in words if meant_for(at)), *figures, *words]))[:_MOST_CANDIDATES]


def _numbers_rows(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isascii() and cell.isdigit() and len(cell) < 20]
    return len(cells) > 2 and numbers[:1] != [] and numbers == list(range(numbers[0], numbers[0] + len(cells)))


def _like_a_scale(cells: Sequence[str]) -> bool:
    """Tell whether a column has a few short words, such as A, B and C, that mean nothing else to us."""
    words = set(cells)
    brief = all(len(word) < 3 for word in words)
    if not 1 < len(words) <= _LONGEST_SCALE or is_prose(cells) or not (brief or len(words) <= len(cells) / 2):
        return False
    known = (finished(word) is not None or flag(word) is not None or is_type(word) for word in words)
    return not any(known) and (brief or not any(map(KEY.search, words)))
