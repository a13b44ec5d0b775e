"""The kinds of component. Each is a dataclass with one of these shapes, and its fields are its parameters."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeVar

from numpy.random import Generator

from nrpkit._base.arrays import Floats, FloatTable, IntTable
from nrpkit._components.context import Context
from nrpkit._model.brief import Brief, Solution
from nrpkit._model.graph import Graph
from nrpkit._model.horizon import Assignment, Horizon
from nrpkit._model.instance import Instance
from nrpkit._model.population import Model, Population
from nrpkit._model.result import Front, Result
from nrpkit._model.update import Change, Update

Given = TypeVar("Given", contravariant=True)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a solver found.

    Attributes:
        releases: Valid releases in any order. The kernel checks them and keeps the non-dominated ones.
        optimal: True only if they are proven to hold the whole front.
        counts: The solver's own metrics, such as `evaluations`.
        ceiling: For a partial proof, rows of (effort, satisfaction). Every point of the true front that
            `releases` lacks has at least the effort and at most the satisfaction of some row.
        notes: Lines for the user.
    """

    releases: Population
    optimal: bool = False
    counts: Mapping[str, float] = field(default_factory=dict)
    ceiling: IntTable | None = None
    notes: Sequence[str] = ()


class Loader(Protocol):
    """Its parameters are the `instance.*` keys, such as `path`.

    To be found by `instance.format=auto`, add a static method `recognises(head: bytes) -> bool`,
    which gets the first 4 kB of the file.
    """

    def load(self) -> Instance: ...


class Transformer(Protocol):
    def transform(self, graph: Graph) -> Graph:
        """Return a graph with the same front. The argument stays as it is."""


class Solver(Protocol):
    """Two class attributes are optional.

    `default_time_limit` gives the seconds that apply when the user sets none. `heuristic = False` marks a solver
    whose work is not a number of scored releases, so that the key `evaluations` does not apply to it.
    """

    def solve(self, graph: Graph, context: Context) -> Outcome: ...


def is_heuristic(solver: object) -> bool:
    return getattr(solver, "heuristic", True)


class Planner(Protocol):
    """Makes roadmaps. It gets 10 seconds unless the user sets `time_limit`.

    A class attribute `replans = True` says that it heeds the horizon's fields from `begin` on, and `Context.work`.
    A method `prepare(horizon)` is called before the clock starts.
    """

    def plan(self, horizon: Horizon, context: Context) -> Assignment: ...


class Scheduler(Protocol):
    """What the kernel does for a policy."""

    def pose(self, brief: Brief) -> Horizon: ...
    def solve(
        self, brief: Brief, time: float = 1, work: float | None = None, start: Solution | None = None
    ) -> Solution:
        """Ask the planner, and check its answer. It gets a share of the `time` that is left, and of the usual `work`.

        If it finds no roadmap, the error is also a LookupError.
        """


class Policy(Protocol):
    """Gives a roadmap's keys their meaning. They are its parameters, and conf/roles.yaml names it."""

    def plan(
        self, instance: Instance, include: list[str], exclude: list[str], confidence: float | None, scheduler: Scheduler
    ) -> Solution: ...
    def forecast(self, past: Iterable[float], work: float, seed: int) -> Floats: ...


class Initialiser(Protocol):
    def initialise(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        """Return up to `size` valid releases. `model` is the prior: every chance is one half."""


class Learner(Protocol):
    """It is built once per run, so it may keep state from one iteration to the next."""

    def learn(self, graph: Graph, population: Population, m: float, rng: Generator) -> Model:
        """Estimate a model, giving the prior the weight of `m` releases."""


class Sampler(Protocol):
    def sample(self, graph: Graph, model: Model, size: int, rng: Generator) -> Population:
        """Return up to `size` valid releases. Each counts as one evaluation."""


class Replacement(Protocol):
    def replace(self, population: Population, sample: Population, size: int) -> Population:
        """Choose the next population from the two. Only non-dominated releases may take it past `size`."""


class Metric(Protocol):
    """A class attribute `lower_is_better` lists the figures for which it is. For the others, higher is better."""

    def measure(self, front: Front, reference: FloatTable | None, effort_limit: float) -> Mapping[str, float]:
        """Return named figures. `reference` has rows of (effort, satisfaction)."""


def lower_is_better(figure: str, metrics: Iterable[object]) -> bool:
    """Tell the direction of a figure, given the metrics that may have made it. Of time and work, less is better."""
    work = ("solve_seconds", "evaluations", "iterations", "nodes", "programmes", "branchings")
    return figure in work or any(figure in getattr(metric, "lower_is_better", ()) for metric in metrics)


class Reporter(Protocol):
    def report(self, instance: Instance, result: Result, folder: Path) -> Path:
        """Write one file into the folder and return its path."""


class Exporter(Protocol):
    """Takes a roadmap back to where its instance came from. `origin` is what the loader kept for that.

    The first exporter that recognises the origin is used, and those of other packages are asked before our own.
    """

    def recognises(self, origin: Mapping[str, Any]) -> bool: ...
    def export(self, changes: Sequence[Change], origin: Mapping[str, Any]) -> Update: ...


class Tracker(Protocol):
    """Its parameters are the `tracking.*` keys. It raises NrpkitError when its store is out of reach.

    To log roadmaps too, add `log_roadmap`, which is `log` with a Roadmap in place of the Result.
    """

    def log(self, result: Result, files: Sequence[Path], tags: Mapping[str, str]) -> Sequence[str]:
        """Record a run, and return lines that tell the user where to see it."""

    def log_failure(self, config: Mapping[str, Any], error: str, tags: Mapping[str, str]) -> None:
        """Record a run that gave no result."""

    def has(self, tags: Mapping[str, str]) -> bool:
        """Tell whether a finished run has these tags."""

    def close(self, tags: Mapping[str, str]) -> Sequence[str]:
        """End the runs with these tags that were cut off, and return lines that tell where to see them all."""


class Runnable(Protocol[Given]):
    """The shape of a task. `Task` says what it is given, a floor further up, where a whole run is known."""

    def run(self, job: Given) -> object: ...


KINDS: dict[str, type] = {
    "loader": Loader,
    "transformer": Transformer,
    "solver": Solver,
    "planner": Planner,
    "policy": Policy,
    "initialiser": Initialiser,
    "learner": Learner,
    "sampler": Sampler,
    "replacement": Replacement,
    "metric": Metric,
    "reporter": Reporter,
    "exporter": Exporter,
    "tracker": Tracker,
    "task": Runnable,
}


def kind_of(annotation: object) -> str | None:
    """Return the kind of component that a parameter of this type holds, if it holds one."""
    extended = annotation.__bases__ if isinstance(annotation, type) and Protocol in annotation.__bases__ else ()
    return next((kind for kind, interface in KINDS.items() if interface in (annotation, *extended)), None)
