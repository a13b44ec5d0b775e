"""Which item goes into which sprint."""

from collections.abc import Mapping
from dataclasses import dataclass

from nrpkit_plugins.planning.model.situation import Sprint


@dataclass(frozen=True)
class Plan:
    """`place_of` has the position in `sprints` of each id that has a sprint.

    The screen, the files and the tracker's update all ask a plan where an item is.
    """

    sprints: tuple[Sprint, ...]
    place_of: Mapping[str, int]

    @property
    def names(self) -> list[str]:
        return [sprint.name for sprint in self.sprints]

    def sprint_of(self, id_: str) -> Sprint | None:
        return self.sprints[self.place_of[id_]] if id_ in self.place_of else None

    def name_of(self, id_: str) -> str:
        """Return the name of an item's sprint, or "" if it has none."""
        sprint = self.sprint_of(id_)
        return sprint.name if sprint else ""

    def number_of(self, id_: str) -> int:
        """Return an item's sprint as users and files count: from 1, and 0 for none."""
        return self.place_of.get(id_, -1) + 1

    def items_in(self, place: int) -> list[str]:
        return [id_ for id_, own in self.place_of.items() if own == place]
