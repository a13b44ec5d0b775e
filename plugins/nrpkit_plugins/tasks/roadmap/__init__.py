"""task=roadmap: several releases and several teams."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from nrpkit import Instance
from nrpkit import Roadmap as Answer
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import decimal, inert, unknown
from nrpkit_plugins.running.logged import LoggedTask, Reporter, report_names
from nrpkit_plugins.running.tracking.roadmaps import log_roadmap
from nrpkit_plugins.showing.tables import write_for_spreadsheets
from nrpkit_plugins.showing.terminal.roadmap import describe_roadmap
from nrpkit_plugins.showing.views.roadmap import roadmap_data
from nrpkit_plugins.showing.web.pages import write_page


class Roadmap(LoggedTask[Answer]):
    """Puts the requirements into several releases within each team's capacity, as the roadmap.* keys say."""

    summary = "roadmap.json"
    writes = ("roadmap.csv", "roadmap.json", "roadmap.html")

    def identity(self, job: Job, instance: Instance) -> tuple[object, ...]:
        return instance.hash, {team: efforts.tolist() for team, efforts in instance.teams.items()}, instance.groups

    def compute(self, job: Job, instance: Instance, progress: Callable[[float, str], None]) -> Answer:
        return job.roadmap(instance, progress)

    def save(self, instance: Instance, answer: Answer, folder: Path) -> list[Path]:
        return [_write_table(instance, answer, folder), answer.save(folder)]

    def load(self, folder: Path) -> Answer:
        return Answer.read(folder)

    def reporters(self, job: Job) -> list[Reporter[Answer]]:
        names = report_names(job, ["page"])
        for name in set(names) - {"page"}:
            raise unknown("report of a roadmap named", name, ["page"])
        return [_Page()] if names else []

    def log(self, tracker: Tracker, answer: Answer, files: Sequence[Path], tags: Mapping[str, str]) -> Sequence[str]:
        return log_roadmap(tracker, answer, files, tags)

    def describe(self, instance: Instance, answer: Answer) -> None:
        describe_roadmap(instance, answer)

    def headline(self, instance: Instance, answer: Answer) -> tuple[str, str]:
        return f"roadmap {answer.planner} {instance.name}", f"objective {decimal(answer.objective)}"


def _write_table(instance: Instance, roadmap: Answer, folder: Path) -> Path:
    """Write a row per requirement, release by release. What is left out comes last, with no version."""
    names, rows = ["", *map(inert, roadmap.names)], []
    before = roadmap.current["release_of"] if roadmap.current else {}
    for id_, name, *amounts in zip(instance.ids, instance.names, instance.efforts, instance.satisfactions, strict=True):
        release, earlier = roadmap.release_of.get(id_, 0), before.get(id_, 0)
        rows.append([inert(id_), inert(name), release or "", names[release], *map(decimal, amounts), names[earlier]])
    rows.sort(key=lambda row: row[2] or len(names))
    header = ["id", "name", "release", "version", "effort", "satisfaction", "current_version"]
    return write_for_spreadsheets(folder / "roadmap.csv", [header, *rows])


class _Page:
    def report(self, instance: Instance, roadmap: Answer, folder: Path) -> Path:
        template = Path(__file__).with_name("roadmap.html")
        return write_page(template, folder, roadmap_data(instance, roadmap), {"instance": instance})
