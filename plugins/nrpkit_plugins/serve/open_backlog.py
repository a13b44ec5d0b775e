"""The work on one open backlog. Each change names the revision that it builds on, and ends the solve of that one."""

import threading
from collections.abc import Callable
from typing import Any

from nrpkit import NrpkitError
from nrpkit_plugins.serve.requests import as_sent, refusal
from nrpkit_plugins.serve.revision import Outdated, Revision
from nrpkit_plugins.serve.uploads import Uploads
from nrpkit_plugins.serve.workspace import Work, Workspace


class OpenBacklog:
    """`notice` is something that the user should know of how the work was opened."""

    def __init__(self, workspace: Workspace, uploads: Uploads, work: Work, notice: str = "") -> None:
        self.key = work.key
        self.uploads = uploads
        self._workspace = workspace
        self._notice = notice
        # The lock guards the work and the revision, and is never held while solving.
        self._lock = threading.Lock()
        self._work = work
        self._revision = Revision(0, uploads, work.state)

    def revision(self, number: int | None = None) -> Revision:
        """Return the latest revision, which must be the one that is named."""
        revision = self._revision
        if number not in (None, revision.number):
            raise Outdated
        return revision

    def change(self, number: int | None, how: Callable[[Work], Work]) -> None:
        """Check the changed work and write it to disk. If either fails, all stays as it was."""
        with self._lock:
            self.revision(number)
            work = how(self._work)
            if cause := refusal(work.state):
                raise NrpkitError(cause)
            if work != self._work:
                self._workspace.save(work)
            self._work = work
            if work.state != self._revision.settings:
                self._revise()

    def interrupt(self) -> None:
        """End a solve that nobody may be waiting for. A tab that is waiting asks again."""
        with self._lock:
            if self._revision.busy:
                self._revise()

    def about(self) -> dict[str, Any]:
        """Return what the page knows of the work without any solving."""
        with self._lock:
            work = self._work
            revision = self._revision
        return {
            "backlog": self.key,
            "revision": revision.number,
            "files": [path.name for path in self.uploads.paths],
            "state": as_sent(work.state),
            "undo": bool(work.earlier),
            "redo": bool(work.undone),
            "scenarios": [scenario.model_dump(mode="json") for scenario in work.scenarios],
            "namesake": work.same_name is not None,
            "overtaken": work.overtaken,
            "notice": self._notice,
        }

    def answer(self, number: int | None = None, *, longer: bool = False) -> dict[str, Any]:
        revision = self.revision(number)
        reply = revision.answer(longer=longer)
        about = self.about()
        # Both must be of one revision.
        self.revision(revision.number)
        return {**reply, **about}

    def _revise(self) -> None:
        self._revision.end()
        self._revision = Revision(self._revision.number + 1, self.uploads, self._work.state)
