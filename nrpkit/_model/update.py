"""What an exporter is given, and what it gives back."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from nrpkit._base.errors import NrpkitError, quoted, shortened

# No such name is a path, or that of another file of a run.
_FILE_NAME = re.compile(r"update-[\w.-]{1,100}")


@dataclass(frozen=True)
class Change:
    """A requirement that goes into another release.

    Attributes:
        was, to: The two releases, as the place that the instance came from names them. An empty one is none.
        item: What the instance's origin has on the requirement, such as its row.
    """

    id: str
    name: str
    was: str
    to: str
    item: Mapping[str, Any]

    def __str__(self) -> str:
        title = "" if self.name == self.id else f" ({shortened(self.name, 30)})"
        return f"{self.id}{title} to {self.to or 'no release'}"


@dataclass(frozen=True)
class Update:
    """The files that make some changes.

    Attributes:
        files: Their texts, by names that begin with "update-".
        steps: Sentences that say how to use them.
        by_hand: The changes that they leave out, by the reason, which continues "Move these by hand, since".
    """

    files: Mapping[str, str]
    steps: Sequence[str] = ()
    by_hand: Mapping[str, Sequence[Change]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if isinstance(self.steps, str):
            raise NrpkitError(f"An update's steps must be a list of sentences, not the text {quoted(self.steps)}.")
        if not all(isinstance(change, Change) for changes in self.by_hand.values() for change in changes):
            raise NrpkitError("An update's by_hand must map each reason to a list of the changes that it was given.")
        for name, text in self.files.items():
            if not _FILE_NAME.fullmatch(name):
                raise NrpkitError(f"An update cannot have a file {quoted(name)}. Call it like update-NAME.csv.")
            if not isinstance(text, str):
                raise NrpkitError(f"An update's {name} must be text, not {type(text).__name__}.")
