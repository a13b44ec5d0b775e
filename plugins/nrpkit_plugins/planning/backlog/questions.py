"""What the reader has to ask, as values. The terminal words a question as advice, and the page draws it as controls."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from nrpkit import NrpkitError
from nrpkit.toolkit import Exact, exact, folded, unknown


class Option(NamedTuple):
    """An `instance.*` key, perhaps with one value or a list. It prints so that it can be pasted into a shell."""

    key: str
    value: str | list[str] | None = None

    def __str__(self) -> str:
        if (value := self.value) is None:
            return f"instance.{self.key}"
        if isinstance(value, list):
            value = "[" + ",".join(one if re.fullmatch(r"[\w -]+", one) else folded(one) or one for one in value) + "]"
        elif self.key.startswith("columns.") and re.search(r"""[,"'$`!\\\[{]""", value):
            # Headings are matched loosely, so what a shell or Hydra would misread can go.
            value = folded(value)
        text = f"instance.{self.key}={value}"
        return text if re.fullmatch(r"[\w.=]+", text) else f'"{text}"'

    def in_words(self) -> str:
        name, _, entry = self.key.partition(".")
        name = "choice of columns" if name == "columns" else name.replace("_", " ")
        return f"the {name} for {entry}" if entry else f"the {name}"


@dataclass(frozen=True)
class Question:
    """`text` says what is doubtful or wrong, and `keys` are the `instance.*` options that answer it.

    `place` is the file and row. `wording` is what the terminal says after it: the text with its advice.
    """

    text: str
    blocking: bool = False
    keys: tuple[str, ...] = ()
    place: str = ""
    wording: str = ""
    row: int | None = None

    def worded(self) -> str:
        wording = self.wording or self.text
        return f"{self.place}: {wording}" if self.place else wording


class Refusal(NrpkitError):
    """A question without whose answer there is no plan."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.worded())
        self.question = replace(question, blocking=True)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.question,), vars(self)


class NothingLeft(Refusal):
    """The table was read, and leaves no item to plan."""


def ask(cause: str, advice: str = "", *parts: Option | str, about: Option | None = None, place: str = "") -> Question:
    """Pose a question. Only the terminal gets the `advice`, whose {} are filled with `parts`.

    If the cause lies in an option and names it, that is `about`, and the text calls it by plain words.
    """
    text = cause.replace(str(about), about.in_words(), 1) if about else cause
    keys = _keys(one for one in (about, *parts) if isinstance(one, Option))
    return Question(text.replace("\n", " "), False, keys, place, cause + advice.format(*parts))


def _keys(options: Iterable[Option]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(option.key.partition(".")[0] for option in options))


def number_in(option: Option, number: object, what: str = "") -> Exact:
    """Read a number that the user gave in an option."""
    try:
        return exact(number, f"{what}{option}")
    except NrpkitError as error:
        raise Refusal(ask(str(error), about=option)) from None


def unknown_in(option: Option, what: str, name: str, choices: Iterable[str]) -> Refusal:
    return Refusal(ask(str(unknown(f"{what} in {option} named", name, choices)), about=option))


class Place(int):
    """The number of a row in one of several files. It prints with the file's name."""

    file: str

    def __new__(cls, number: int, file: str) -> "Place":
        place = super().__new__(cls, number)
        place.file = file
        return place

    def __str__(self) -> str:
        return f"{int(self)} of {self.file}"


@dataclass
class Log:
    """The account of one reading: `notes` tell how it went, and `questions` what is doubtful."""

    file: str
    notes: list[Question] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def note(self, wording: str, *named: Option) -> None:
        """Say how something was read. A note that names an option has no text for the page."""
        self.notes.append(Question("" if named else wording, keys=_keys(named), wording=wording))

    def warn(self, cause: str, advice: str = "", *parts: Option | str, about: Option | None = None) -> None:
        self.questions.append(ask(cause, advice, *parts, about=about))

    def error(
        self, cause: str, advice: str = "", *parts: Option | str, row: int | None = None, about: Option | None = None
    ) -> Refusal:
        file = row.file if isinstance(row, Place) else self.file
        place = file if row is None else f"{file}, row {int(row)}"
        return Refusal(replace(ask(cause, advice, *parts, about=about, place=place), row=row and int(row)))

    def nothing_left(self) -> NothingLeft:
        """Refuse with all that was said so far, since that tells where the items went."""
        cause, said = "no item is left to plan.", self.questions or self.notes
        text = " ".join([cause, *(one.text for one in said if one.text)])
        keys = tuple(dict.fromkeys(key for one in said for key in one.keys))
        return NothingLeft(Question(text, True, keys, self.file, cause + "\n" + "\n".join(worded(said))))


def worded(questions: Iterable[Question]) -> list[str]:
    return [question.worded() for question in questions]
