"""Files for the browser to download."""

from pathlib import Path

from nrpkit import NrpkitError, Roadmap
from nrpkit.toolkit import quoted, read_bytes
from nrpkit_plugins.serve.answers import Revision
from nrpkit_plugins.showing.roadmap_files import page_of, table_of
from nrpkit_plugins.showing.updates import update_of


def of_plan(revision: Revision, attempt: int, name: str) -> bytes:
    """Make one of a roadmap's files, as Save would write it."""
    roadmap, (instance, _) = revision.plan(attempt).found, revision.backlog.instance(revision.state)
    if isinstance(roadmap, Roadmap):
        if make := {"roadmap.csv": table_of, "roadmap.html": page_of}.get(name):
            return make(instance, roadmap).encode()
        if text := update_of(instance, roadmap).files.get(name):
            return text.encode()
    raise NrpkitError(f"This plan has no file {quoted(name)}.")


class Saved:
    """The files that this server has saved. A request names one by its number, and never by a path."""

    def __init__(self) -> None:
        self._paths: list[Path] = []

    def offer(self, folder: str, names: list[str]) -> list[int]:
        self._paths += (paths := [Path(folder) / name for name in names])
        return list(map(self._paths.index, paths))

    def content(self, number: int) -> bytes:
        if not 0 <= number < len(self._paths):
            raise NrpkitError("That file was saved before the page was last started. Take it from its folder.")
        return read_bytes(self._paths[number])
