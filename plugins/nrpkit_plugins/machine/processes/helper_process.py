"""A process beside the command, for a slow import or a compilation. It never outlives the command."""

import gc
import importlib
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

Answer = TypeVar("Answer")

# A fork starts with all that is imported already, but only Linux makes it safe.
_START = "fork" if sys.platform == "linux" else "spawn"
_SECONDS_TO_STOP = 20


def free_cores() -> int:
    """Return the cores that this process may use. Launchers give each worker its share in OMP_NUM_THREADS."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    shares = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return max(1, min([own, *(int(share) for share in shares if share.isdecimal())]))


def may_start() -> bool:
    """Tell whether a process beside this one would help, and is safe to start."""
    main = threading.current_thread() is threading.main_thread() and multiprocessing.parent_process() is None
    return main and free_cores() > 1


class HelperProcess:
    """Imports some modules at once, and then runs the functions that it is sent, in order."""

    def __init__(self, modules: Sequence[str] = ()) -> None:
        context: Any = multiprocessing.get_context(_START)
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, modules), daemon=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            self._process.start()
        theirs.close()

    def send(self, function: Callable[..., object], *arguments: object) -> None:
        """Queue a call. If the process is gone, `receive` says so."""
        with suppress(OSError):
            self._pipe.send((function, arguments))

    def receive(self) -> Any:
        """Wait for the next answer. Raise what its function raised, or ChildProcessError if the process is gone."""
        try:
            failed, answer = self._pipe.recv()
        except (EOFError, OSError):
            raise ChildProcessError("a helper process has ended early") from None
        if failed:
            raise answer
        return answer

    def call(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        """Run a function there, and wait for its answer."""
        self.send(function, *arguments)
        try:
            answer: Answer = self.receive()
        except KeyboardInterrupt:
            # The function may be in the middle of something that must not be left half done.
            if sys.platform != "win32":
                self._process.terminate()
            self._process.join(_SECONDS_TO_STOP)
            raise
        return answer

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _serve(pipe: Connection, modules: Sequence[str]) -> None:
    """The helper's main loop. Each answer is whether the function failed, and its result or its error."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_the_command, daemon=True).start()

    # A large import makes little garbage, and looking for it takes a fifth of the time.
    gc.disable()
    for module in modules:
        with suppress(Exception):
            importlib.import_module(module)
    gc.freeze()
    gc.enable()

    with suppress(KeyboardInterrupt, EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            try:
                answer = False, function(*arguments)
            except Exception as error:
                answer = True, error
            pipe.send(answer)


def _end_with_the_command() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
