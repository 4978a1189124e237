"""A decision or a signature holds only for the study as it was on the screen."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import streamlit as st

from db.studies import StudyView

_MATCHES_NOTHING = "outdated"


@contextmanager
def as_seen(view: StudyView) -> Iterator[str]:
    """The data's fingerprint when the form was last drawn: a click reads the study anew before it acts."""
    key, inputs = f"seen-{view.summary.study}", view.evaluation.inputs
    present = (view.evaluation.basis, len(inputs.decisions))
    basis, decisions = st.session_state.get(key, present)
    # A colleague's decision leaves the fingerprint as it is, but can change the result.
    yield basis if decisions == len(inputs.decisions) else _MATCHES_NOTHING
    st.session_state[key] = present


@contextmanager
def all_as_seen(views: Sequence[StudyView]) -> Iterator[dict[str, str]]:
    """The same for several studies, by their names."""
    with ExitStack() as stack:
        yield {one.summary.study: stack.enter_context(as_seen(one)) for one in views}
