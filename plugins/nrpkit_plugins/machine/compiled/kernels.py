"""Kernels and their helpers: plain Python that is turned into machine code when a run needs it."""

import functools
import math
import os
import threading
import time
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

_kernels: list["Kernel"] = []
# The helpers that Numba has not been told of yet, each with whether it allocates.
_helpers: list[tuple[Callable[..., Any], bool]] = []
_one_at_a_time = threading.Lock()


class Kernel:
    """A function that is compiled at its first call, or runs as plain Python until the time `interpreted_until`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.interpreted_until = -math.inf
        self._built: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self._built is None and time.monotonic() < self.interpreted_until:
            # Machine code wraps around and divides by zero in silence.
            with np.errstate(all="ignore"):
                return self.function(*arguments)
        return (self._built or self.build())(*arguments)

    def build(self) -> Callable[..., Any]:
        # Imported here: Numba takes longer to load than a small instance takes to solve.
        from nrpkit_plugins.machine.compiled import building

        with _one_at_a_time:
            while _helpers:
                function, allocates = _helpers.pop()
                building.register(function, allocates=allocates)
            self._built = self._built or building.build(self.function)
        return self._built

    @property
    def built(self) -> bool:
        return self._built is not None

    def seems_cached(self) -> bool:
        """Look for the cache's index without loading Numba. A wrong guess costs only time."""
        source = Path(self.function.__code__.co_filename)
        cache_folder = os.environ.get("NUMBA_CACHE_DIR")
        name = f"{source.stem}.{self.function.__qualname__}-{self.function.__code__.co_firstlineno}.*.nbi"
        if cache_folder:
            indexes = Path(cache_folder).glob(f"{source.parent.name}_*/{name}")
        elif os.access(source.parent, os.W_OK):
            indexes = source.parent.glob(f"__pycache__/{name}")
        else:
            # Numba then caches in a folder of the user's, which only it can name.
            return True
        return any(index.stat().st_mtime >= source.stat().st_mtime for index in indexes)


def helper(function: Function) -> Function:
    """Mark a function that only kernels call, and that makes no arrays."""
    _helpers.append((function, False))
    return function


def allocating_helper(function: Function) -> Function:
    """Mark a helper that makes or returns arrays."""
    _helpers.append((function, True))
    return function


def kernel(function: Function) -> Function:
    """Mark a function that Python calls. Its module must postpone the evaluation of annotations."""
    _kernels.append(Kernel(function))
    return cast(Function, _kernels[-1])


def unbuilt(modules: Collection[str]) -> list[Kernel]:
    """List the kernels of some modules that have no machine code in this process yet, smallest first."""
    waiting = (one for one in _kernels if one.function.__module__ in modules and not one.built)
    return sorted(waiting, key=lambda one: len(one.function.__code__.co_code))
