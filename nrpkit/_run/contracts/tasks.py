"""The contract of tasks."""

import copy
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, SupportsFloat

from nrpkit._base.errors import NrpkitError
from nrpkit._base.signals import handling, interrupt_main_thread
from nrpkit._components.config import merged
from nrpkit._components.presets import default_config, default_of, presets
from nrpkit._run.contracts.roadmaps import CAPACITY
from nrpkit._run.contracts.subject import Subject, expect
from nrpkit._run.job import Job

# The seconds after which a task gets a Ctrl-C. A server would otherwise never return.
_PATIENCE = 10.0


def check_task(subject: Subject, seed: int) -> None:
    """Run the task as a bare `nrpkit task=NAME tracking=none` would.

    Little is fair to ask of every task. It may need inputs that are not there, end the command with a status of its
    own, or run until it is stopped. It may not crash, and what it returns must be metrics.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        job = Job(_config(subject, seed), Path(folder))
        try:
            metrics = _run_patiently(subject.create(), job)
        except NrpkitError as error:
            expect(str(error).strip(), "say what is missing when it refuses to run")
            return
        except SystemExit:
            return

    if metrics is not None:
        expect(isinstance(metrics, Mapping), f"return a mapping of metrics or None, not {type(metrics).__name__}")
        for name, value in metrics.items():
            expect(isinstance(name, str) and isinstance(value, SupportsFloat), "name numbers in its metrics")


def _config(subject: Subject, seed: int) -> Mapping[str, Any]:
    keys: dict[str, Any] = {
        "instance": presets("instance")[default_of("instance")],
        "tracking": presets("tracking")["none"],
        "seed": seed,
    }
    # A config can name only an installed task. A class or an object has its parameters all the same.
    if isinstance(subject.choice(), str):
        keys = merged(keys, {**_task_preset(subject.name), "task": subject.name})
        keys = merged(keys, subject.options)
    if "roadmap" in keys and keys["roadmap"].get("capacity") is None:
        keys = merged(keys, {"roadmap.capacity": CAPACITY})
    # The presets are shared by the whole process, and the task may change its config.
    return copy.deepcopy(default_config(default_of("solver"), keys).values)


def _task_preset(name: str) -> dict[str, Any]:
    """Return the keys of a task's file in conf/task, laid over those of the files that it builds on."""
    own = presets("task").get(name, {})
    keys: dict[str, Any] = {}
    for base in own.get("defaults", ()):
        keys = merged(keys, _task_preset(base))
    return merged(keys, {key: value for key, value in own.items() if key not in ("defaults", "hydra")})


def _run_patiently(task: Any, job: Job) -> Any:
    """Return what the task returns, or None if it had to be stopped."""
    stopped = threading.Event()
    try:
        with _ctrl_c_after(_PATIENCE, stopped):
            return task.run(job)
    except (KeyboardInterrupt, Exception):
        # Libraries turn an interrupt into errors of their own, which are not the task's fault.
        if not stopped.is_set():
            raise
        return None


@contextmanager
def _ctrl_c_after(seconds: float, sent: threading.Event) -> Iterator[None]:
    """Interrupt a block that lasts too long. Signals reach only the main thread, so on another there is no limit."""

    def send() -> None:
        sent.set()
        interrupt_main_thread()

    def on_signal() -> None:
        raise KeyboardInterrupt

    timer = threading.Timer(seconds, send)
    # A process that was started in the background ignores Ctrl-C until it sets a handler.
    with handling([signal.SIGINT], on_signal):
        if threading.current_thread() is threading.main_thread():
            timer.start()
        try:
            yield
        finally:
            timer.cancel()
