"""A logged run that makes a roadmap."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from nrpkit import Instance
from nrpkit import Roadmap as Answer
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import decimal, inert, unknown
from nrpkit_plugins.running.logged import LoggedTask, Reporter, report_names
from nrpkit_plugins.running.tracking.roadmaps import log_roadmap
from nrpkit_plugins.showing import web
from nrpkit_plugins.showing.tables import write_for_spreadsheets
from nrpkit_plugins.showing.terminal.roadmap import describe_roadmap
from nrpkit_plugins.showing.views.roadmap import roadmap_data
from nrpkit_plugins.showing.web.pages import write_page

# At these defaults a key does not count, so that earlier jobs keep their digest.
_ONLY_IF_CHANGED = [
    *((key, None) for key in ("after", "moves", "work", "start", "length")),
    *(("further", [1, 2, 5, 10]), ("started", "free"), ("span", False)),
]


class RoadmapTask(LoggedTask[Answer]):
    summary = "roadmap.json"
    writes = ("roadmap.csv", "roadmap.json", "roadmap.html")

    def read(self, job: Job) -> Instance:
        from_past = job.config.get("roadmap", {}).get("capacity") == "past"
        return job.load({"under_way": True, "follow_rank": False} if from_past else {})

    def keys(self, job: Job) -> Mapping[str, Any]:
        own = job.config.get("roadmap", {})
        return {**job.config, "roadmap": {key: one for key, one in own.items() if (key, one) not in _ONLY_IF_CHANGED}}

    def identity(self, job: Job, instance: Instance) -> tuple[object, ...]:
        teams = {team: efforts.tolist() for team, efforts in instance.teams.items()}
        groups = {kind: named for kind, named in instance.groups.items() if any(named.values())}
        return instance.hash, teams, groups, *(fact for fact in instance.facts.items() if fact[1])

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
    names, rows, current = ["", *map(inert, roadmap.names)], [], roadmap.current or {}
    further = _further_columns(instance, roadmap)
    for id_, name, *amounts in zip(instance.ids, instance.names, instance.efforts, instance.satisfactions, strict=True):
        release, earlier = roadmap.release_of.get(id_, 0), current.get("release_of", {}).get(id_, 0)
        rows.append([inert(id_), inert(name), release or "", names[release], *map(decimal, amounts), names[earlier]])
        rows[-1] += [inert(column.get(id_) or "") for column in further.values()]
    rows.sort(key=lambda row: row[2] or len(names))
    header = ["id", "name", "release", "version", "effort", "satisfaction", "current_version", *further]
    return write_for_spreadsheets(folder / "roadmap.csv", [header, *rows])


def _further_columns(instance: Instance, roadmap: Answer) -> dict[str, dict[str, str]]:
    """Return the cells by id of each column that has any."""
    times, due = roadmap.forecast.get("items", {}), roadmap.forecast.get("due", {})
    columns = {
        "reason": {change["id"]: change["reason"] for change in (roadmap.current or {}).get("changes", ())},
        "release_ends": {id_: roadmap.dates[at - 1][1] for id_, at in roadmap.release_of.items() if roadmap.dates},
        **{key: {id_: own[key] for id_, own in times.items()} for key in ("by_50", "by_85")},
        "due": instance.facts.get("due", {}) | {id_: one["date"] for id_, one in due.items()},
        "due_chance": {id_: decimal(one["chance"]) for id_, one in due.items()},
        "remark": dict.fromkeys(instance.facts.get("guessed", ()), "not estimated"),
    }
    return {heading: cells for heading, cells in columns.items() if cells}


class _Page:
    def report(self, instance: Instance, roadmap: Answer, folder: Path) -> Path:
        template = Path(web.__file__).with_name("roadmap.html")
        return write_page(template, folder, roadmap_data(instance, roadmap), {"instance": instance})
