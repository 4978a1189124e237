"""Writes that a visitor must not wait for, made in their order as soon as the warehouse is free."""

import logging
import threading
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue

from labledger.errors import describe

_Task = Callable[[], object]
_starting = threading.Lock()


def write_later(write: _Task, then: _Task = lambda: None) -> None:
    """`then` follows the write, whether or not it failed."""
    with _starting:
        _queue().put((write, then))


@cache
def _queue() -> SimpleQueue[tuple[_Task, _Task]]:
    queue: SimpleQueue[tuple[_Task, _Task]] = SimpleQueue()
    threading.Thread(target=_work, args=(queue,), name="backlog", daemon=True).start()
    return queue


def _work(queue: SimpleQueue[tuple[_Task, _Task]]) -> None:
    while True:
        write, then = queue.get()
        try:
            write()
        except Exception as error:
            logging.getLogger("labledger.jobs").error("%s", describe(error))
        then()
