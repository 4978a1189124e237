"""What a person had before their eyes when they pressed a button."""

from typing import TypeVar

import streamlit as st

Shown = TypeVar("Shown")


def as_seen(name: str, shown: Shown) -> Shown:
    """What the last drawing showed. A press draws the page again, from records that may have changed."""
    key = f"uncertainty-seen-{name}"
    seen: Shown = st.session_state.get(key, shown)
    st.session_state[key] = shown
    return seen
