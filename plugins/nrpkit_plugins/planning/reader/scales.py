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
    is_signed = word.startswith("-") or word.endswith(("+", "-"))
    folds_well = key == word or any(map(str.isalpha, key))
    if folds_well and not is_signed:
        return key
    # The key must be usable in an option, so what a shell or Hydra would misread is spelt out: "!" is "u21".
    spelt_out = re.sub(r"""[=.,:"'$`!\\_\[\]{}]""", lambda sign: f" u{ord(sign[0]):x} ", word)
    return " ".join(spelt_out.lower().split())


class Scale:
    """A default scale with the user's entries laid over it. It remembers the words that were met.

    An entry is a word as the scale lists it: the cells "Must have" and "1 - MUST" both have the entry "must".
    """

    def __init__(self, role: str, given: Mapping[str, float]) -> None:
        self._role = role
        self._key = f"{role}_scale"
        self._usual = SCALES["values" if role == "value" else "sizes"]
        self._given = {key_of(word): number_in(Option(f"{self._key}.{word}"), number) for word, number in given.items()}
        self._numbers: dict[str, Exact] = {**self._usual, **self._given}
        # The number and the entry of each cell that was met.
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
        if self._role == "value" and _STARS.fullmatch(head):
            return head.count("★") + head.count("⭐")
        return None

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
        """Read "2 - High priority" as high, "P0 Must" if its words agree, and "High (sales asked)" as its head."""
        words = [word for word in folded(cell).split() if word not in WORDS["fillers"]]
        unnumbered = " ".join(words[1:] if words and words[0].isdigit() else words)
        if unnumbered in self._numbers:
            return unnumbered

        numbers = {self._numbers.get(word) for word in words}
        if len(numbers) == 1 and None not in numbers:
            return words[0]

        head, _ = without_remark(cell)
        return self._entry(head) if head != cell and any(map(str.isalpha, head)) else None

    def remember(self, cell: str, number: Exact) -> None:
        """Give a cell a number that was worked out elsewhere, as a rank's is."""
        self._read[cell] = number

    def offers(self, words: Iterable[str], unit: str = "") -> list[Offer]:
        """Ask for the numbers of a column's unknown words.

        Ask for the known ones too if they are no majority, or if the numbers must be in a `unit`, as ours are not.
        """
        entries = {word: self._entry(word[:100]) for word in words}
        known = {entry: word for word, entry in entries.items() if entry}
        wanted = {key_of(word[:100]) for word, entry in entries.items() if not entry and self.peek(word) is None}
        if unit or len(wanted) >= len(known):
            wanted |= known.keys() - self._given.keys()

        in_order = dict.fromkeys(entry or key_of(word[:100]) for word, entry in entries.items())
        asked = [key for key in in_order if key in wanted]
        if not 0 < len(asked) <= _MOST_WORDS:
            return []

        lead = f"Give each word a number{unit}"
        if self._role == "value":
            lead += ", more for better"
        if settled := {word: self._numbers[entry] for entry, word in known.items() if entry not in asked}:
            lead += f", beside {_listed(settled)}"
        return [self._offer(lead, asked)]

    def _offer(self, lead: str, entries: Iterable[str]) -> Offer:
        # Hydra's keys have no spaces. A name with other signs than these is passed on as it is.
        keys = (entry.replace(" ", "_") if entry == folded(entry) else entry for entry in entries)
        return Offer(lead, tuple(Option(f"{self._key}.{key}", NUMBER) for key in keys))

    def describe(self, log: Log) -> None:
        """Note what each word counted as, and warn if the user's numbers and ours may not fit together."""
        if met := {cell: number for cell, number in self._read.items() if number is not None}:
            log.note(f"{self._role.capitalize()} scale ({Option(self._key)}): {_listed(met)}.")

        word_of = {entry: cell for cell, entry in self._entries.items()}
        ours = [entry for entry in word_of if entry not in self._given]
        theirs = [entry for entry in word_of if entry in self._given]
        if ours and self._may_be_out_of_order(ours, theirs):
            given = _listed({word_of[entry]: self._numbers[entry] for entry in theirs})
            kept = _listed({word_of[entry]: self._numbers[entry] for entry in ours})
            cause = f"Your {self._role} scale has {given}. The other words keep their usual numbers: {kept}."
            log.warn(cause, self._offer("So that the order is right, give them yours", ours))

    def _may_be_out_of_order(self, ours: list[str], theirs: list[str]) -> bool:
        """`theirs` are the entries in use that the user gave a number, and `ours` the others."""
        usual_of_ours = [self._usual[entry] for entry in ours if entry in self._usual]
        for entry in theirs:
            if entry in self._usual:
                low, high = sorted((self._usual[entry], self._given[entry]))
                # The user's number has taken this word past one of ours.
                if any(low < number < high for number in usual_of_ours):
                    return True

        # Whoever adds a word or two was shown our numbers, and has placed theirs among them.
        added = [entry for entry in theirs if entry not in self._usual]
        return len(theirs) > len(ours) or len(added) == len(ours)


def _listed(numbers: Mapping[str, Exact]) -> str:
    once = {word.casefold(): (number, word) for word, number in numbers.items()}
    return listing((f"{word} = {decimal(number)}" for number, word in sorted(once.values(), reverse=True)), 20)


_USUAL = {role: Scale(role, {}) for role in ("value", "effort")}


@lru_cache(maxsize=4096)
def usual(role: str, cell: str) -> Exact | None:
    """Return what a word is worth on the default scale of the value or the effort."""
    return _USUAL[role].peek(cell)
