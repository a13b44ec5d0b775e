from dataclasses import dataclass, replace
from pathlib import Path

from nrpkit import NrpkitError, Roadmap, load_result
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import say, warn
from nrpkit_plugins.running.logged import SUMMARIES
from nrpkit_plugins.running.tracking.roadmaps import log_roadmap
from nrpkit_plugins.running.tracking.run_tags import load_tags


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
        logged = unreadable = 0
        directions: dict[str, None] = {}
        for summary in summaries:
            try:
                read = load_result if summary.name == "result.json" else Roadmap.read
                answer, saved = read(summary.parent), load_tags(summary)
            except NrpkitError as error:
                warn(str(error))
                unreadable += 1
                continue
            tracker = _tracker(job, saved.experiment)
            if not tracker.has({"result": saved.tags["result"]}):
                # The user may keep other files in the folder, and those are not for the tracker.
                if isinstance(answer, Roadmap):
                    directions |= dict.fromkeys(log_roadmap(tracker, answer, saved.files, saved.tags))
                else:
                    directions |= dict.fromkeys(tracker.log(answer, saved.files, saved.tags))
                logged += 1
        say(f"{logged:,} logged, {len(summaries) - logged - unreadable:,} there already", "Upload")
        if directions:
            say("\n".join(directions), "Tracking")
        if unreadable:
            raise NrpkitError(f"{unreadable:,} of {len(summaries):,} results could not be read.")


def _tracker(job: Job, experiment: str | None) -> Tracker:
    """Build the tracker for a run's own experiment, unless the user names another."""
    tracking = job.config["tracking"]
    tracker: Tracker = job.create("tracker", tracking["name"])
    if experiment is None or "experiment" in tracking or not hasattr(tracker, "experiment"):
        return tracker
    config = {**job.config, "tracking": {**tracking, "experiment": experiment}}
    return replace(job, config=config).create("tracker", tracking["name"])
