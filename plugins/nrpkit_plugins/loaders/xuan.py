import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from nrpkit import Bundle, Instance, NrpkitError
from nrpkit.toolkit import LIMITS, at_most, quoted, read_bytes
from nrpkit_plugins.planning.decoding import decode_marked


@dataclass
class Xuan:
    """The instances of Xuan, Jiang, Ren and Luo (2012). Each customer becomes a bundle."""

    path: Path

    @staticmethod
    def recognises(head: bytes) -> bool:
        return re.fullmatch(r"\s*\d+\s+\d+\s[\d\s]*", decode_marked(head), re.ASCII) is not None

    def load(self) -> Instance:
        numbers = _Numbers(self.path)
        efforts: list[int] = []
        for _ in range(numbers.count("levels", LIMITS.requirements)):
            count = numbers.count("requirements", LIMITS.requirements - len(efforts))
            efforts += [numbers.next("an effort") for _ in range(count)]

        requires: dict[str, list[str]] = {}
        for _ in range(numbers.count("dependencies", LIMITS.links)):
            prerequisite = numbers.requirement(len(efforts))
            dependent = numbers.requirement(len(efforts))
            requires.setdefault(dependent, []).append(prerequisite)

        bundles = []
        links = 0
        for _ in range(numbers.count("customers", LIMITS.bundles)):
            profit = numbers.next("a profit")
            count = numbers.count("requests", LIMITS.links - links)
            bundles.append(Bundle([numbers.requirement(len(efforts)) for _ in range(count)], profit))
            links += count
        numbers.finish()

        return Instance(
            efforts=efforts, values=[0] * len(efforts), requires=requires, bundles=bundles, name=self.path.stem
        )


class _Numbers:
    """The file's numbers, one by one."""

    def __init__(self, path: Path) -> None:
        self._name = path.name
        self._text = decode_marked(read_bytes(path))
        self._words: Iterator[re.Match[str]] = re.finditer(r"\S+", self._text)
        self._at = 0

    def next(self, what: str) -> int:
        word = next(self._words, None)
        if word is None:
            raise NrpkitError(f"{self._name} ends where {what} should follow.")
        self._at = word.start()
        digits = word[0]
        if not (digits.isascii() and digits.isdigit() and len(digits) <= 18):
            raise self._error(f"{quoted(digits)} stands where {what} should, and is not a whole number.")
        return int(digits)

    def count(self, what: str, most: int) -> int:
        count = self.next(f"the number of {what}")
        at_most(count, most, f"{what} in {self._name}")
        return count

    def requirement(self, size: int) -> str:
        number = self.next("a requirement's number")
        if not 1 <= number <= size:
            raise self._error(f"there is no requirement {number}; they are numbered from 1 to {size}.")
        return f"r{number}"

    def finish(self) -> None:
        if (word := next(self._words, None)) is not None:
            self._at = word.start()
            raise self._error(f"{quoted(word[0])} follows the last customer. Check the counts before it.")

    def _error(self, cause: str) -> NrpkitError:
        # The dot stands for the word itself, which may begin a line.
        line = len((self._text[: self._at] + ".").splitlines())
        return NrpkitError(f"{self._name}, line {line}: {cause}")
