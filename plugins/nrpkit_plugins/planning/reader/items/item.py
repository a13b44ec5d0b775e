"""An item of the backlog, and finding one by what a cell calls it."""

import re
from collections.abc import Iterable, Iterator, Sequence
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
# A name that holds separators is sought across this many pieces.
_LONGEST_RUN = 5
_LONGEST_RANGE = 1000


@dataclass(eq=False)
class Item:
    """A row of the backlog. Its effort, or any of its values, is None where the table gives none.

    Attributes:
        aliases: Other names by which links may call it, such as a tracker's inner number.
        done: Whether it is closed: finished or cancelled.
        dropped: Whether it was closed without being carried out.
        remains: Whether its effort is the remaining estimate of started work.
        rated_by: The epic whose priority it has taken.
        shares: Its effort by team.
        range: Its optimistic, likely and pessimistic effort.
        values: One for each stakeholder.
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
        if label in self.by_id:
            return self.by_id[label]
        # A label that fits two items fits neither.
        alike = self._labels.find(label)
        return alike[0] if len(alike) == 1 else None

    def split(self, cell: str, level: int = 0) -> list[Item | str]:
        """Return the items that a cell lists, and as text whatever names none.

        It splits at the separator of this `level`, and each piece that is no item at the next weaker one.
        """
        if item := self.find(cell):
            return [item]
        if blank(cell) or (level == 0 and self._says_none(cell)):
            return []
        past_commas = level > 1
        if past_commas and (items := self._abbreviated(cell)):
            return [*items]
        if level == len(_SEPARATORS):
            return [cell]

        listed: list[Item | str] = []
        for piece in self._pieces(cell, _SEPARATORS[level]):
            whole = self._completed(piece, like=listed[-1]) if listed else piece
            listed += self.split(whole, level + 1)

        # Prose is reported whole, not word by word.
        has_stray_words = any(isinstance(entry, str) and not re.search(r"\d", entry) for entry in listed)
        return [cell] if past_commas and has_stray_words else listed

    def _pieces(self, cell: str, separator: re.Pattern[str]) -> Iterator[str]:
        """Split a cell, but keep together the longest run of pieces that is an item, such as "Import, export"."""
        # Pieces and separators alternate.
        parts = separator.split(cell)
        start = 0
        while start < len(parts):
            furthest = min(len(parts), start + 2 * _LONGEST_RUN - 1)
            ends = range(furthest, start + 1, -2)
            end = next((end for end in ends if self.find("".join(parts[start:end]).strip())), start + 1)
            yield "".join(parts[start:end]).strip()
            start = end + 1

    def _says_none(self, cell: str) -> bool:
        """Recognise "None (can start today)", unless its remark names an item, or has a digit and so may."""
        head, remark = without_remark(cell[:200])
        none = (head[:1].isalpha() and blank(head)) or folded(head) in WORDS["no_links"]
        if not none or re.search(r"\d", remark):
            return False
        words = re.findall(r"[\w'-]+", remark)
        runs = (words[at : at + length] for at in range(len(words)) for length in range(1, _LONGEST_RUN + 1))
        return not any(self.find(" ".join(run)) for run in runs)

    def _completed(self, piece: str, *, like: Item | str) -> str:
        """Complete the 3 of "Phase 2, 3" after the entry before it."""
        if not isinstance(like, Item) or not piece.isdigit() or self.find(piece):
            return piece
        whole = like.id.rstrip("0123456789") + piece
        return whole if self.find(whole) else piece

    def _abbreviated(self, cell: str) -> list[Item]:
        """Read "US-1 (sign-in)", and the range "US-1..US-4"."""
        if len(cell) > 200:
            return []
        remark = re.fullmatch(r"([^(]+?)\s*\(([^()]*)\)", cell)
        if remark and not re.search(r"\d", remark[2]) and (item := self.find(remark[1])):
            return [item]

        ends = _RANGE.fullmatch(cell)
        if not ends:
            return []
        first = self.find(ends[1])
        if first is None:
            return []
        last = self.find(self._completed(ends[2].strip(), like=first))
        return self._between(first, last) if last else []

    def _between(self, first: Item, last: Item) -> list[Item]:
        """Return the items from one to another, if their ids differ only in the number at their end."""
        stem = first.id.rstrip("0123456789")
        if not all(item.id.removeprefix(stem).isdecimal() and len(item.id) < 40 for item in (first, last)):
            return []
        low = int(first.id[len(stem) :])
        high = int(last.id[len(stem) :])
        if high - low >= _LONGEST_RANGE:
            return []

        digits = len(first.id) - len(stem)
        found = (self.find(f"{stem}{number:0{digits}}") for number in range(low, high + 1))
        return [item for item in found if item]
