"""The work on one backlog. Each change names the revision that it builds on, and ends the solve of that one."""

import threading
from collections.abc import Callable
from typing import Any

from nrpkit import NrpkitError
from nrpkit_plugins.serve.answers import Outdated, Revision
from nrpkit_plugins.serve.backlog import Backlog
from nrpkit_plugins.serve.workspace import Work, Workspace


class Desk:
    """`notice` is something that the user should know of how the work was opened."""

    def __init__(self, workspace: Workspace, backlog: Backlog, work: Work, notice: str = "") -> None:
        self.key, self.backlog, self._workspace, self._notice = work.key, backlog, workspace, notice
        # The lock guards these two, and is never held while solving.
        self._work, self._revision = work, Revision(0, backlog, work.state)
        self._lock = threading.Lock()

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
            if refusal := work.state.refusal():
                raise NrpkitError(refusal)
            if work != self._work:
                self._workspace.save(work)
            self._work = work
            if work.state != self._revision.state:
                self._revise()

    def interrupt(self) -> None:
        """End a solve that nobody may be waiting for. A tab that is asks again."""
        with self._lock:
            if self._revision.busy:
                self._revise()

    def about(self) -> dict[str, Any]:
        """Return what the page knows of the work without any solving."""
        with self._lock:
            work, revision = self._work, self._revision
        return {
            "backlog": self.key,
            "revision": revision.number,
            "files": [path.name for path in self.backlog.paths],
            "state": work.state.model_dump(),
            "undo": bool(work.earlier),
            "redo": bool(work.undone),
            "scenarios": [one.model_dump() for one in work.scenarios],
            "namesake": work.namesake is not None,
            "overtaken": work.overtaken,
            "notice": self._notice,
        }

    def answer(self, number: int | None = None, *, longer: bool = False) -> dict[str, Any]:
        revision = self.revision(number)
        shown, about = revision.answer(longer=longer), self.about()
        self.revision(revision.number)
        return {**shown, **about}

    def _revise(self) -> None:
        self._revision.end()
        self._revision = Revision(self._revision.number + 1, self.backlog, self._work.state)
