"""An engine that stays running, and answers questions over its pipes as ``consol_core/plugin/server.py`` says."""

from __future__ import annotations

import collections
import contextlib
import itertools
import json
import os
import queue
import subprocess  # nosec B404
import threading
import time
from collections.abc import Callable, Sequence
from typing import IO, Any, cast

from ..about import Cancelled, Problem
from .process import json_object, start_child, stop_child, why_it_ended

_POLL_SECONDS = 0.05
_ATTEMPTS = 2  # A question that ends two engines would end a third.

_running: dict[str, _Server] = {}
_lock = threading.Lock()


def query(
    role: str,
    command: Sequence[str],
    request: dict[str, Any],
    cancelled: Callable[[], bool] = lambda: False,
    timeout: float = float("inf"),
) -> Any:
    """Wait for an answer from the engine that has this role, which is started if need be. Any thread may call it."""
    for _ in range(_ATTEMPTS):
        if cancelled():
            raise Cancelled
        server = _server(role, command)
        reply = server.exchange(request, cancelled, timeout)
        if "errors" in reply:
            raise Problem(*reply["errors"])
        if "answer" in reply:
            return reply["answer"]
        if server.dismissed:
            raise Cancelled
    raise server.obituary()


def stop_engines() -> None:
    """End every standing engine. The next question starts another."""
    with _lock:
        while _running:
            _running.popitem()[1].dismiss()


def _server(role: str, command: Sequence[str]) -> _Server:
    with _lock:
        server = _running.get(role)
        if server is None or server.ended or server.command != command:
            if server is not None and not server.ended:
                server.dismiss()
            server = _running[role] = _Server(command)
        return server


class _Server:
    """One child process. A thread serves each of its pipes, so that none can fill up and block the caller."""

    def __init__(self, command: Sequence[str]) -> None:
        self.command = command
        self.ended = self.dismissed = False
        self._child = start_child(command, subprocess.PIPE, subprocess.PIPE, subprocess.PIPE)
        self._ids = itertools.count()
        self._outbox: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._waiting: dict[int, queue.SimpleQueue[dict[str, Any]]] = {}
        self._last_words: collections.deque[str] = collections.deque(maxlen=12)
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._drain, self._send, self._receive)]
        for thread in self._threads:
            thread.start()

    def exchange(self, request: dict[str, Any], cancelled: Callable[[], bool], timeout: float) -> dict[str, Any]:
        """The reply, which is empty if the engine ended first."""
        number, deadline = next(self._ids), time.monotonic() + timeout
        inbox = self._waiting[number] = queue.SimpleQueue()
        try:
            self._outbox.put(json.dumps({**request, "id": number}, default=os.fspath))
            while not (self.ended and inbox.empty()):
                with contextlib.suppress(queue.Empty):
                    return inbox.get(timeout=_POLL_SECONDS)
                if cancelled():
                    self._outbox.put(json.dumps({"cancel": number}))
                    raise Cancelled
                if time.monotonic() > deadline:
                    self.dismiss()
                    raise Problem(f"The engine did not answer within {timeout:g} seconds, and was stopped. Try again.")
            return {}
        finally:
            del self._waiting[number]

    def dismiss(self) -> None:
        self.dismissed = self.ended = True
        self._outbox.put(None)
        stop_child(self._child, grace=0.2)

    def obituary(self) -> Problem:
        self._threads[0].join(1.0)
        return why_it_ended(self._child.wait(), list(self._last_words))

    def _send(self) -> None:
        with contextlib.suppress(OSError), cast("IO[bytes]", self._child.stdin) as pipe:
            while (line := self._outbox.get()) is not None:
                pipe.write(f"{line}\n".encode())
                pipe.flush()

    def _receive(self) -> None:
        with cast("IO[bytes]", self._child.stdout) as pipe:
            for line in pipe:
                reply = json_object(line.decode(errors="replace"))
                # Anything else is a launcher's chatter, or the answer to a question that was withdrawn.
                if ("answer" in reply or "errors" in reply) and (inbox := self._waiting.get(reply.get("id", -1))):
                    inbox.put(reply)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(2.0)  # For its own exit code.
        self._outbox.put(None)
        stop_child(self._child)
        self.ended = True

    def _drain(self) -> None:
        with cast("IO[bytes]", self._child.stderr) as pipe:
            self._last_words.extend(line.decode(errors="replace").rstrip() for line in pipe)
