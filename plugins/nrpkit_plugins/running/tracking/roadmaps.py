"""Logging a roadmap, which not every tracker can."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from nrpkit import NrpkitError, Roadmap
from nrpkit.plugin import Tracker


def log_roadmap(tracker: Tracker, roadmap: Roadmap, files: Sequence[Path], tags: Mapping[str, str]) -> Sequence[str]:
    log = getattr(tracker, "log_roadmap", None)
    if log is None:
        raise NrpkitError("This tracker logs no roadmaps: it has no method log_roadmap.")
    return log(roadmap, files, tags)
