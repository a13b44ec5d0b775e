"""What a task is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nrpkit import _pipeline
from nrpkit._context import Progress
from nrpkit._graph import Graph
from nrpkit._instance import Instance
from nrpkit._registry import Component, registry
from nrpkit._result import Result
from nrpkit._settings import Settings
from nrpkit._support.signals import STOP_SIGNALS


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
    _settings: Settings = field(init=False)

    def __post_init__(self) -> None:
        self._settings = Settings(self.config)

    def create(self, kind: str, name: str) -> Any:
        """Build a component with its parameters from the config."""
        return Settings(self.config).create(kind, name)

    def components(self) -> list[Component]:
        """Return every installed component."""
        return [component for named in registry().components.values() for component in named.values()]

    def load(self) -> Instance:
        """Load the instance that the config names."""
        return _pipeline.load_instance(self._settings)

    def graph(self, instance: Instance) -> Graph:
        """Return the graph that a solver would get."""
        return _pipeline.pose(instance, self._settings).graph

    def solve(self, instance: Instance, progress: Progress = lambda share, text: None) -> Result:
        """Solve as the config says. Ctrl-C or SIGTERM gives a result with the status "interrupted"."""
        return _pipeline.solve(instance, self._settings, progress, STOP_SIGNALS)
