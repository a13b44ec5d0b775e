"""An item of the backlog, and finding one by what a cell calls it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from nrpkit.toolkit import Exact, Labels, folded, listing
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.scales import without_remark
from nrpkit_plugins.planning.reader.sources.sheet import Row

_AND = "|".join(sorted(WORDS["conjunctions"]))
_RANGE = re.compile(r"(.*\d)\s*(?:–|—|\.\.+|…| - | to )\s*(.*\d)")
# From the strongest separator to the weakest, since a name that serves as an id may hold any of them.
_SEPARATORS = [re.compile(pattern) for pattern in (r"([;|\n])", r"(,)", rf"((?<=\s)(?:{_AND})(?=\s)|[&+/])", r"(\s)")]
_LONGEST_RUN = 5
_LONGEST_RANGE = 1000


@dataclass(eq=False)
class Item:
    """A row of the backlog. Its effort, or any of its values, is None where the table gives none.

    `shares` splits the effort by team, and `range` is its optimistic, likely and pessimistic amount. Work that is
    `done` was `dropped` if it was never carried out. The effort of work that is `started` may be what `remains`.
    `rated_by` is the epic whose priority it has taken.
    """

    row: Row
    id: str
    name: str
    aliases: list[str]
    done: bool
    started: bool = False
    dropped: bool = False
    remains: bool = False
    rated_by: "Item | None" = None
    effort: Exact | None = None
    shares: dict[str, Exact] = field(default_factory=dict)
    range: tuple[Exact, ...] | None = None
    values: list[Exact | None] = field(default_factory=list)

    @property
    def rated(self) -> bool:
        return any(value is not None for value in self.values)


def ids_of(items: Iterable[Item]) -> str:
    return listing(item.id for item in items)


class Directory:
    """Finds items by id or, failing that, by an id, a tracker's number or a name in any letter case."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.by_id = {item.id: item for item in items}
        aliases = ((alias, item) for item in items for alias in item.aliases)
        names = ((item.name, item) for item in items)
        # "Single sign-on (SSO)" is also called without its brackets.
        heads = ((item.name.partition("(")[0], item) for item in items if item.name.find("(") > 0)
        self._labels = Labels(self.by_id.items(), aliases, names, heads)

    def find(self, label: str) -> Item | None:
        # A label that fits two items fits neither.
        return self.by_id.get(label) or (alike[0] if len(alike := self._labels.find(label)) == 1 else None)

    def split(self, cell: str, level: int = 0) -> list[Item | str]:
        """Return the items that a cell lists, and as text whatever names none."""
        if item := self.find(cell):
            return [item]
        if blank(cell) or (level == 0 and self._says_none(cell)):
            return []
        if level > 1 and (items := self._abbreviated(cell)):
            return [*items]
        if level == len(_SEPARATORS):
            return [cell]
        pieces = _SEPARATORS[level].split(cell)
        at = 0
        listed: list[Item | str] = []
        while at < len(pieces):
            runs = range(min(len(pieces), at + 2 * _LONGEST_RUN - 1), at + 1, -2)
            end = next((end for end in runs if self.find("".join(pieces[at:end]).strip())), at + 1)
            piece = "".join(pieces[at:end]).strip()
            listed += self.split(self._like(listed[-1], piece) if listed else piece, level + 1)
            at = end + 1
        # Prose is reported whole, not word by word.
        prose = level > 1 and any(isinstance(one, str) and not re.search(r"\d", one) for one in listed)
        return [cell] if prose else listed

    def _says_none(self, cell: str) -> bool:
        """Recognise "None (can start today)", unless its remark names an item, or has a digit and so may."""
        head, remark = without_remark(cell[:200])
        none = (head[:1].isalpha() and blank(head)) or folded(head) in WORDS["no_links"]
        if not none or re.search(r"\d", remark):
            return False
        words = re.findall(r"[\w'-]+", remark)
        runs = (words[at : at + length] for at in range(len(words)) for length in range(1, _LONGEST_RUN + 1))
        return not any(self.find(" ".join(run)) for run in runs)

    def _like(self, before: Item | str, piece: str) -> str:
        """Complete the 3 of "Phase 2, 3"."""
        if isinstance(before, Item) and piece.isdigit() and not self.find(piece):
            return whole if self.find(whole := before.id.rstrip("0123456789") + piece) else piece
        return piece

    def _abbreviated(self, cell: str) -> list[Item]:
        """Read "US-1 (sign-in)", and the range "US-1..US-4"."""
        if len(cell) > 200:
            return []
        remark = re.fullmatch(r"([^(]+?)\s*\(([^()]*)\)", cell)
        if remark and not re.search(r"\d", remark[2]) and (item := self.find(remark[1])):
            return [item]
        if not ((ends := _RANGE.fullmatch(cell)) and (first := self.find(ends[1]))):
            return []
        stem = first.id.rstrip("0123456789")
        last = self.find(self._like(first, ends[2].strip()))
        if last is None or not all(one.id.removeprefix(stem).isdecimal() and len(one.id) < 40 for one in (first, last)):
            return []
        low, high = (int(one.id[len(stem) :]) for one in (first, last))
        digits = len(first.id) - len(stem)
        spanned = (self.find(f"{stem}{number:0{digits}}") for number in range(low, high + 1))
        return list(filter(None, spanned)) if high - low < _LONGEST_RANGE else []
