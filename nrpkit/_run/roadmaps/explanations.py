"""Why a node may not go somewhere, in the user's ids and names, for warnings and conflicts."""

from nrpkit._base.arrays import Ints
from nrpkit._base.errors import Conflict, listing
from nrpkit._model.brief import Brief
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance

# A reason quotes the one before it, so without a limit it would grow with the length of a chain of links.
_MOST_QUOTED_CHARACTERS = 400
_MOST_IDS = 12


class Explanations:
    """Collects the reasons for which each node has lost places, and words a conflict from them.

    Attributes:
        release_names: What each release is called inside a sentence.
    """

    def __init__(self, instance: Instance, brief: Brief, graph: Graph) -> None:
        self.release_names = [_in_a_sentence(name, number) for number, name in enumerate(brief.names, start=1)]
        self._words = brief.words
        self._reasons: dict[int, str] = {}

        self._ids_by_node: dict[int, list[str]] = {}
        for id_, node in zip(instance.ids, graph.node_of.tolist(), strict=True):
            self._ids_by_node.setdefault(node, []).append(id_)

    def ids(self, nodes: Ints | list[int]) -> str:
        """List the requirements of some nodes."""
        ids = (id_ for node in nodes for id_ in self._ids_by_node.get(int(node), ["a bundle"]))
        return listing(ids, most=_MOST_IDS)

    def add(self, node: int, reason: str) -> None:
        """Record a reason for which a node has lost places, after those that it has."""
        if node in self._reasons:
            earlier = self._reasons[node][:_MOST_QUOTED_CHARACTERS]
            reason = f"{earlier}; {reason}"
        self._reasons[node] = reason

    def add_link(self, node: int, *, cause: int, relation: str) -> None:
        """Record that a node has lost places through a link, as in "B is due by release 1, and it needs A"."""
        because = self._reasons.get(cause, f"{self.ids([cause])} cannot be in every release")
        self.add(node, f"{because[:_MOST_QUOTED_CHARACTERS]}, and {relation} {self.ids([node])}")

    def no_place_for(self, node: int) -> Conflict:
        """Return the error for a node that can neither be planned nor be left out."""
        return self.conflict(self._reasons.get(node, "") + self._words["hint"])

    def conflict(self, cause: str) -> Conflict:
        advice = f"Raise a capacity, or change what is {self._words['restricted']}."
        return Conflict(f"The roadmap's conditions cannot all hold: {cause}.\n{advice}")


def _in_a_sentence(name: str, number: int) -> str:
    """Write a release's default name in lower case. Any other name is the user's, and stays as it is."""
    return f"release {number}" if name == f"Release {number}" else name
