"""The errors that nrpkit raises on purpose, and the wording that their messages share."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice


class NrpkitError(ValueError):
    """A mistake in a file, a setting or a plugin. The message gives the cause and the way out."""


class Conflict(NrpkitError):
    """A roadmap's conditions are proven to contradict each other."""


class NoRoadmap(NrpkitError, LookupError):
    """The planner found no roadmap. Unless this is also a `Conflict`, it may have run out of time."""


class NoRoadmapExists(NoRoadmap, Conflict):
    """The planner has proven that there is none."""


def nearest(word: str, choices: Iterable[str]) -> str:
    """Return " Did you mean X?" for the choice most like `word`, or nothing if none is close."""
    word = word[:100].casefold()
    by_folded = {choice.casefold(): choice for choice in choices if len(choice) <= 100}
    # Swapped characters are the commonest slip in an id, and difflib ranks them low.
    swapped = [folded for folded in by_folded if sorted(folded) == sorted(word)]
    if swapped:
        close = difflib.get_close_matches(word, swapped, n=1, cutoff=0)
    else:
        close = difflib.get_close_matches(word, by_folded, n=1, cutoff=0.6)
    return f" Did you mean {by_folded[close[0]]}?" if close else ""


def unknown(what: str, name: str, choices: Iterable[str]) -> NrpkitError:
    """Return the error for a name that is not among `choices`."""
    names = list(choices)
    valid = f"\nChoose from: {listing(names, 30)}." if names else ""
    return NrpkitError(f"There is no {what} {quoted(name)}.{nearest(name, names)}{valid}")


def listing(names: Iterable[str], most: int = 8) -> str:
    """Join the first `most` names and count the rest."""
    rest = iter(names)
    shown = ", ".join(shortened(name) for name in islice(rest, most))
    more = sum(1 for _ in rest)
    return f"{shown} and {more:,} more" if more else shown


def shortened(text: str, most: int = 80) -> str:
    """Cut a text to `most` characters, on one line."""
    text = " ".join(text[: most + 1].splitlines())
    return text if len(text) <= most else text[: most - 1] + "…"


def quoted(value: object) -> str:
    """Show an offending value."""
    return f'"{shortened(str(value))}"'


def redacted(text: str) -> str:
    """Hide the user, password and query values of every URI in a text."""
    text = re.sub(r"(?<=://)(?!/)\S*@", "***@", text)
    return re.sub(r"(://[^\s?#]*\?)\S+", r"\1***", text)


def folded(text: str) -> str:
    """Reduce a name to lower-case words without accents or punctuation, for forgiving comparison."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))
