"""Words that stand for numbers: priorities and sizes."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from nrpkit.toolkit import Exact, decimal, folded, listing
from nrpkit_plugins.planning.reader.dialects import SCALES, WORDS
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, Offer, Option, number_in

# A lone letter means something only among its like: M is must beside S and C, and medium beside H and L.
_LETTERS = ({"h": "high", "m": "medium", "l": "low"}, {"m": "must", "s": "should", "c": "could", "w": "wont"})
_STARS = re.compile("[★⭐\ufe0f☆]+")
# The colon of "1:High" starts none.
_REMARK = re.compile(r"\(|(?<!\d):|:\s|\s[-–—]\s")
_MOST_WORDS = 30


def without_remark(cell: str) -> tuple[str, str]:
    """Split "M (one screen)" or "High — sales asked" into its head and its remark."""
    head, *remark = _REMARK.split(cell, maxsplit=1)
    return head.strip(), "".join(remark)


def key_of(word: str) -> str:
    """Return a word as a scale lists it. Folding would drop the sign of -1, the half of L+ and all of a symbol."""
    key = folded(word)
    if word[:1] == "-" or word[-1:] in ("+", "-") or not (any(map(str.isalpha, key)) or key == word):
        return " ".join(re.sub(r"""[=.,:"'$`!\\_\[\]{}]""", lambda sign: f" u{ord(sign[0]):x} ", word).lower().split())
    return key


class Scale:
    """A default scale with the user's entries laid over it. It remembers the words that were met."""

    def __init__(self, role: str, given: Mapping[str, float]) -> None:
        self._role = role
        self._key = f"{role}_scale"
        self._given = {key_of(word): number_in(Option(f"{self._key}.{word}"), one) for word, one in given.items()}
        self._numbers: dict[str, Exact] = {**SCALES["values" if role == "value" else "sizes"], **self._given}
        self._read: dict[str, Exact | None] = {}
        self._entries: dict[str, str] = {}

    def expect(self, cells: Iterable[str]) -> None:
        """Learn what single letters mean from the cells of a column of values."""
        met = {folded(cell[:20]) for cell in cells}
        for letters in _LETTERS:
            if len(met) > 1 and met <= set(letters):
                self._numbers = {letter: self._numbers[word] for letter, word in letters.items()} | self._numbers
                return

    def get(self, cell: str) -> Exact | None:
        """Look up a cell. "Must have", "2 - High" and "P1 (next month)" count as the word that they hold."""
        if cell not in self._read:
            self._read[cell] = self.peek(cell)
            if entry := self._entry(cell[:100]):
                self._entries[cell] = entry
        return self._read[cell]

    def peek(self, cell: str) -> Exact | None:
        """Look up a cell without counting it as met."""
        if entry := self._entry(cell[:100]):
            return self._numbers[entry]
        head, _ = without_remark(cell[:100])
        return head.count("★") + head.count("⭐") if self._role == "value" and _STARS.fullmatch(head) else None

    def is_given(self, cell: str) -> bool:
        return self._entry(cell[:100]) in self._given

    def _entry(self, cell: str) -> str | None:
        if (key := key_of(cell)) in self._numbers:
            return key
        if key != folded(cell):
            return None
        return self._size(cell) if self._role == "effort" else self._priority(cell)

    def _size(self, cell: str) -> str | None:
        """Read "S/M" as its upper end, and "M (one screen)" as M unless the remark names another size."""
        ends = [folded(end) for end in re.split(r"\s*[-–/]\s*", cell)]
        if len(ends) == 2 and all(map(self._numbers.get, ends)):
            return max(ends, key=self._numbers.__getitem__)
        head, remark = without_remark(cell)
        plain_remark = remark and self._numbers.keys().isdisjoint(folded(remark).split())
        return self._entry(head) if plain_remark and any(map(str.isalpha, head)) else None

    def _priority(self, cell: str) -> str | None:
        parts = [part for part in folded(cell).split() if part not in WORDS["fillers"]]
        unnumbered = " ".join(parts[1:] if parts and parts[0].isdigit() else parts)
        if unnumbered in self._numbers:
            return unnumbered
        if len(agreed := {self._numbers.get(part) for part in parts}) == 1 and None not in agreed:
            return parts[0]
        head, _ = without_remark(cell)
        return self._entry(head) if head != cell and any(map(str.isalpha, head)) else None

    def note(self, cell: str, number: Exact) -> None:
        """Remember a reading that was worked out elsewhere."""
        self._read[cell] = number

    def offers(self, words: Iterable[str], unit: str = "") -> list[Offer]:
        """Ask for the numbers of the unknown ones among a column's words, and of all where few are known."""
        entries = {word: self._entry(word[:100]) for word in words}
        unknown = {key_of(word[:100]) for word, entry in entries.items() if not entry and self.peek(word) is None}
        known = {entry: word for word, entry in entries.items() if entry}
        most_unknown = len(unknown) >= len(known) or unit
        in_order = dict.fromkeys(entry or key_of(word[:100]) for word, entry in entries.items())
        asked = [key for key in in_order if key in unknown or (most_unknown and key in known.keys() - self._given)]
        lead = f"Give each word a number{unit}{', more for better' if self._role == 'value' else ''}"
        if beside := {word: self._numbers[entry] for entry, word in known.items() if entry not in asked}:
            lead += f", beside {_listed(beside)}"
        return [self._offer(lead, asked)] if 0 < len(asked) <= _MOST_WORDS else []

    def _offer(self, lead: str, entries: Iterable[str]) -> Offer:
        # Hydra's keys have no spaces. A name with other signs than these is passed on as it is.
        keys = (entry.replace(" ", "_") if entry == folded(entry) else entry for entry in entries)
        return Offer(lead, tuple(Option(f"{self._key}.{key}", NUMBER) for key in keys))

    def describe(self, log: Log) -> None:
        if met := {cell: number for cell, number in self._read.items() if number is not None}:
            log.note(f"{self._role.capitalize()} scale ({Option(self._key)}): {_listed(met)}.")
        words = {entry: cell for cell, entry in self._entries.items()}
        if (ours := [entry for entry in words if entry not in self._given]) and self._may_be_out_of_order(ours):
            theirs = {word: self._numbers[entry] for entry, word in words.items() if entry in self._given}
            usual = _listed({words[entry]: self._numbers[entry] for entry in ours})
            cause = f"Your {self._role} scale has {_listed(theirs)}. The other words keep their usual numbers: {usual}."
            log.warn(cause, self._offer("So that the order is right, give them yours", ours))

    def _may_be_out_of_order(self, ours: list[str]) -> bool:
        usual = SCALES["values" if self._role == "value" else "sizes"]
        theirs = self._given.keys() & self._entries.values()
        pairs = ((one, other) for one in theirs & usual.keys() for other in ours if other in usual)
        if any((usual[one] - usual[other]) * (self._given[one] - usual[other]) < 0 for one, other in pairs):
            return True
        # Whoever adds a word or two was shown our numbers, and has placed theirs among them.
        return len(theirs) > len(ours) or len(theirs - usual.keys()) == len(ours)


def _listed(numbers: Mapping[str, Exact]) -> str:
    once = {word.casefold(): (number, word) for word, number in numbers.items()}
    return listing((f"{word} = {decimal(number)}" for number, word in sorted(once.values(), reverse=True)), 20)


_USUAL = {role: Scale(role, {}) for role in ("value", "effort")}


@lru_cache(maxsize=4096)
def usual(role: str, cell: str) -> Exact | None:
    """Return what a word is worth on the default scale of the value or the effort."""
    return _USUAL[role].peek(cell)
