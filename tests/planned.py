"""The planning service, called as the command and the page call it."""

from pathlib import Path

from nrpkit._components.presets import default_config, presets
from nrpkit.plugin import Job
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.reader.options import Options


def job_of(task="replan", path=None, instance=(), **keys):
    """`keys` are `roadmap.*` keys, or any of include, exclude and confidence."""
    own = {key: keys.pop(key) for key in ("include", "exclude", "confidence") if key in keys}
    source = {**presets("instance")["file"], "path": path, **dict(instance)}
    config = default_config("exact", {"task": task, "roadmap": {"further": [], **keys}, "instance": source, **own})
    return Job(config.values, Path())


def replanned(path, **keys):
    job = job_of(path=path, **keys)
    return service.solve(job, job.create("task", "replan").read(job))


def draft_of(path, **options):
    """Read a file as the page does."""
    return service.read(Options(path, **options), for_editing=True)
