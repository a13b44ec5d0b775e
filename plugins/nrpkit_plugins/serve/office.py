"""Every backlog that is open, each on a desk of its own."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from nrpkit import NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import bundled, located, read_bytes
from nrpkit_plugins.planning.reader.draft import Draft
from nrpkit_plugins.serve.backlog import Backlog
from nrpkit_plugins.serve.desk import Desk
from nrpkit_plugins.serve.heritage import handed_on, overtaken, same_backlog
from nrpkit_plugins.serve.keys import with_command_keys
from nrpkit_plugins.serve.since import comes_after
from nrpkit_plugins.serve.state import Reading, State
from nrpkit_plugins.serve.workspace import Damaged, Work, Workspace, key_of

# Each earlier file is read again to be compared.
_MOST_COMPARED = 5


class Office:
    def __init__(self, job: Job, workspace: Workspace) -> None:
        self._job, self.workspace = job, workspace
        # The lock guards the desks. The one that was opened last comes last.
        self._desks: dict[str, Desk] = {}
        self._lock = threading.Lock()

    def desk(self, key: str | None) -> Desk:
        """Return the desk of a backlog, or else the one that was opened last."""
        with self._lock:
            if (desk := self._desks.get(key or next(reversed(self._desks), ""))) is None:
                raise NrpkitError("That backlog is not open. Drop its file on the page.")
            return desk

    @property
    def empty(self) -> bool:
        return not self._desks

    def open(self, files: Sequence[str]) -> Desk:
        with self._lock:
            desk = self._desks.pop(key_of(files), None) or self._new_desk(list(files))
            self._desks[desk.key] = desk
        return desk

    def open_example(self, name: str) -> Desk:
        path = bundled(name)
        return self.open([self.workspace.keep(path.name, path.read_bytes())])

    def open_what_the_command_names(self) -> None:
        keys = self._job.config["instance"]
        if (given := keys.get("path")) is not None:
            paths = [located(str(one)) for one in (given if isinstance(given, list) else [given])]
            desk = self.open([self.workspace.keep(path.name, read_bytes(path)) for path in paths])
        elif keys.get("bundled") in ("example", "teams"):
            desk = self.open_example(keys["bundled"])
        else:
            if latest := self.workspace.latest():
                self.open(latest.files)
            return
        desk.change(None, lambda work: work.changed(with_command_keys(self._job, desk.backlog.paths, work.state)))

    def settle_namesake(self, desk: Desk, revision: int | None, *, take_over: bool) -> None:
        """Take over the work on the earlier file of the same name, or decline it for good."""

        def settled(work: Work) -> Work:
            if take_over and work.namesake and (earlier := self.workspace.read(work.namesake)):
                work = self._heir(work, earlier, desk.backlog)
            return work.but(namesake=None)

        desk.change(revision, settled)

    def close(self) -> None:
        for desk in list(self._desks.values()):
            desk.revision().end()

    def _new_desk(self, files: list[str]) -> Desk:
        backlog, notice = self._backlog(files), ""
        try:
            work = self.workspace.read(key_of(files))
        except Damaged:
            kept = self.workspace.put_aside(key_of(files))
            work, notice = None, f"The earlier work on this file is damaged. It is kept as {kept}."
        if work is None:
            self.workspace.save(work := Work(files=files) if notice else self._first_work(files, backlog))
        with suppress(NrpkitError):
            if work.previous and (earlier := self.workspace.read(work.previous)):
                backlog = Backlog(self._job, backlog.paths, (self._backlog(earlier.files), earlier.state))
        return Desk(self.workspace, backlog, work, notice)

    def _first_work(self, files: list[str], backlog: Backlog) -> Work:
        """A new export takes over the work on the last one. If only the name is the same, the user is asked."""
        under_way = backlog.is_under_way(Reading())
        fresh = Work(files=files, state=State(mode="replan" if under_way else "release"))
        namesakes = list(islice(self.workspace.namesakes(files), _MOST_COMPARED))
        # A tracker gives each export another name.
        recent = list(islice(self.workspace.newest_first(), _MOST_COMPARED)) if under_way else []
        for earlier in {one.key: one for one in (*recent, *namesakes)}.values():
            if same_backlog(*(drafts := self._drafts(earlier, backlog))):
                previous = earlier.key if comes_after(*drafts) else None
                return self._heir(fresh.but(namesake=earlier.namesake, previous=previous), earlier, backlog)
        return fresh.but(namesake=next((one.key for one in namesakes if one.begun), None))

    def _heir(self, work: Work, earlier: Work, backlog: Backlog) -> Work:
        drafts = self._drafts(earlier, backlog)
        state = handed_on(earlier.state, *drafts)
        if backlog.is_under_way(state.reading):
            state = state.model_copy(update={"mode": "replan"})
        return work.taking_over(earlier, state).but(overtaken=overtaken(earlier, *drafts))

    def _drafts(self, earlier: Work, backlog: Backlog) -> tuple[Draft | None, Draft | None]:
        """Read the earlier files and the new ones, both as the user had the earlier ones read."""
        return self._backlog(earlier.files).source(earlier.state).draft, backlog.source(earlier.state).draft

    def _backlog(self, files: Sequence[str]) -> Backlog:
        return Backlog(self._job, self.workspace.paths(files))
