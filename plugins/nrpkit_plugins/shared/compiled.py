"""Numba kernels: typed by their annotations, cached on disk, and compiled before a solver's clock starts."""

import inspect
import os
import typing
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba turns a mix of signed and unsigned integers into floats, so bit arithmetic uses these.
ZERO, ONE = np.uint64(0), np.uint64(1)
# The step of a counter that `mix` turns into random words.
GOLDEN = np.uint64(0x9E3779B97F4A7C15)

_TYPES = {
    "int": types.int64,
    "float": types.float64,
    "bool": types.boolean,
    "Ints": types.int64[::1],
    "IntTable": types.int64[:, ::1],
    "Floats": types.float64[::1],
    "FloatTable": types.float64[:, ::1],
    "Bools": types.boolean[::1],
    "BoolTable": types.boolean[:, ::1],
    "Words": types.uint64[::1],
    "WordTable": types.uint64[:, ::1],
}
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_pending: list[Any] = []


class _Cache(FunctionCache):
    """A cache whose failures, on a full disk or with a damaged file, cost only a compilation."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        # Numba watches the kernel's own file only, and would miss a change to a helper in another.
        helpers = [value for value in self._py_func.__globals__.values() if isinstance(value, Dispatcher)]
        files = sorted({__file__, *(inspect.getfile(other.py_func) for other in helpers)})
        return (*super()._index_key(sig, codegen), zlib.crc32(b"".join(Path(file).read_bytes() for file in files)))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls. It makes no arrays, and so is spared reference counting."""
    return cast(Function, numba.njit(function, _nrt=False, forceinline=True, no_cpython_wrapper=True, **_OPTIONS))


def allocating_helper(function: Function) -> Function:
    """Compile a helper that makes or returns arrays."""
    return cast(Function, numba.njit(function, _nrt=True, no_cpython_wrapper=True, **_OPTIONS))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Its module must postpone the evaluation of annotations."""
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS)
    if not numba.config.DISABLE_JIT:
        # Numba tries the install, then the user's cache folder. With both read-only, each process compiles.
        with suppress(RuntimeError):
            dispatcher._cache = _Cache(function)
        _pending.append(dispatcher)
    return cast(Function, dispatcher)


def _compile_pending() -> None:
    """Compile, or load from the cache, the kernels of the modules imported so far."""
    while _pending:
        function = _pending[-1].py_func
        annotations = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
        _pending[-1].compile(tuple(_type(name, function.__globals__) for name in annotations))
        _pending.pop()


def _type(name: str, namespace: dict[str, Any]) -> Any:
    if name in _TYPES:
        return _TYPES[name]
    record = namespace[name]
    fields = [cast(typing.ForwardRef, hint).__forward_arg__ for hint in record.__annotations__.values()]
    return types.BaseTuple.from_types([_type(field, namespace) for field in fields], record)


def free_cores() -> int:
    """Return the cores that this process may use. Launchers give each worker its share in OMP_NUM_THREADS."""
    share = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(numba.config.NUMBA_NUM_THREADS, int(share) if share.isdecimal() else 64))


def new_stream(rng: np.random.Generator) -> int:
    """Draw the start of a counter that a kernel turns into random words with `mix`."""
    return int(rng.bit_generator.random_raw()) >> 1


@helper
def mix(word: Any) -> Any:
    """Scramble a word (the SplitMix64 finaliser). On a counter it gives a stream of random words."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@helper
def uniform(counter: Any) -> float:
    """Turn a counter into a random number from 0 up to 1."""
    return np.int64(mix(counter) >> np.uint64(11)) * 2.0**-53


@helper
def row_hash(bits: Any, row: int) -> Any:
    code = ONE
    for word in range(bits.shape[1]):
        code = mix(code ^ bits[row, word]) + ONE
    return code


@helper
def has(bits: Any, row: int, column: int) -> bool:
    """Read a bit of a packed table."""
    return (bits[row, column >> 6] >> np.uint64(column & 63)) & ONE != ZERO


@helper
def put(bits: Any, row: int, column: int, value: bool) -> None:
    """Write a bit of a packed table."""
    shift = np.uint64(column & 63)
    bits[row, column >> 6] = bits[row, column >> 6] & ~(ONE << shift) | np.uint64(value) << shift


@intrinsic  # type: ignore[untyped-decorator]
def count_ones(_: Any, word: Any) -> Any:
    """Count the set bits of a word."""
    return types.int64(types.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


class Compiled:
    """Base of a component that calls kernels: they are ready once it is built."""

    def __init__(self) -> None:
        self.__post_init__()

    def __post_init__(self) -> None:
        _compile_pending()
