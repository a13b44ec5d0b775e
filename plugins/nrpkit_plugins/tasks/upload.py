from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from nrpkit import NrpkitError, Result, Roadmap, load_result
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import say, warn
from nrpkit_plugins.running.logged import SUMMARIES
from nrpkit_plugins.running.tracking.roadmaps import log_roadmap
from nrpkit_plugins.running.tracking.run_tags import Saved, load_tags


@dataclass
class Upload:
    """Logs the result in a folder, or every result below it, that the tracker does not have yet."""

    folder: Path

    def run(self, job: Job) -> None:
        if job.config["tracking"]["name"] == "none":
            raise NrpkitError("task=upload needs a tracker. Leave out tracking=none.")
        summaries = sorted(path for name in SUMMARIES for path in self.folder.rglob(name))
        if not summaries:
            raise NrpkitError(f"There is no result.json or roadmap.json in or below {self.folder}.")

        logged = 0
        unreadable = 0
        directions: list[str] = []
        for summary in summaries:
            try:
                read = load_result if summary.name == "result.json" else Roadmap.read
                answer = read(summary.parent)
                saved = load_tags(summary)
            except NrpkitError as error:
                warn(str(error))
                unreadable += 1
                continue
            tracker = _tracker(job, saved.experiment)
            if not tracker.has({"result": saved.tags["result"]}):
                directions += _log(tracker, answer, saved)
                logged += 1

        say(f"{logged:,} logged, {len(summaries) - logged - unreadable:,} there already", "Upload")
        if directions:
            say("\n".join(dict.fromkeys(directions)), "Tracking")
        if unreadable:
            raise NrpkitError(f"{unreadable:,} of {len(summaries):,} results could not be read.")


def _log(tracker: Tracker, answer: Result | Roadmap, saved: Saved) -> Sequence[str]:
    # Only the run's own files are logged. The user may keep others in the folder.
    if isinstance(answer, Roadmap):
        return log_roadmap(tracker, answer, saved.files, saved.tags)
    return tracker.log(answer, saved.files, saved.tags)


def _tracker(job: Job, experiment: str | None) -> Tracker:
    """Build the tracker for a run's own experiment, unless the user names another."""
    tracking = job.config["tracking"]
    tracker: Tracker = job.create("tracker", tracking["name"])
    if experiment is None or "experiment" in tracking or not hasattr(tracker, "experiment"):
        return tracker
    config = {**job.config, "tracking": {**tracking, "experiment": experiment}}
    return replace(job, config=config).create("tracker", tracking["name"])
