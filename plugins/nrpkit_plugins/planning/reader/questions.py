"""What the reader has to ask, as values. The terminal words a question as advice, and the page draws it as controls."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from nrpkit import NrpkitError
from nrpkit.toolkit import Exact, exact, folded, listing, unknown

# The placeholder for a figure that only the user knows, as in instance.default_effort=NUMBER.
NUMBER = "NUMBER"
_MOST_LINES = 40
_MOST_ROWS = 500


class Option(NamedTuple):
    """An `instance.*` key, perhaps with one value or a list. It prints so that it can be pasted into a shell."""

    key: str
    value: str | tuple[str, ...] | None = None

    def __str__(self) -> str:
        if self.value is None:
            return f"instance.{self.key}"
        value = self.value if isinstance(self.value, str) else f"[{','.join(self.value)}]"
        text = f"instance.{self.key}={value}"
        return text if re.fullmatch(r"[\w.=]+", text) else f'"{text}"'

    @property
    def field(self) -> str:
        """The field of `Options` that it sets: "columns" for columns.effort."""
        return self.key.partition(".")[0]

    def in_words(self) -> str:
        """Name it for the page, as in "the choice of columns for effort"."""
        name, _, entry = self.key.partition(".")
        name = "choice of columns" if name == "columns" else name.replace("_", " ")
        return f"the {name} for {entry}" if entry else f"the {name}"


def printable(name: str) -> str:
    """Spell a name from the file without what a shell or Hydra would misread. Such names are matched loosely."""
    if re.fullmatch(r"\w[\w ()./-]*", name):
        return name
    # A name without letters, such as a tick, folds to nothing.
    return folded(name) or re.sub(r"""[,"'$`!\\\[\]{}]""", "", name)


class Offer(NamedTuple):
    """One answer to a question, such as "If 1 is the highest: instance.priority_numbers=rank".

    Attributes:
        lead: The case that it is for.
        options: What to add to the command in that case.
        then: The questions that the user would meet next.
        finding: Whether the lead is a statement, such as "Its column is perhaps Size", that the page shows too.
    """

    lead: str
    options: tuple[Option, ...]
    then: tuple["Question", ...] = ()
    finding: bool = False


def offer(lead: str, key: str, value: str | tuple[str, ...]) -> Offer:
    return Offer(lead, (Option(key, value),))


@dataclass(frozen=True)
class Question:
    """Something doubtful or wrong, and the ways to settle it.

    Attributes:
        cause: What is the matter.
        about: The option in which the cause lies, or that its `detail` names.
        detail: What only the terminal needs to add, such as the list of columns.
        place: The file and the `row`.
        blocking: There is no plan until it is answered.
        speculative: It is asked only if one of its offers turns out to change the plan.
    """

    cause: str
    offers: tuple[Offer, ...] = ()
    about: Option | None = None
    detail: str = ""
    place: str = ""
    row: int | None = None
    blocking: bool = False
    speculative: bool = False

    @property
    def text(self) -> str:
        """The cause as the page gives it, where options are controls and have no keys."""
        cause = self.cause
        if self.about:
            cause = cause.replace(str(self.about), self.about.in_words(), 1)
        findings = [f"{answer.lead}." for answer in self.offers if answer.finding]
        return " ".join([cause, *findings])

    @property
    def keys(self) -> tuple[str, ...]:
        """The `instance.*` keys that answer it."""
        options = [self.about, *(option for one in self.offers for option in one.options)]
        return tuple(dict.fromkeys(option.field for option in options if option))

    def worded(self) -> str:
        """Put each offer on a line that ends with its options, so that they can be copied whole."""
        place = f"{self.place}: " if self.place else ""
        lines = [f"{place}{self.cause} {self.detail}".rstrip()]
        for answer in self.offers:
            options = " ".join(map(str, answer.options))
            lines.append(f"  {answer.lead}: {options}".rstrip())
            for question in answer.then:
                lines += [f"    {line}" for line in question.worded().splitlines()]
        return "\n".join(lines)


def gathered(questions: Iterable[Question]) -> list[Question]:
    """Make one question of those that block and have the same answers. It names all of their rows."""
    groups: dict[object, list[Question]] = {}
    for question in questions:
        answers = (question.offers, question.about, question.detail)
        key = answers if question.blocking else question
        groups.setdefault(key, []).append(question)
    return [replace(group[0], cause=_causes(group)) for group in groups.values()]


