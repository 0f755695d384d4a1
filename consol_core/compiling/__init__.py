"""How hot loops are compiled and cached."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from .disk_cache import TolerantCache

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _digest(package: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(package.glob("*.py")))).hexdigest()[:12]


def _jit(function: Function, **options: Any) -> Function:
    """Division by zero gives infinity, as in NumPy, rather than a check at every division."""
    every: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, **options}
    return cast("Function", numba.njit(**every)(function))


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, and releases the interpreter's lock.

    Numba notices a change to the function's own file only, and would run stale code for what it calls.
    So the cache's name carries a digest of the function's whole package.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    dispatcher: Any = _jit(function, nogil=True)
    dispatcher._cache = TolerantCache(function)  # as cache=True does, with Numba's own
    return dispatcher


def inlined(function: Function) -> Function:
    """Compile a function that only compiled code calls. It may allocate nothing, and so counts no references."""
    return _jit(function, forceinline=True, no_cpython_wrapper=True, _nrt=False)


def subroutine(function: Function) -> Function:
    """As ``inlined``, for a function too large to be worth copying into its callers."""
    return _jit(function, no_cpython_wrapper=True, _nrt=False)
