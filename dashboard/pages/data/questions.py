"""The reader's questions about a file, each with one field for its answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st

from dashboard.widgets import Tone, message, plain
from labledger.reading import Answer, Examination, Question, ReadOptions
from labledger.translations import _

_ROUNDS = 8
_SHORT_QUESTION = 45

# The file under some options. The number tells one round's examination from another's.
Look = Callable[[ReadOptions, int], Examination]
# The names that a column may have, to choose from.
Known = Callable[[str], Sequence[str]]


@dataclass(frozen=True)
class Answered:
    """`found` is the file under `options`. `waiting`: a question has no answer yet."""

    options: ReadOptions
    found: Examination
    waiting: bool
    asked: bool


def ask_questions(
    look: Look,
    start: ReadOptions,
    key: str,
    known: Known = lambda _column: (),
    optional: Sequence[Question] = (),
) -> Answered:
    """An answer may bring out further questions. One that is answered stays in view, and can be changed."""
    options, found = start, look(start, 0)
    asked: dict[str, tuple[Question, Answer | None]] = {}
    for round_ in range(1, _ROUNDS):
        keyed = {_key(one, key): one for one in (*found.questions, *optional)}
        new = {name: (one, _answer(one, name)) for name, one in keyed.items() if name not in asked}
        asked |= new
        answers = [answer for _question, answer in new.values() if answer]
        if not answers:
            break
        for answer in answers:
            options = options.overridden_by(answer.options)
        found = look(options, round_)
    needed = {_key(one, key) for one in found.questions}
    shown = {
        name: one for name, (one, answer) in asked.items() if answer or name in needed or one in optional
    }
    waiting = any(asked[name][1] is None for name in needed & set(asked))
    if shown:
        lead = _("A few questions about this table") if waiting else _("Your answers about this table")
        with st.container(key=f"questions-{key}"):
            message(Tone.UNKNOWN, lead)
            _show_fields(shown, known)
            # A proposal may leave a mistyped result out, so it is never taken unseen.
            proposals = {
                name: one.proposed.label for name, one in shown.items() if one.proposed and not asked[name][1]
            }
            if proposals:
                label = _("Take the proposed answers")
                st.button(label, f"proposed-{key}", on_click=lambda: st.session_state.update(proposals))
    return Answered(options, found, waiting, bool(shown))


def _key(question: Question, key: str) -> str:
    return "-".join([key, question.sheet or "", question.text, *question.arguments])


def _answer(question: Question, key: str) -> Answer | None:
    """What its field holds, known before the field is drawn."""
    text = (st.session_state.get(key) or "").strip()
    chosen = next((one for one in question.answers if one.label == text and not one.needs_text), None)
    return chosen or next((one.filled(text) for one in question.answers if text and one.needs_text), None)


def _show_fields(questions: dict[str, Question], known: Known) -> None:
    free = []
    for key, question in questions.items():
        if len(question.text) > _SHORT_QUESTION:
            free = [st.container()]
        elif not free:
            free = list(st.columns(2, vertical_alignment="bottom"))
        with free.pop(0):
            _show_field(question, key, known)


def _show_field(question: Question, key: str, known: Known) -> None:
    typed = [column for one in question.answers if one.needs_text for column in one.options.set]
    labels = [one.label for one in question.answers if not one.needs_text]
    labels += [name for column in typed for name in known(column) if name not in labels]
    proposed = question.proposed and question.proposed.label
    if not labels:
        st.text_input(plain(question.text), key=key, placeholder=_("Type it, then press Enter"))
        return
    prompt = _("Choose or type") if typed else _("Choose")
    st.selectbox(
        plain(question.text),
        labels,
        None,
        key=key,
        placeholder=_("Proposed: {answer}", answer=proposed) if proposed else prompt,
        accept_new_options=bool(typed),
    )
