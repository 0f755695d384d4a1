"""Who does the work: threads here, or the workers of a Dask cluster. Both run the same tasks."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Protocol, TypeVar

from ..messages import InputError, error
from ..version import __version__

Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


class Pool(Protocol):
    def run(self, shared: tuple[Any, ...], tasks: Iterable[Callable[..., Result]]) -> Iterator[Result]:
        """``task(*shared)`` for each task, in order. Only a few results are ever waiting to be taken."""


def open_pool(workers: int | None, scheduler: Any) -> AbstractContextManager[Pool]:
    """``scheduler`` is None for threads, else a Dask scheduler's address or a connected client."""
    return threads(workers) if scheduler is None else _cluster(scheduler)


def reported(done: Iterator[Result], count: int, progress: Callable[[float], None]) -> Iterator[Result]:
    """The results of ``count`` tasks, telling the fraction done as each comes."""
    progress(0.0)
    for number, result in enumerate(done, 1):
        progress(number / count)
        yield result


def thread_count(workers: int | None) -> int:
    """As asked, or as many as the cores that this process may use."""
    if workers is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if workers < 1:
        raise InputError(error(f"There cannot be {workers} workers.", "workers", "Give 1 or more."))
    return workers


class Threads:
    def __init__(self, executor: ThreadPoolExecutor, count: int) -> None:
        self.start, self._count = executor.submit, count

    def run(self, shared: tuple[Any, ...], tasks: Iterable[Callable[..., Result]]) -> Iterator[Result]:
        return _in_order((self.start(task, *shared) for task in tasks), 6 * self._count)


@contextmanager
def threads(workers: int | None, *, wait: bool = False) -> Iterator[Threads]:
    """After a failure no new task starts; ``wait`` holds on for those that have."""
    count = thread_count(workers)
    executor = ThreadPoolExecutor(count, "consol")
    try:
        yield Threads(executor, count)
    finally:
        executor.shutdown(wait, cancel_futures=True)


class _Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def run(self, shared: tuple[Any, ...], tasks: Iterable[Callable[..., Result]]) -> Iterator[Result]:
        # Sent as a task, not scattered, so that the scheduler can make it again when a worker dies.
        unpacked = self._client.submit(_unpack, __version__, pickle.dumps(shared), pure=False)
        futures = (self._client.submit(_apply, task, unpacked, pure=False) for task in tasks)
        return _in_order(futures, 4 * max(sum(self._client.nthreads().values()), 2))


@contextmanager
def _cluster(scheduler: Any) -> Iterator[Pool]:
    if not isinstance(scheduler, str):
        yield _Cluster(scheduler)
        return
    with connect(scheduler) as client:
        yield _Cluster(client)


def connect(address: str) -> Any:
    """A client of the Dask scheduler at ``address``, once it has a worker."""
    try:
        from distributed import Client
    except ImportError:
        fix = 'Install it here and on the workers: pip install "dask[distributed]".'
        raise InputError(error("Dask is not installed.", "scheduler", fix)) from None
    try:
        if not address.strip():
            raise ValueError
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
    except (OSError, ValueError):
        fix = "Give the address that `dask scheduler` prints, such as tcp://host:8786."
        raise InputError(error(f"No Dask scheduler answers at {address!r}.", "scheduler", fix)) from None
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        client.close()
        text = f"The scheduler at {address!r} has had no worker for {_WORKER_SECONDS} s."
        raise InputError(error(text, "scheduler", "Start one with `dask worker ADDRESS`.")) from None
    return client


def _unpack(version: str, packed: bytes) -> tuple[Any, ...]:
    if version != __version__:
        text = f"A worker has Consol {__version__}, and this machine has {version}."
        raise InputError(error(text, "scheduler", "Install the same version everywhere."))
    return pickle.loads(packed)


def _apply(task: Callable[..., Result], shared: tuple[Any, ...]) -> Result:
    return task(*shared)


def _in_order(futures: Iterable[Any], ahead: int) -> Iterator[Any]:
    waiting: deque[Any] = deque()
    for future in futures:
        waiting.append(future)
        if len(waiting) >= ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
