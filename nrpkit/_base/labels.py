"""Finding things by what people call them."""

from collections.abc import Iterable
from typing import Generic, TypeVar

Thing = TypeVar("Thing")


class Labels(Generic[Thing]):
    """Finds things by a label in any letter case, spacing or kind of dash.

    Each argument lists (label, thing), the most telling kind of label first, such as ids before titles.
    """

    def __init__(self, *kinds: Iterable[tuple[str, Thing]]) -> None:
        self._things: dict[str, list[Thing]] = {}
        # Backwards, so that a more telling kind of label overwrites a less telling one.
        for kind in reversed(kinds):
            found: dict[str, list[Thing]] = {}
            for label, thing in kind:
                alike = found.setdefault(_loosely(label), [])
                if not alike or alike[-1] != thing:
                    alike.append(thing)
            self._things |= found

    def find(self, label: str) -> list[Thing]:
        """Return all that the label fits."""
        return self._things.get(_loosely(label), [])


def _loosely(label: str) -> str:
    label = label.casefold().replace("–", "-").replace("‑", "-")
    label = " ".join(label.split()).lstrip("#")
    # Spreadsheets turn the id 12 into 12.0.
    return label.removesuffix(".0") if label[:-2].isdigit() else label
