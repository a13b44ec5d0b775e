"""What may be called proven: a solver's proof holds for its graph, and only our own transformers keep the front."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nrpkit._components.config import Config
from nrpkit._components.presets import roles
from nrpkit._model.result import Front, amounts_of
from nrpkit._run.problem import Problem
from nrpkit._run.search import Control, Search, Watch, search

# The exact front counts as cheap if the graph has at most so many nodes, and the proof takes at most so long.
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
        self._problem = problem
        self._control = control
        self._solver = config.peek("solver")
        self._time_limit = config.peek("time_limit")
        self._own_transformers = list(roles()["transformers"].values())
        self._trusted = all(choice in self._own_transformers for choice in config.peek("transformers"))
        self._tried = False
        self._front: Front | None = None

    @property
    def is_the_solver(self) -> bool:
        """Whether the run itself uses the prover's solver and transformers, so that a second search adds nothing."""
        return self._trusted and self._solver == roles()["prover"]["solver"]

    def check(self, found: Search) -> Checked:
        """Check a solver's releases, and confirm its proof if another transformer stood in between."""
        front, bound = self._problem.front(found.outcome, found.solver)
        claims_optimal = found.outcome.optimal
        if self._trusted or bound is None:
            return Checked(front, claims_optimal, bound)

        exact = self.front(found.watch)
        if exact is None:
            doubt = "The solver's proof holds for the transformed graph. It could not be confirmed for the instance."
            unproven = _marked(front, np.zeros(len(front), bool))
            return Checked(unproven, optimal=False, bound=None, warnings=[doubt])

        true_points = set(_points(exact))
        front = _marked(front, np.array([point in true_points for point in _points(front)]))
        if not claims_optimal:
            return Checked(front, optimal=False, bound=None)
        if front.proven.sum() == len(exact):
            return Checked(front, optimal=True, bound=bound)
        lost = (
            f"The solver's proof holds only for the transformed graph: this front has {front.proven.sum():,} of the "
            f"instance's {len(exact):,} points. A transformer has lost releases."
        )
        return Checked(front, optimal=False, bound=None, warnings=[lost])

    def front(self, watch: Watch) -> Front | None:
        """Return the exact front, or None. An interruption is passed on to the run's own watch."""
        if not (self._tried or watch.interrupted):
            self._front = self._prove(watch)
            self._tried = True
        return self._front

    def _prove(self, watch: Watch) -> Front | None:
        # A user who limits the solver's time is not kept waiting much longer for the reference.
        seconds = _SECONDS if self._time_limit is None else min(_SECONDS, max(5, self._time_limit))
        config = Config({**roles()["prover"], "seed": 0, "time_limit": seconds})
        problem = self._problem
        if not self._trusted:
            transformers = [config.create("transformer", name) for name in self._own_transformers]
            problem = problem.transformed_by(transformers)
        if len(problem.graph) > _MOST_NODES:
            return None

        progress = self._control.progress
        control = self._control._replace(progress=lambda share, text: progress(share, f"reference: {text}"))
        proof = search(problem, config, control)
        if proof.watch.interrupted:
            watch.interrupt()
        if not proof.outcome.optimal:
            return None
        front, _ = problem.front(proof.outcome, proof.solver)
        return front


def _points(front: Front) -> list[tuple[int, int]]:
    effort, satisfaction = amounts_of(front)
    return list(zip(effort.steps.tolist(), satisfaction.steps.tolist(), strict=True))


def _marked(front: Front, proven: np.ndarray) -> Front:
    effort, satisfaction = amounts_of(front)
    return Front(front.ids, effort, satisfaction, front.packed, proven)
