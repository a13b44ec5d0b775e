"""A logged run that makes a roadmap."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from nrpkit import Instance, Roadmap
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import decimal, unknown, write_text
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.adapters.instance import deciding_facts
from nrpkit_plugins.planning.answer import Run
from nrpkit_plugins.planning.model.settings import RoadmapSettings
from nrpkit_plugins.running.logged import LoggedTask, Reporter, protect_input, report_names
from nrpkit_plugins.running.tracking.roadmaps import log_roadmap
from nrpkit_plugins.showing.roadmap_files import csv_of, page_of
from nrpkit_plugins.showing.terminal.roadmap import describe_roadmap
from nrpkit_plugins.showing.updates import CHANGES, update_files, update_of

# Other keys count in a job's digest only if they are changed, so that a new key leaves earlier digests as they are.
_ALWAYS_COUNTED = ("planner", "capacity", "releases", "weights", "names", "fix", "due", "hold", "carry_over", "strict")


class RoadmapTask(LoggedTask[Run]):
    summary = "roadmap.json"
    writes = ("roadmap.csv", "roadmap.json", "roadmap.html", CHANGES)

    def answer(self, job: Job) -> Roadmap:
        """Read and plan, and neither write nor log anything."""
        return service.solve(job, self.read(job)).roadmap

    def read(self, job: Job) -> Instance:
        if job.config.get("roadmap", {}).get("capacity") == "past":
            return job.load({"keep_rows": True, "under_way": True, "follow_rank": False})
        return job.load({"keep_rows": True})

    def keys(self, job: Job) -> Mapping[str, Any]:
        defaults = asdict(RoadmapSettings())
        own = job.config.get("roadmap", {})
        counted = {key: value for key, value in own.items() if key in _ALWAYS_COUNTED or value != defaults.get(key)}
        return {**job.config, "roadmap": counted}

    def identity(self, job: Job, instance: Instance) -> tuple[object, ...]:
        teams = {team: efforts.tolist() for team, efforts in instance.teams.items()}
        groups = {kind: named for kind, named in instance.groups.items() if any(named.values())}
        return instance.hash, teams, groups, *deciding_facts(instance)

    def compute(self, job: Job, instance: Instance, progress: Callable[[float, str], None]) -> Run:
        run = service.solve(job, instance, progress)
        # Only the exporter knows what its files are called.
        protect_input(job, update_of(run).files)
        return run

    def save(self, instance: Instance, answer: Run, folder: Path) -> list[Path]:
        texts = {"roadmap.csv": csv_of(answer)}
        # A search that was cut short is nothing to hand to a tracker.
        if answer.status != "interrupted":
            texts |= update_files(answer)
        return [*(write_text(folder / name, text) for name, text in texts.items()), answer.roadmap.save(folder)]

    def load(self, folder: Path) -> Roadmap:
        return Roadmap.read(folder)

    def reporters(self, job: Job) -> list[Reporter[Run]]:
        names = report_names(job, ["page"])
        for name in set(names) - {"page"}:
            raise unknown("report of a roadmap named", name, ["page"])
        return [_Page()] if names else []

    def log(self, tracker: Tracker, answer: Run, files: Sequence[Path], tags: Mapping[str, str]) -> Sequence[str]:
        return log_roadmap(tracker, answer.roadmap, files, tags)

    def describe(self, instance: Instance, answer: Run) -> None:
        describe_roadmap(answer)

    def headline(self, instance: Instance, answer: Run) -> tuple[str, str]:
        roadmap = answer.roadmap
        return f"roadmap {roadmap.planner} {instance.name}", f"objective {decimal(roadmap.objective)}"


class _Page:
    def report(self, instance: Instance, run: Run, folder: Path) -> Path:
        return write_text(folder / "roadmap.html", page_of(run))
