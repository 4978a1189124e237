"""The profile that a file is read with: found by its headers, and shown before anything is stored."""

import json

from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.data import mapping
from dashboard.pages.data.fields import column_labels
from dashboard.pages.data.memory import recalled
from dashboard.visit import Visit
from dashboard.widgets import Tone, message
from dashboard.widgets.inputs import pick_or_none
from dashboard.widgets.terms import CONTROLS, control
from db.imports import Recalled, load_profile, profile_names, recall_profiles, surest
from labledger.errors import InputError
from labledger.reading import ReadOptions
from labledger.reading.source import Source
from labledger.translations import _


def saved_answers(
    visit: Visit, source: Source, key: str, above: DeltaGenerator, aside: DeltaGenerator
) -> tuple[str, ReadOptions]:
    """Its name and options. The choice stands `above` the questions if a profile fits, or else `aside`."""
    with visit.warehouse.read() as connection:
        found = recalled(f"profiles-{key}", key, lambda: recall_profiles(connection, visit.actor, source))
        fitting = {} if isinstance(found, InputError) else {one.name: one for one in found}
        names = [*fitting, *profile_names(connection, named_only=True)]
    if not names:
        return "", ReadOptions()
    sure, said = surest(list(fitting.values()), watched=True), above.container()
    with above if fitting else aside:
        label = _("Read with a saved profile")
        name = pick_or_none(
            label,
            {one: one for one in names},
            sure and sure.name,
            empty=_("no, answer anew"),
            key=f"profile-{key}",
        )
    if name is None:
        return "", ReadOptions()
    with visit.warehouse.read() as connection:
        read = load_profile(connection, name)
    with said:
        _show_answers(read, fitting.get(name))
    return name, read


def _show_answers(read: ReadOptions, found: Recalled | None) -> None:
    if found is None or found.same_name or found.is_layout:
        lead = _("Answered as for the earlier file with these headers.") if found else _("The profile says:")
        message(Tone.NOTE, lead, _in_words(read))
    else:
        doubt = _("That file had another name or title. Check that this holds for the new one.")
        message(Tone.WATCH, _("Answered as for the earlier file with these headers."), _in_words(read), doubt)


def _in_words(read: ReadOptions) -> str:
    labels = column_labels(read.kind or "results") | {"-": _("leave out")}
    parts = [f"{labels.get(name, name)}: {text}" for name, text in read.set.items()]
    parts += [f"{text} → {labels.get(name, name)}" for text, name in {**read.map, **read.means}.items()]
    words = mapping.value_names()
    for name, given in json.loads(read.to_json()).items():
        option = "--" + name.replace("_", "-")
        if option in CONTROLS and not isinstance(given, dict):
            texts = [
                words.get(name, {}).get(one, str(one))
                for one in (given if isinstance(given, list) else [given])
            ]
            parts.append(
                control(option) if given is True else f"{control(option)}: {', '.join(texts) or '—'}"
            )
    return " · ".join(parts)
