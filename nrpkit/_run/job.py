"""Tasks, and what they are given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from signal import Signals
from threading import Event
from typing import Any, Protocol

from nrpkit._base.signals import STOP_SIGNALS
from nrpkit._components.config import Config
from nrpkit._components.context import Progress
from nrpkit._components.interfaces import Runnable, lower_is_better
from nrpkit._components.presets import presets
from nrpkit._components.registry import Component, registry
from nrpkit._model.graph import Graph
from nrpkit._model.instance import Instance
from nrpkit._model.result import Result
from nrpkit._model.roadmap import Roadmap
from nrpkit._run import pipeline, roadmaps
from nrpkit._run.loading import load_instance
from nrpkit._run.search import Control


@dataclass(eq=False)
class Job:
    """One run of the command line, or one job of a sweep. The kernel makes it.

    Attributes:
        config: The composed config as plain dictionaries.
        folder: Where its files go.
        sweep: The sweep's name, if it is part of one.
        label: The overrides that set it apart from the sweep's other jobs.
    """

    config: Mapping[str, Any]
    folder: Path
    sweep: str | None = None
    label: str = ""
    _moved: Mapping[str, Path] = field(default_factory=dict)
    _signals: Sequence[Signals] = STOP_SIGNALS
    _config: Config = field(init=False)

    def __post_init__(self) -> None:
        self._config = Config(self.config, self._moved)

    def create(self, kind: str, name: str) -> Any:
        """Build a component with its parameters from the config."""
        return Config(self._with_roadmap_keys() if kind == "policy" else self.config).create(kind, name)

    def components(self) -> list[Component]:
        """Return every installed component."""
        return [component for named in registry().components.values() for component in named.values()]

    def plugins(self) -> dict[str, str]:
        """Return the package and version of each component of this job that is not built in. Call `load` first."""
        return self._config.plugins(self._config.chosen())

    def lower_is_better(self, figure: str) -> bool:
        """Tell the direction of a run's figure, as the installed metrics declare it."""
        return lower_is_better(figure, (one.load() for one in registry().components["metric"].values()))

    def load(self, wishes: Mapping[str, Any] | None = None) -> Instance:
        """Load the instance that the config names. `wishes` are defaults for those `instance.*` keys that it has."""
        return load_instance(self._config, defaults=wishes)

    def graph(self, instance: Instance) -> Graph:
        """Return the graph that a solver would get."""
        return pipeline.problem_of(instance, self._config).graph

    def solve(
        self, instance: Instance, progress: Progress = lambda share, text: None, stop: Event | None = None
    ) -> Result:
        """Solve as the config says. Ctrl-C, SIGTERM or `stop` gives a result with the status "interrupted"."""
        return pipeline.solve(instance, self._config, Control(progress, self._signals, stop))

    def roadmap(
        self, instance: Instance, progress: Progress = lambda share, text: None, stop: Event | None = None
    ) -> Roadmap:
        """Plan several releases as the `roadmap.*` keys say, and stop as `solve` does."""
        self._config.values = self._with_roadmap_keys()
        return roadmaps.plan(instance, self._config, Control(progress, self._signals, stop))

    def _with_roadmap_keys(self) -> dict[str, Any]:
        """Return the config with the task's defaults for the `roadmap.*` keys that it lacks."""
        tasks = presets("task")
        keys: dict[str, Any] = {}
        for layer in (tasks["roadmap"], tasks.get(self.config.get("task", ""), {}), self.config):
            keys |= layer.get("roadmap", {})
        return {**self.config, "roadmap": keys}


class Task(Runnable[Job], Protocol):
    """What `task=NAME` does. If it sets `logs_runs = True`, a sweep closes its runs and says where to see them."""

    def run(self, job: Job) -> Mapping[str, float] | None:
        """Do the work. The metrics that it may return are what the key `objective` chooses from."""
