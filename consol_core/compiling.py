"""How hot loops are compiled and cached."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _digest(package: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(package.glob("*.py")))).hexdigest()[:12]


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, and releases the interpreter's lock.

    Numba notices a change to the function's own file only, and would run stale code for what it calls.
    So the cache's name carries a digest of the function's whole package.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    return numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)


def inlined(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return numba.njit(forceinline=True, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


def subroutine(function: Function) -> Function:
    """As ``inlined``, for a function too large to be worth copying into its callers."""
    return numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)
