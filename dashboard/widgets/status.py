"""A status is a symbol and words. Its colour only repeats them."""

from collections.abc import Mapping
from enum import Enum

import streamlit as st

from dashboard.widgets.markup import Html, tag
from labledger.translations import _


class Tone(Enum):
    GOOD = "✓"
    WATCH = "▲"
    BAD = "✕"
    NOTE = "●"
    UNKNOWN = "○"

    @property
    def css(self) -> str:
        return f"ll-{self.name.lower()}"


# By the stored code of a status, verdict, grade or state.
_CODES = {
    Tone.GOOD: "ok good ready certified satisfactory resolved in_force valid met accept",
    Tone.WATCH: "warning watch review questionable acknowledged partly interrupted superseded repeat",
    Tone.BAD: "exceeded poor blocked failed unsatisfactory open lapsed expired withdrawn not_met stop",
    Tone.NOTE: "collecting running",
}
_TONES = {code: tone for tone, codes in _CODES.items() for code in codes.split()}


def tone_of(code: str | None) -> Tone:
    return _TONES.get(code or "", Tone.UNKNOWN)


def symbol(tone: Tone) -> Html:
    return tag("i", tone.value, aria_hidden="true", css=f"ll-symbol {tone.css}")


def mark(tone: Tone, words: object) -> Html:
    return tag("span", symbol(tone), words)


def badge(tone: Tone, words: object) -> Html:
    return tag("span", symbol(tone), words, css=f"ll-badge {tone.css}")


def status(code: str | None, names: Mapping[str, str]) -> Html:
    """The badge of a stored code. `names` gives its catalogue key."""
    return Html("—") if code is None else badge(tone_of(code), _(names[code]))


def callout(tone: Tone, text: object, *details: object) -> Html:
    lines = [
        tag("p", text, css="ll-lead" if details else None),
        *(tag("p", line) for line in details if line),
    ]
    role = "alert" if tone is Tone.BAD else "status"
    return tag("div", symbol(tone), tag("div", *lines), css=f"ll-callout {tone.css}", role=role)


def message(tone: Tone, text: object, *details: object) -> None:
    """With `details` the first line is bold: this is how a page answers its question."""
    st.html(callout(tone, text, *details))
