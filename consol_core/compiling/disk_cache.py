"""Numba's cache of compiled code, made so that no fault in it can stop a run. It builds on Numba's private parts."""

import contextlib
import hashlib
import pickle
import warnings
from functools import cache
from typing import Any, ClassVar

from numba.core import caching, serialize
from numba.core.runtime import rtsys

_LOCATORS = caching.CacheImpl._locator_classes  # Their names differ between versions.
_IN_PACKAGE: Any = next(locator for locator in _LOCATORS if locator.__name__.endswith("InTreeCacheLocator"))


class _ReadOnlyLocator(_IN_PACKAGE):
    """Where no folder can be written, use whatever was compiled into the package when it was installed."""

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_ReadOnlyLocator":
        return cls(py_func, py_file)


class _AlwaysLocated(caching.CompileResultCacheImpl):
    _locator_classes: ClassVar = [*_LOCATORS, _ReadOnlyLocator]  # type: ignore[misc]


class _CheckedFiles(caching.IndexDataCacheFile):
    """Each entry holds its own key and a checksum, since damaged machine code would crash, or give wrong numbers."""

    def save(self, key: Any, data: Any) -> None:
        packed = serialize.dumps((key, data))
        super().save(key, (hashlib.sha256(packed).digest(), packed))

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # A damaged pickle can raise almost anything.
            checksum, packed = super().load(key)
            if hashlib.sha256(packed).digest() == checksum:
                stored, data = pickle.loads(packed)
                return data if stored == key else None  # Two processes may have given one name to two entries.
        return None

    def _load_index(self) -> dict[Any, str]:
        try:
            return super()._load_index()
        except Exception:
            return {}


class TolerantCache(caching.FunctionCache):
    """What cannot be read is compiled again and replaced. What cannot be written is done without."""

    _impl_class = _AlwaysLocated

    def __init__(self, py_func: Any) -> None:
        super().__init__(py_func)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba's own first loads the whole compiler, which is slow. Code that is compiled needs only the runtime."""
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            _warn_once()


@cache
def _warn_once() -> None:
    text = (
        "Consol could not save its compiled code, so every run spends up to a minute compiling it. "
        "Set NUMBA_CACHE_DIR to a folder that can be written, and has room."
    )
    warnings.warn(text, stacklevel=1)
