from dataclasses import dataclass, replace
from typing import ClassVar

from nrpkit.plugin import Context, Graph, Outcome, Population, option
from nrpkit.toolkit import gather
from nrpkit_plugins.algorithms.closure.part import Subproblem
from nrpkit_plugins.algorithms.greedy import on_the_way
from nrpkit_plugins.algorithms.proof.archive import Archive, Found
from nrpkit_plugins.algorithms.proof.folding import fold
from nrpkit_plugins.algorithms.proof.interval import Caps
from nrpkit_plugins.algorithms.proof.search import Search
from nrpkit_plugins.machine.compiled.bits import words
from nrpkit_plugins.machine.compiled.readiness import Compiled
from nrpkit_plugins.machine.processes.helper_process import free_cores

# What the releases of a front may take up, packed.
_FRONT_BYTES = 2**30
# A search that is stopped at once gets so many greedy releases, unless so many nodes would keep the user waiting.
_FILLED_POINTS = 500
_MOST_FILLED = 20_000


@dataclass
class Exact(Compiled):
    """Proves the front with minimum cuts, dynamic programming and branching. It can stop at any time.

    Attributes:
        threads: By default the cores that are free to use, up to four. The result does not depend on it.
        states: The widest layer of a decision diagram, above which the solver branches.
        labels: The most partial releases in a layer, likewise.
        direct: The work up to which one dynamic programme solves the whole instance, without bounds.
        points: The most points to keep. A larger front is thinned, and is then not called optimal.
        branchings: Give up after this many. Unlike a time limit, it stops at the same place on any machine.
    """

    heuristic = False
    brief = True
    default_time_limit: ClassVar[float] = 60

    threads: int | None = option(None, low=1, high=64)
    states: int = option(512, low=1, high=2**22)
    labels: int = option(2_000_000, low=1, high=10**8)
    direct: int = option(10_000_000, low=0)
    points: int = option(500_000, low=2)
    branchings: int | None = option(None, low=0)

    def solve(self, graph: Graph, context: Context) -> Outcome:
        folded, target = fold(graph)
        most_points = min(self.points, _FRONT_BYTES // (8 * words(max(len(graph), len(graph.node_of)))))
        archive = Archive(words(len(folded)), graph.limit, most_points)
        search = Search(archive, Caps(self.states, self.labels), context)
        search.run(Subproblem.of(folded), self.direct, self.threads or min(4, free_cores()), self.branchings)
        if not search.covered and len(folded) <= _MOST_FILLED:
            filled = folded.evaluate(on_the_way(folded, folded.satisfaction.astype(float), _FILLED_POINTS))
            archive.add([Found(filled.effort, filled.satisfaction, filled.bits)])

        releases = Population(archive.releases(), archive.effort, archive.value, len(folded))
        if folded is not graph:
            releases = replace(releases, bits=gather(releases.bits, target), nodes=len(graph))
        notes = []
        if archive.step > 1:
            notes.append(f"The front has more than {most_points:,} points, so only an even selection is kept.")
        optimal = not search.open and archive.step == 1
        ceiling = None if optimal else search.ceiling()
        return Outcome(releases, optimal, {"branchings": search.branchings}, ceiling, notes)