def _causes(questions: Sequence[Question]) -> str:
    """Give each different cause a line, with all of its places."""
    by_cause: dict[str, list[Question]] = {}
    for question in questions:
        by_cause.setdefault(question.cause, []).append(question)
    groups = list(by_cause.values())

    lines: list[str] = []
    for first, *others in groups[:_MOST_LINES]:
        # The first line gets its place from the question that holds them all.
        line = f"{first.place}: {first.cause}" if lines and first.place else first.cause
        if others:
            line += f" Also in: {_places(others)}."
        lines.append(line)
    if rest := [question for group in groups[_MOST_LINES:] for question in group]:
        lines.append(f"More of the kind in: {_places(rest)}.")
    return "\n".join(lines)


def _places(questions: Iterable[Question]) -> str:
    return listing((f"row {one.row}" if one.row else one.place for one in questions), _MOST_ROWS)


class Refusal(NrpkitError):
    """The questions without whose answers there is no plan, and those that are best answered in the same go."""

    def __init__(self, *questions: Question) -> None:
        lines = [question.worded() for question in gathered(questions) if question.blocking]
        if doubts := [question.worded() for question in questions if not question.blocking]:
            lines += ["Please also check:", *doubts]
        super().__init__("\n".join(lines))
        self.questions = questions

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self.questions, vars(self)


class NothingLeft(Refusal):
    """The table was read, and leaves no item to plan."""


def wrong(option: Option, cause: str, detail: str = "") -> Refusal:
    """Refuse what the user gave in an option."""
    return Refusal(Question(cause, about=option, detail=detail, blocking=True))


def number_in(option: Option, number: object, what: str = "") -> Exact:
    """Read a number that the user gave in an option."""
    try:
        return exact(number, f"{what}{option}")
    except NrpkitError as error:
        raise wrong(option, str(error)) from None


def unknown_in(option: Option, what: str, name: str, choices: Iterable[str]) -> Refusal:
    return wrong(option, str(unknown(f"{what} in {option} named", name, choices)))


class Place(int):
    """The number of a row in one of several files. It prints with the file's name."""

    file: str

    def __new__(cls, number: int, file: str = "") -> "Place":
        place = super().__new__(cls, number)
        place.file = file
        return place

    def __str__(self) -> str:
        return f"{int(self)} of {self.file}"


@dataclass
class Log:
    """The messages of one reading. `notes` tell how it went, `doubts` are its warnings, and `blocks` stop the plan.

    A stage reads on after a block wherever it can, so that the user hears of all of them at once.
    """

    file: str
    notes: list[str] = field(default_factory=list)
    doubts: list[Question] = field(default_factory=list)
    blocks: list[Refusal] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, cause: str, *offers: Offer, about: Option | None = None, detail: str = "") -> None:
        self.doubts.append(Question(cause, offers, about, detail))

    def suggest(self, cause: str, *offers: Offer) -> None:
        """Warn, provided that one of the offers works and changes the plan."""
        self.doubts.append(Question(cause, offers, speculative=True))

    def error(
        self, cause: str, *offers: Offer, row: int | None = None, about: Option | None = None, detail: str = ""
    ) -> Refusal:
        """Return a refusal to raise, where the stage cannot read on."""
        file = row.file if isinstance(row, Place) else self.file
        place = f"{file}, row {int(row)}" if row else file
        return Refusal(Question(cause, offers, about, detail, place, row or None, blocking=True))

    def block(self, cause: str, *offers: Offer, row: int | None = None) -> None:
        """Stop the plan, but let the stage read on."""
        self.blocks.append(self.error(cause, *offers, row=row))

    def nothing_left(self, since: str, *offers: Offer) -> NothingLeft:
        refusal = self.error(f"no item is left to plan, since {since}.", *offers)
        return NothingLeft(*refusal.questions)

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Keep a refusal for later, and go on after the `with`."""
        try:
            yield
        except Refusal as refusal:
            self.blocks.append(refusal.with_traceback(None))

    @property
    def questions(self) -> list[Question]:
        """Those that block, from the top of the file down, and then the doubts."""
        blocking = dict.fromkeys(question for refusal in self.blocks for question in refusal.questions)
        return [*sorted(blocking, key=lambda question: question.row or 0), *self.doubts]
