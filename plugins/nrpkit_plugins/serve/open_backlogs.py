"""Every backlog that is open, and how a file that is opened finds the earlier work on it."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from nrpkit import NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import bundled, located, read_bytes, warn
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.settings import Reading, Settings
from nrpkit_plugins.serve.command_keys import with_command_keys
from nrpkit_plugins.serve.next_export import handed_on, overtaken, same_backlog
from nrpkit_plugins.serve.open_backlog import OpenBacklog
from nrpkit_plugins.serve.since import comes_after
from nrpkit_plugins.serve.uploads import Uploads
from nrpkit_plugins.serve.workspace import Damaged, Work, Workspace, key_of

# Each earlier file is read again to be compared.
_MOST_COMPARED = 5


class OpenBacklogs:
    def __init__(self, job: Job, workspace: Workspace) -> None:
        self.workspace = workspace
        self._job = job
        # The command's roadmap.* keys are about the file that it names, and no other.
        self._job_of_others = replace(job, config={**job.config, "roadmap": {}})
        # The lock guards the backlogs. The one that was opened last comes last.
        self._lock = threading.Lock()
        self._backlogs: dict[str, OpenBacklog] = {}

    def get(self, key: str | None) -> OpenBacklog:
        """Return a backlog by its key, or else the one that was opened last."""
        with self._lock:
            backlog = self._backlogs.get(key or next(reversed(self._backlogs), ""))
        if backlog is None:
            raise NrpkitError("That backlog is not open. Drop its file on the page.")
        return backlog

    @property
    def empty(self) -> bool:
        return not self._backlogs

    def open(self, files: Sequence[str], job: Job | None = None) -> OpenBacklog:
        with self._lock:
            backlog = self._backlogs.pop(key_of(files), None) or self._opened(list(files), job or self._job_of_others)
            self._backlogs[backlog.key] = backlog
        return backlog

    def open_example(self, name: str) -> OpenBacklog:
        path = bundled(name)
        return self.open([self.workspace.keep(path.name, path.read_bytes())])

    def open_what_the_command_names(self) -> None:
        """Without a file, open the backlog that was last worked on."""
        config = self._job.config
        given = config["instance"].get("path")
        if given is not None:
            paths = [located(str(path)) for path in (given if isinstance(given, list) else [given])]
        elif config["instance"].get("bundled") in ("example", "teams"):
            paths = [bundled(config["instance"]["bundled"])]
        else:
            if config.get("roadmap") or config.get("confidence") is not None:
                warn("confidence and the roadmap.* keys are not used without a file, as in: nrpkit serve FILE")
            if latest := self.workspace.latest():
                self.open(latest.files)
            return

        backlog = self.open([self.workspace.keep(path.name, read_bytes(path)) for path in paths], self._job)
        backlog.change(None, lambda work: work.changed(with_command_keys(backlog.uploads, work.state)))

    def settle_same_name(self, backlog: OpenBacklog, revision: int | None, *, take_over: bool) -> None:
        """Take over the work on the earlier file of the same name, or decline it for good."""

        def settled(work: Work) -> Work:
            if take_over and work.same_name and (earlier := self.workspace.read(work.same_name)):
                work = self._taking_over(work, earlier, backlog.uploads)
            return work.but(same_name=None)

        backlog.change(revision, settled)

    def close(self) -> None:
        for backlog in list(self._backlogs.values()):
            backlog.revision().end()

    def _opened(self, files: list[str], job: Job) -> OpenBacklog:
        uploads = Uploads(job, self.workspace.paths(files))
        notice = ""
        try:
            work = self.workspace.read(key_of(files))
        except Damaged:
            kept = self.workspace.rename_damaged(key_of(files))
            notice = f"The earlier work on this file is damaged. It is kept as {kept}."
            work = None
        if work is None:
            work = Work(files=files) if notice else self._first_work(files, uploads)
            self.workspace.save(work)

        with suppress(NrpkitError):
            if work.previous and (earlier := self.workspace.read(work.previous)):
                uploads = Uploads(job, uploads.paths, previous=(self._uploads_of(earlier), earlier.state))
        return OpenBacklog(self.workspace, uploads, work, notice)

    def _first_work(self, files: list[str], uploads: Uploads) -> Work:
        """A new export takes over the work on the last one. If only the name is the same, the user is asked."""
        under_way = uploads.is_under_way(Reading())
        fresh = Work(files=files, state=Settings(mode="replan" if under_way else "release"))
        same_names = list(islice(self.workspace.with_same_names(files), _MOST_COMPARED))
        # A tracker gives each export another name.
        recent = list(islice(self.workspace.newest_first(), _MOST_COMPARED)) if under_way else []
        for earlier in {work.key: work for work in (*recent, *same_names)}.values():
            before, after = self._both_read(earlier, uploads)
            if before and after and same_backlog(before, after):
                previous = earlier.key if comes_after(before, after) else None
                return self._taking_over(fresh.but(same_name=earlier.same_name, previous=previous), earlier, uploads)
        return fresh.but(same_name=next((work.key for work in same_names if work.begun), None))

    def _taking_over(self, work: Work, earlier: Work, uploads: Uploads) -> Work:
        before, after = self._both_read(earlier, uploads)
        settings = handed_on(earlier.state, before, after)
        if uploads.is_under_way(settings.reading):
            settings = replace(settings, mode="replan")
        return work.taking_over(earlier, settings).but(overtaken=overtaken(earlier, before, after))

    def _both_read(self, earlier: Work, uploads: Uploads) -> tuple[Backlog | None, Backlog | None]:
        """Read the earlier files and the new ones, both as the user had the earlier ones read."""
        return self._uploads_of(earlier).backlog(earlier.state), uploads.backlog(earlier.state)

    def _uploads_of(self, work: Work) -> Uploads:
        return Uploads(self._job_of_others, self.workspace.paths(work.files))
