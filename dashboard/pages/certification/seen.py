"""A decision or a signature holds only for the study as it was on the screen."""

from collections.abc import Iterator
from contextlib import contextmanager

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
