"""A roadmap as its owner reads it, and its file. docs/formats.md describes roadmap.json."""

import json
import os
from dataclasses import MISSING, asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from nrpkit._base.files import write_text
from nrpkit._model.amounts import decimal
from nrpkit._model.result import Status, opened

FORMAT = 1
FILE = "roadmap.json"


@dataclass(frozen=True, repr=False)
class Roadmap:
    """Which requirement goes into which release.

    Attributes:
        release_of: Each planned id's release, counted from 1.
        status: "optimal" only when it is proven.
        objective: The sum of release weight × satisfaction.
        bound: No roadmap has a higher objective.
        names: What each release is called.
        capacity: Each team's capacity in each release; None where it has no limit. "" is the whole team.
        load: Each team's planned effort in each release.
        bottleneck: The team that holds the roadmap back most, if there are several.
        current: Where the backlog has a plan already, its `objective`, the rules that it `breaks`, its `release_of`,
            and the ids that `move`. docs/formats.md lists the rest.
        begins: The release in which an id begins, if it runs over several.
        epics: Each epic's `id`, `name`, number of `stories`, and the `release` in which it ends, if all are planned.
        dates: Each release's first and last day, if there is a calendar.
        forecast: When things will be done, if the backlog has a record of past releases.
        safety: Under `confidence`, the share of each team's capacity that `capacity` holds.
    """

    release_of: dict[str, int]
    status: Status
    objective: float
    bound: float
    names: list[str]
    weights: list[float]
    capacity: dict[str, list[float | None]]
    load: dict[str, list[float]]
    carry_over: bool
    bottleneck: str | None
    current: dict[str, Any] | None
    metrics: dict[str, float]
    instance_name: str
    instance_hash: str
    planner: str
    seed: int
    config: dict[str, Any]
    plugins: dict[str, str]
    notes: list[str]
    warnings: list[str]
    version: str
    begins: dict[str, int] = field(default_factory=dict)
    epics: list[dict[str, Any]] = field(default_factory=list)
    dates: list[list[str]] = field(default_factory=list)
    forecast: dict[str, Any] = field(default_factory=dict)
    safety: dict[str, float] = field(default_factory=dict)

    @property
    def releases(self) -> list[list[str]]:
        """The ids in each release."""
        listed: list[list[str]] = [[] for _ in self.names]
        for id_, release in self.release_of.items():
            listed[release - 1].append(id_)
        return listed

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write roadmap.json into a folder."""
        stored = {"format": FORMAT, **asdict(self)}
        return write_text(Path(folder) / FILE, json.dumps(stored, indent=1) + "\n")

    @classmethod
    def read(cls, folder: str | os.PathLike[str]) -> "Roadmap":
        """Read back a folder that a run or `save` wrote."""
        with opened(folder, FILE, "roadmap", FORMAT) as stored:
            # An older file may lack the fields that have a default. The lack of any other is an error.
            names = [one.name for one in fields(cls) if one.name in stored or one.default_factory is MISSING]
            return cls(**{name: stored[name] for name in names})

    def __repr__(self) -> str:
        sizes = " + ".join(f"{len(ids):,}" for ids in self.releases)
        objective = decimal(float(self.objective))
        return f"<Roadmap: {sizes} requirements of {self.instance_name}, {self.status}, objective {objective}>"
