"""A run from start to end: skip it if it is done, compute, write the files, then tell the tracker."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job, Tracker
from nrpkit.toolkit import command, located, progress_bar, say, uninterrupted, warn
from nrpkit_plugins.machine.compiled.readiness import awaited
from nrpkit_plugins.machine.processes.early import Early
from nrpkit_plugins.running.tracking.run_tags import digest, load_tags, save_tags
from nrpkit_plugins.showing.terminal.summary import describe_instance

SUMMARIES = ("result.json", "roadmap.json")
# These keys do not change a job's answer, so its digest leaves them out.
_NOT_IN_DIGEST = ("resume", "tracking", "reports", "objective")
# These count only when set, so that the digests of jobs that were stored without them still match.
_IN_DIGEST_IF_SET = ("evaluations", "confidence")
# A run's name gives these in its own words, so it does not repeat them from the job's label.
_IN_EVERY_NAME = ("solver=", "instance=", "budget=", "seed=")


class Outcome(Protocol):
    @property
    def status(self) -> str: ...
    @property
    def metrics(self) -> Mapping[str, float]: ...
    @property
    def warnings(self) -> Sequence[str]: ...


Answer = TypeVar("Answer", bound=Outcome)
Reported_contra = TypeVar("Reported_contra", contravariant=True)


class Reporter(Protocol[Reported_contra]):
    def report(self, instance: Instance, answer: Reported_contra, folder: Path, /) -> Path: ...


class LoggedTask(ABC, Generic[Answer]):
    """A task that computes one answer, writes it into the job's folder and logs it.

    Attributes:
        summary: The file that is written last, and so marks a finished run.
        writes: The names of the files that the task may write, as far as they are known beforehand.
    """

    logs_runs = True
    summary: ClassVar[str]
    writes: ClassVar[Sequence[str]]

    @abstractmethod
    def compute(self, job: Job, instance: Instance, progress: Callable[[float, str], None]) -> Answer: ...
    @abstractmethod
    def save(self, instance: Instance, answer: Answer, folder: Path) -> list[Path]: ...
    @abstractmethod
    def load(self, folder: Path) -> Outcome: ...
    @abstractmethod
    def reporters(self, job: Job) -> Sequence[Reporter[Answer]]: ...
    @abstractmethod
    def log(
        self, tracker: Tracker, answer: Answer, files: Sequence[Path], tags: Mapping[str, str]
    ) -> Sequence[str]: ...
    @abstractmethod
    def describe(self, instance: Instance, answer: Answer) -> None: ...
    @abstractmethod
    def headline(self, instance: Instance, answer: Answer) -> tuple[str, str]:
        """Return the start of the run's name, and its outcome in a few words."""

    def read(self, job: Job) -> Instance:
        return job.load()

    def keys(self, job: Job) -> Mapping[str, Any]:
        """Return the config by which `resume` knows a job."""
        return job.config

    def identity(self, job: Job, instance: Instance) -> tuple[object, ...]:
        """Return what decides the answer, besides the config and the plugins."""
        return (instance.hash,)

    def run(self, job: Job) -> Mapping[str, float]:
        with ExitStack() as cleanup:
            return self._run(job, cleanup, given=None, attachments=())

    def keep(self, job: Job, answer: Answer, attachments: Sequence[Path]) -> None:
        """Write, report and log an answer that is there already, with further files of the job's folder."""
        with ExitStack() as cleanup:
            self._run(job, cleanup, given=answer, attachments=attachments)

    def _run(
        self, job: Job, cleanup: ExitStack, given: Answer | None, attachments: Sequence[Path]
    ) -> Mapping[str, float]:
        tracker = _tracker(job)
        tags = {"sweep": job.sweep} if job.sweep else {}
        try:
            _import_early(job, [tracker], cleanup)
            reporters = self.reporters(job)
            # There is one core to spare, and the tracker has the first claim to it.
            if not tracker:
                _import_early(job, reporters, cleanup)

            instance = self.read(job)
            if not job.sweep:
                cleanup.enter_context(awaited(_size_for_compiling(job, instance)))
            protect_input(job, self.writes)

            tags["job"] = self._digest(job, instance)
            # A tuner needs the metrics again, so none of its jobs is skipped.
            may_skip = job.config["resume"] and not job.config.get("objective")
            if may_skip and self._done(job.folder, tracker, tags["job"]):
                say(f"{job.label}: done before", "Skipped")
                return {}

            answer = self._compute(job, instance) if given is None else given
            tags["name"] = self._run_name(job, instance, answer)
            files = self._write(job, instance, answer, tags, tracker, attachments)
        except Exception as error:
            # In a single run the user sees the error at once, and is not kept waiting for the tracker.
            if job.sweep and tracker:
                with suppress(NrpkitError):
                    tracker.log_failure(job.config, str(error), {**tags, "name": f"failed {job.label}"})
            raise

        try:
            if answer.status != "interrupted":
                for reporter in reporters:
                    files.append(reporter.report(instance, answer, job.folder))
        finally:
            # The answer is on disk, so it is logged even if a report has failed.
            self._finish(job, tracker, answer, tags, files)

        if answer.status == "interrupted":
            raise KeyboardInterrupt
        return answer.metrics

    def _digest(self, job: Job, instance: Instance) -> str:
        """Return a digest of all that decides the answer, by which `resume` knows the job."""
        keys = sorted(
            (key, value)
            for key, value in self.keys(job).items()
            if key not in _NOT_IN_DIGEST and (value is not None or key not in _IN_DIGEST_IF_SET)
        )
        plugins = {name: origin for name, origin in job.plugins().items() if not name.startswith("reporter.")}
        return digest((keys, *self.identity(job, instance), *plugins.items()))

    def _done(self, folder: Path, tracker: Tracker | None, key: str) -> bool:
        """Ask the tracker whether a job has finished before; failing that, look in its folder."""
        if tracker:
            with suppress(NrpkitError):
                return tracker.has({"job": key})
        with suppress(NrpkitError):
            return self.load(folder).status != "interrupted" and load_tags(folder / self.summary).tags.get("job") == key
        return False

    def _compute(self, job: Job, instance: Instance) -> Answer:
        # In a sweep only the first job describes the instance. The others give just its warnings.
        if not job.sweep or job.folder.name == "0":
            describe_instance(instance, warnings=bool(job.sweep))
        else:
            for warning in instance.warnings:
                warnings.warn(warning, stacklevel=1)
        with progress_bar(shown=not job.sweep) as progress:
            return self.compute(job, instance, progress)

    def _run_name(self, job: Job, instance: Instance, answer: Answer) -> str:
        subject, _ = self.headline(instance, answer)
        varied = [part for part in job.label.split() if not part.startswith(_IN_EVERY_NAME)]
        return " ".join([subject, *varied, f"seed={job.config['seed']}"])

    def _write(
        self,
        job: Job,
        instance: Instance,
        answer: Answer,
        tags: dict[str, str],
        tracker: Tracker | None,
        attachments: Sequence[Path],
    ) -> list[Path]:
        """Write the answer in place of the folder's earlier run, and show it."""
        summaries = (job.folder / name for name in SUMMARIES)
        earlier = {file for summary in summaries if summary.is_file() for file in load_tags(summary).files}
        with uninterrupted():
            try:
                files = [*self.save(instance, answer, job.folder), *attachments]
                for stale in earlier - set(files):
                    if stale.resolve() not in _inputs(job):
                        stale.unlink(missing_ok=True)
                save_tags(job.folder, tags, getattr(tracker, "experiment", None), files)
            finally:
                # Shown even if the disk is full, so that the answer is not lost with the files.
                self._show(job, instance, answer, tags["name"])
        return files

    def _show(self, job: Job, instance: Instance, answer: Answer, run_name: str) -> None:
        if not job.sweep:
            self.describe(instance, answer)
            return
        _, outcome = self.headline(instance, answer)
        say(f"{run_name}: {outcome}, {answer.status}", f"Job {job.folder.name}")
        # An answer's warnings begin with the instance's, which have been shown.
        for warning in answer.warnings[len(instance.warnings) :]:
            warn(warning)

    def _finish(
        self, job: Job, tracker: Tracker | None, answer: Answer, tags: dict[str, str], files: Sequence[Path]
    ) -> None:
        """Note the reports among the run's files, list them all, and log the run."""
        with suppress(NrpkitError):
            save_tags(job.folder, tags, getattr(tracker, "experiment", None), files)
        if not job.sweep:
            say(f"{job.folder}\n{', '.join(file.name for file in files)}", "Files")
        if tracker:
            self._log(job, tracker, answer, files)

    def _log(self, job: Job, tracker: Tracker, answer: Answer, files: Sequence[Path]) -> None:
        upload = command("nrpkit", "task=upload", f"upload.folder={job.folder}")
        later = f"The results are on disk. To log them later: {upload}"
        try:
            directions = self.log(tracker, answer, files, load_tags(job.folder / self.summary).tags)
        except NrpkitError as error:
            warn(f"{error}\n{later}")
        except KeyboardInterrupt:
            if not job.sweep:
                say(later)
            raise
        else:
            if directions and not job.sweep:
                say("\n".join(directions), "Tracking")


