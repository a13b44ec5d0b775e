from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from nrpkit import Instance, Result, load_result, save_result
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import decimal
from nrpkit_plugins.running.logged import LoggedTask, Reporter, report_names
from nrpkit_plugins.showing.terminal.summary import describe_result

# The plot comes last, since its library loads meanwhile.
_REPORTS = ("plan", "page", "plot")


class Solve(LoggedTask[Result]):
    """Solves an instance, writes the result files, then logs the run."""

    summary = "result.json"
    writes = ("front.csv", "releases.npz", "result.json", "front.png", "plan.csv", "report.html", "why.csv", "odds.csv")

    def compute(self, job: Job, instance: Instance, progress: Callable[[float, str], None]) -> Result:
        return job.solve(instance, progress)

    def save(self, instance: Instance, answer: Result, folder: Path) -> list[Path]:
        return save_result(answer, folder)

    def load(self, folder: Path) -> Result:
        return load_result(folder)

    def reporters(self, job: Job) -> list[Reporter[Result]]:
        return [job.create("reporter", name) for name in report_names(job, _REPORTS)]

    def log(self, tracker: Tracker, answer: Result, files: Sequence[Path], tags: Mapping[str, str]) -> Sequence[str]:
        return tracker.log(answer, files, tags)

    def describe(self, instance: Instance, answer: Result) -> None:
        describe_result(instance, answer)

    def headline(self, instance: Instance, answer: Result) -> tuple[str, str]:
        subject = f"{answer.solver} {instance.name} limit={decimal(answer.effort_limit)}"
        return subject, f"{len(answer.front):,} releases"
