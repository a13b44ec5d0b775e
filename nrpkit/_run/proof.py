"""What may be called proven: a solver's proof holds for its graph, and only our own transformers keep the front."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nrpkit._components.config import Config
from nrpkit._components.presets import roles
from nrpkit._model.result import Front, amounts_of
from nrpkit._run.problem import Problem
from nrpkit._run.search import Control, Search, Watch, search

_MOST_NODES = 10_000
_SECONDS = 30.0


class Checked(NamedTuple):
    """A front with what is proven of it for the original instance. `bound` is on the hypervolume."""

    front: Front
    optimal: bool
    bound: float | None
    warnings: Sequence[str] = ()


class Prover:
    """Finds the exact front of the original instance, at most once, and only if it comes cheaply."""

    def __init__(self, problem: Problem, config: Config, control: Control) -> None:
        self._problem, self._control = problem, control
        self._solver, self._time_limit = config.peek("solver"), config.peek("time_limit")
        self._usual = list(roles()["transformers"].values())
        self._trusted = all(choice in self._usual for choice in config.peek("transformers"))
        self._tried = False
        self._front: Front | None = None

    @property
    def is_the_solver(self) -> bool:
        """Whether the run's own search is the prover's."""
        return self._trusted and self._solver == roles()["prover"]["solver"]

    def check(self, found: Search) -> Checked:
        """Check a solver's releases, and confirm its proof if another transformer stood in between."""
        front, bound = self._problem.front(found.outcome, found.solver)
        if self._trusted or bound is None:
            return Checked(front, found.outcome.optimal, bound)
        if (exact := self.front(found.watch)) is None:
            doubt = "The solver's proof holds for the transformed graph. It could not be confirmed for the instance."
            return Checked(_marked(front, np.zeros(len(front), bool)), False, None, [doubt])
        true_points = set(_points(exact))
        front = _marked(front, np.array([point in true_points for point in _points(front)]))
        if front.proven.sum() == len(exact):
            return Checked(front, found.outcome.optimal, bound if found.outcome.optimal else None)
        lost = (
            f"The solver's proof holds only for the transformed graph: this front has {front.proven.sum():,} of the "
            f"instance's {len(exact):,} points. A transformer has lost releases."
        )
        return Checked(front, False, None, [lost] * found.outcome.optimal)

    def front(self, watch: Watch) -> Front | None:
        """Return the exact front, or None. An interruption is passed on to the run's own watch."""
        if not (self._tried or watch.interrupted):
            self._tried, self._front = True, self._prove(watch)
        return self._front

    def _prove(self, watch: Watch) -> Front | None:
        # A user who limits the solver's time is not kept waiting much longer for the reference.
        seconds = _SECONDS if self._time_limit is None else min(_SECONDS, max(5, self._time_limit))
        config = Config({**roles()["prover"], "seed": 0, "time_limit": seconds})
        problem = self._problem
        if not self._trusted:
            problem = problem.transformed_by([config.create("transformer", name) for name in self._usual])
        if len(problem.graph) > _MOST_NODES:
            return None
        progress = self._control.progress
        control = self._control._replace(progress=lambda share, text: progress(share, f"reference: {text}"))
        proof = search(problem, config, control)
        if proof.watch.interrupted:
            watch.interrupt()
        return problem.front(proof.outcome, proof.solver)[0] if proof.outcome.optimal else None


def _points(front: Front) -> list[tuple[int, int]]:
    return list(zip(*(amounts.steps.tolist() for amounts in amounts_of(front)), strict=True))


def _marked(front: Front, proven: np.ndarray) -> Front:
    return Front(front.ids, *amounts_of(front), front.packed, proven)