def report_names(job: Job, usual: Sequence[str]) -> Sequence[str]:
    """Return the reports that the config asks for. By default a single run has the usual ones, and a sweep none."""
    names = job.config["reports"]
    if names is None:
        return () if job.sweep else usual
    return [names] if isinstance(names, str) else names


def _tracker(job: Job) -> Tracker | None:
    name = job.config["tracking"]["name"]
    return None if name == "none" else job.create("tracker", name)


def _import_early(job: Job, components: Sequence[object], cleanup: ExitStack) -> None:
    """In a single run, let components load their libraries in a helper process while the solver works."""
    if job.sweep:
        return
    for component in components:
        if isinstance(component, Early):
            cleanup.enter_context(component.started())


def _size_for_compiling(job: Job, instance: Instance) -> float:
    """Return the size that decides whether the kernels are compiled, or run as plain Python."""
    if job.config["time_limit"] is not None:
        # Plain Python would get much less done within the limit.
        return math.inf
    return len(instance) + len(instance.bundles) + 2 * len(instance.interactions)


def protect_input(job: Job, names: Collection[str]) -> None:
    """Refuse to go on if a file of one of these names in the job's folder is what the job reads."""
    for path in _inputs(job):
        if path.name in names and path.parent == job.folder.resolve():
            raise NrpkitError(f"The run would write its own {path.name} over {path}. Choose another hydra.run.dir.")


def _inputs(job: Job) -> list[Path]:
    given = job.config["instance"].get("path")
    paths = given if isinstance(given, list) else [given]
    return [located(str(path)).resolve() for path in paths]
