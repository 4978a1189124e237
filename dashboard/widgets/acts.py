"""Passing a person's act on, and telling them what came of it."""

import logging
import os
import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import NoReturn

import streamlit as st

from dashboard.widgets.address import remember
from dashboard.widgets.markup import plain, tag
from dashboard.widgets.status import Tone, callout, message
from dashboard.widgets.terms import in_page_terms
from labledger.errors import LabledgerError, describe
from labledger.translations import _, current_language, use_language
from labledger.waits import telling

_log = logging.getLogger("labledger.dashboard")
_NOT_IN_A_FILE_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')


@dataclass
class _Acts:
    count: int = 0
    seen: int = 0
    outcome: tuple[str, ...] = ()
    tone: Tone = Tone.GOOD
    failed_download: tuple[str, ...] = ()


# Touching the session lets a second click cut the run short. Between a write and `done` that would repeat it.
_acts: ContextVar[_Acts] = ContextVar("acts")


class UnansweredError(Exception):
    """The work waits for an answer to a question that is on the page, so there is nothing more to say."""


@contextmanager
def explained() -> Iterator[None]:
    """An error inside becomes a message, and the rest of the page is still drawn."""
    try:
        with telling(partial(message, Tone.WATCH)):
            yield
    except UnansweredError:
        pass
    except Exception as error:
        message(Tone.BAD, _explanation(error))


def _explanation(error: Exception) -> str:
    if isinstance(error, LabledgerError | OSError):
        return in_page_terms(describe(error))
    where = traceback.extract_tb(error.__traceback__)[-1]
    _log.error(
        "%r at %s:%s", error, where.filename, where.lineno, exc_info=bool(os.environ.get("LABLEDGER_DEBUG"))
    )
    return _("Internal error: {cause}. The server's log has the details.", cause=type(error).__name__)


def done(text: str, *details: str, tone: Tone = Tone.GOOD, **filters: object) -> NoReturn:
    """After a write: draw the page again from the warehouse, with this message on top and these filters."""
    acts = _acts.get()
    acts.count, acts.outcome, acts.tone = acts.count + 1, (text, *details), tone
    if filters:
        remember(**filters)
    st.rerun()


def form_key(name: str) -> str:
    """Its form keeps what was typed after an error. After `done` it is a new, empty one."""
    return f"{name}-{_acts.get().count}"


def show_outcome(*, redrawn: bool) -> None:
    """The message stays until the person's next step, however often the page redraws itself."""
    acts = st.session_state.setdefault("acts", _Acts())
    _acts.set(acts)
    if not redrawn:
        acts.failed_download = ()
    if acts.seen == acts.count and not redrawn:
        acts.outcome = ()
    # Always one element, so that the page under it keeps its place and its state.
    with st.container(key="outcome"):
        if acts.outcome:
            message(acts.tone, *acts.outcome)


def note_outcome_seen() -> None:
    """Call it once the page is drawn to its end: a run that was cut short may have shown nothing."""
    acts = _acts.get()
    acts.seen = acts.count


def show_failed_download() -> None:
    """A download draws nothing, so whatever keeps watch over the open page must say why it failed."""
    if (acts := st.session_state.get("acts")) and acts.failed_download:
        st.html(tag("div", callout(Tone.BAD, *acts.failed_download), css="ll-failed-download"))


def download(label: str, make: Callable[[], bytes], file_name: str, *, key: str, quiet: bool = False) -> None:
    """`make` runs on the click, in another thread: it opens its own connection and draws nothing."""
    language, acts = current_language(), _acts.get()

    def made() -> bytes:
        with use_language(language):
            acts.failed_download = ()
            try:
                return make()
            except Exception as error:
                acts.failed_download = _("{file} could not be made.", file=file_name), _explanation(error)
                raise

    st.download_button(
        plain(label),
        made,
        _NOT_IN_A_FILE_NAME.sub("_", file_name),
        key=key,
        on_click="ignore",
        type="tertiary" if quiet else "secondary",
        icon=":material/download:",
    )
