"""The standing engine: it answers the plugin's questions over its standard input and output, and opens no port.

Each line is a JSON object. ``{"id", "question", "arguments"}`` is answered by ``{"id", "answer"}`` or
``{"id", "errors"}``, one at a time and in order. ``{"cancel": id}`` withdraws a question, which then may go unanswered.
The engine ends when its input closes, which the system sees to if QGIS is killed.
"""

import json
import os
import queue
import threading
from typing import IO, Any, NoReturn

from ..messages import InputError, failure
from .questions import answer


class _Withdrawn(BaseException):
    """Nobody waits for this answer any more."""


def serve() -> NoReturn:
    requests, replies = _private_pipes()
    waiting: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    wanted: set[int] = set()
    threading.Thread(target=_listen, args=(requests, waiting, wanted), daemon=True).start()
    while True:
        request = waiting.get()
        try:
            # The first newline ends whatever a launcher may have printed.
            replies.write(f"\n{_reply(request, wanted)}\n".encode())
            replies.flush()
        except _Withdrawn:
            pass
        wanted.discard(request["id"])


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take the two pipes for ourselves. Whatever else prints, C libraries included, then goes to standard error."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(requests: IO[bytes], waiting: queue.SimpleQueue[dict[str, Any]], wanted: set[int]) -> None:
    try:
        for request in map(json.loads, requests):
            if "cancel" in request:
                wanted.discard(request["cancel"])
            else:
                wanted.add(request["id"])
                waiting.put(request)
    finally:
        os._exit(0)  # At once, even in the middle of a solve.


def _reply(request: dict[str, Any], wanted: set[int]) -> str:
    def progress(phase: str, fraction: float) -> None:
        if request["id"] not in wanted:
            raise _Withdrawn

    progress("Starting", 0.0)
    try:
        found = answer(request["question"], request["arguments"], progress)
        return json.dumps({"id": request["id"], "answer": found}, default=lambda array: array.tolist())
    except Exception as problem:
        errors = problem.errors if isinstance(problem, InputError) else [failure(problem)]
        return json.dumps({"id": request["id"], "errors": [str(error) for error in errors]})
