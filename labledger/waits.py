"""Waiting for something else to end: the wait says what it is for, and Ctrl+C ends it."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context

from labledger.errors import LabledgerError
from labledger.translations import _

# Writers take turns all day long, and a turn shorter than this is not worth a word.
QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_TRIES = 0.02

_listener: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)
_patience: ContextVar[float] = ContextVar("patience", default=math.inf)


class BusyError(LabledgerError):
    """A wait was given up."""


def wait_until(ready: Callable[[], object], what: str, *, most: float = math.inf) -> None:
    """`what` is the sentence that says what is awaited. `ready` must return promptly, for Ctrl+C to act."""
    begun, told, most = time.monotonic(), False, min(most, _patience.get())
    while not ready():
        waited = time.monotonic() - begun
        if waited >= most:
            raise BusyError(_("{what} Gave up after {count} s.", what=what, count=round(waited)))
        if waited >= QUIET_SECONDS and not told:
            (_listener.get() or logging.getLogger("labledger.jobs").warning)(what)
            told = True
        time.sleep(_SECONDS_BETWEEN_TRIES)


@contextmanager
def awaiting(what: str) -> Iterator[None]:
    """Around a call that blocks by itself. It is not logged: a scheduler would repeat it at every try."""
    listener = _listener.get()
    timer = threading.Timer(QUIET_SECONDS, copy_context().run, (listener, what))
    if listener:
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


@contextmanager
def telling(listener: Callable[[str], object]) -> Iterator[None]:
    """Who is told of the waits inside. Otherwise they go to the log."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def briefly() -> Iterator[None]:
    """A wait inside raises BusyError before it would have to be told of."""
    token = _patience.set(QUIET_SECONDS)
    try:
        yield
    finally:
        _patience.reset(token)
