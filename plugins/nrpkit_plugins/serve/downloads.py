"""Files for the browser to download."""

from pathlib import Path

from nrpkit import NrpkitError
from nrpkit.toolkit import quoted, read_bytes
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.serve.revision import Revision
from nrpkit_plugins.showing.roadmap_files import csv_of, page_of
from nrpkit_plugins.showing.updates import update_files


def of_plan(revision: Revision, attempt: int, name: str) -> bytes:
    """Make one of a roadmap's files, as Save would write it."""
    answer = revision.plan(attempt).found
    if isinstance(answer, Answer):
        if make := {"roadmap.csv": csv_of, "roadmap.html": page_of}.get(name):
            return make(answer).encode()
        if text := update_files(answer).get(name):
            return text.encode()
    raise NrpkitError(f"This plan has no file {quoted(name)}.")


class Saved:
    """The files that this server has saved. A request names one by its number, and never by a path."""

    def __init__(self) -> None:
        self._paths: list[Path] = []

    def offer(self, folder: str, names: list[str]) -> list[int]:
        paths = [Path(folder) / name for name in names]
        self._paths += paths
        return list(map(self._paths.index, paths))

    def content(self, number: int) -> bytes:
        if not 0 <= number < len(self._paths):
            raise NrpkitError("That file was saved before the page was last started. Take it from its folder.")
        return read_bytes(self._paths[number])
