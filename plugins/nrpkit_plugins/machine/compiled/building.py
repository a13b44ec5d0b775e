"""From a kernel's Python source to machine code, cached on disk. Only this module imports Numba."""

import inspect
import sys
import typing
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

import numba
from numba import types
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import intrinsic, overload, register_jitable

from nrpkit_plugins.machine.compiled.counting import count_ones
from nrpkit_plugins.machine.compiled.reach import fingerprint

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


class _Files(IndexDataCacheFile):
    """Keeps each kernel's key in the file with its code.

    Numba writes the index first, and reuses the name of the code's file. So after a full disk or a kill, the index may
    name what an earlier version left there.
    """

    def save(self, key: Any, code: Any) -> None:
        super().save(key, (key, code))

    def load(self, key: Any) -> Any:
        stored = super().load(key)
        return stored[1] if stored and stored[0] == key else None


class _Cache(FunctionCache):
    """A cache whose failures, on a full disk or with a damaged file, cost only a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        # Numba watches the kernel's own file only, and would miss a change to a helper or a record in another.
        return (*super()._index_key(sig, codegen), fingerprint(self._py_func.__module__), numba.__version__)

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


def register(helper: Callable[..., Any], *, allocates: bool) -> None:
    """Let machine code call a helper. One that makes no arrays is spared reference counting."""
    register_jitable(_nrt=allocates, forceinline=not allocates, no_cpython_wrapper=True, **_OPTIONS)(helper)


def build(function: Callable[..., Any]) -> Callable[..., Any]:
    """Load a kernel from the cache, or compile it for the types that its annotations name."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS)
    # Numba tries the install, then the user's cache folder. With both read-only, each process compiles.
    with suppress(RuntimeError):
        dispatcher._cache = _Cache(function)  # noqa: SLF001 (Numba has no public way)
    annotations = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
    dispatcher.compile(tuple(_type(name, function.__globals__) for name in annotations))
    return cast(Callable[..., Any], dispatcher)


def _type(name: str, namespace: dict[str, Any]) -> Any:
    """Return Numba's type for an annotation. Any name that is not in `_TYPES` is a NamedTuple's."""
    if name in _TYPES:
        return _TYPES[name]
    record = namespace[name]
    fields = [cast(typing.ForwardRef, hint).__forward_arg__ for hint in record.__annotations__.values()]
    record_namespace = vars(sys.modules[record.__module__])
    return types.BaseTuple.from_types([_type(field, record_namespace) for field in fields], record)


@intrinsic  # type: ignore[untyped-decorator]
def _population_count(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@overload(count_ones, inline="always")
def _count_ones(word):  # type: ignore[no-untyped-def]
    return lambda word: _population_count(word)
