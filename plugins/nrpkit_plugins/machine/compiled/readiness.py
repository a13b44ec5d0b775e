"""When a component's kernels are built, and when a command is quicker without them."""

import importlib
import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import ClassVar

from nrpkit_plugins.machine.compiled.kernels import Kernel, unbuilt
from nrpkit_plugins.machine.compiled.reach import reached
from nrpkit_plugins.machine.processes.helper_process import HelperProcess, may_start

# Up to the first number of requirements and bundles, a `brief` component takes less time as plain Python than Numba
# takes to load. Up to the second, it takes less than compiling.
_TINY = 24
_SMALL = 60
# After these seconds the work has turned out not to be brief, and each kernel is compiled at its next call.
_PATIENCE = 8


class Compiled:
    """Base of a component that calls kernels: they are ready once it is built, before any clock starts.

    A `brief` component has so little to do on a small instance that a command may run it as plain Python.
    """

    brief: ClassVar[bool] = False

    def __init__(self) -> None:
        self.__post_init__()

    def __post_init__(self) -> None:
        needed = unbuilt(_modules_of(self.__class__.__mro__))
        command = _COMMAND.get()
        if not needed:
            return
        if command:
            if self.brief and command.interpret(needed):
                return
            # The largest is left out, since this process starts with it.
            uncached = [one for one in needed if not one.seems_cached()]
            command.compile_in_background(uncached[:-1])

        # This process works from the largest kernel and the helper from the smallest, until they meet in the cache.
        for one in reversed(needed):
            one.build()


@cache
def _modules_of(classes: tuple[type, ...]) -> set[str]:
    return {module for one in classes if issubclass(one, Compiled) for module in reached(one.__module__)}


class _Command:
    """One run that a user waits for. `before_exit` has what must be done first, lest the cache stay empty."""

    def __init__(self, size: float, ending: ExitStack) -> None:
        self._size = size
        self._ending = ending
        self._delegated = set[Kernel]()
        self.before_exit: list[Callable[[], object]] = []

    def interpret(self, needed: Sequence[Kernel]) -> bool:
        """Let kernels run as plain Python if that is quicker, and tell whether they will."""
        if all(one.interpreted_until > -math.inf for one in needed):
            return True

        missing = [one for one in needed if not one.seems_cached()]
        cold = len(missing) == len(needed)
        if self._size > (_SMALL if cold else _TINY):
            return False

        for one in needed:
            one.interpreted_until = time.monotonic() + _PATIENCE
            self._ending.callback(setattr, one, "interpreted_until", -math.inf)
        process = self.compile_in_background(missing, low_priority=not cold)
        if cold:
            self.before_exit.append(process.receive if process else needed[0].build)
        return True

    def compile_in_background(self, kernels: Sequence[Kernel], *, low_priority: bool = False) -> HelperProcess | None:
        """Compile into the cache on another core, until the command ends. Return the process, if one was started."""
        kernels = [one for one in kernels if one not in self._delegated]
        if not kernels or not may_start():
            return None
        self._delegated.update(kernels)

        process = HelperProcess()
        self._ending.callback(process.close)
        if low_priority and hasattr(os, "nice"):
            process.send(os.nice, 19)
        for one in kernels:
            process.send(_build, one.function.__module__, one.function.__name__)
        return process


_COMMAND: ContextVar[_Command | None] = ContextVar("command", default=None)


@contextmanager
def awaited(size: float) -> Iterator[None]:
    """Mark a single run that a user waits for, on an instance of some size."""
    with ExitStack() as ending:
        command = _Command(size, ending)
        token = _COMMAND.set(command)
        ending.callback(_COMMAND.reset, token)
        yield
        for action in command.before_exit:
            with suppress(ChildProcessError):
                action()


def _build(module: str, name: str) -> None:
    getattr(importlib.import_module(module), name).build()
