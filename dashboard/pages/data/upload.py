"""Importing uploaded files or a pasted table: first on trial, then for good."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from textwrap import shorten

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.data import outcome
from dashboard.pages.data.memory import forget, recalled
from dashboard.pages.data.preview import Offered, show_file
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, caption, done, explained, form_key, link, message, table_of, with_detail
from dashboard.widgets.inputs import reason_input
from dashboard.widgets.runs import import_verdict
from dashboard.widgets.terms import control, in_page_terms
from db.imports import (
    ConflictError,
    ImportOptions,
    ImportReport,
    Upload,
    import_files,
)
from db.upkeep import last_visible_act
from labledger.errors import FileError, InputError, Repeated, by_cause
from labledger.reading import Pasted, Question
from labledger.translations import _

_PROBLEMS_ON_A_PAGE = 8
_LONGEST_LIST = 60


def show_upload(visit: Visit, usual: Mapping[str, str] | None = None) -> None:
    """`usual` are the columns of results that the page knows, for a file that does not state them."""
    files = _offered()
    if not files:
        forget()
        caption(
            _(
                "Give the file as the laboratory saved it: CSV, xlsx, xls, ods or Parquet, in any usual "
                "encoding and layout. Nothing is stored until you have seen what would happen."
            ),
            " ",
            link(_("No file yet? Take a template."), Place.DATA.address(tab="templates")),
        )
        return
    top = st.container()
    shown = [
        show_file(visit, file, place, titled=len(files) > 1, usual=usual or {})
        for place, file in enumerate(files)
    ]
    strict = st.checkbox(_("Refuse names that the warehouse does not know"), wrap=True)
    uploads = [one.upload for one in shown if one.upload]
    if len(uploads) == len(files):
        with top if len(files) > 1 else shown[0].verdict, explained():
            _show_verdict(visit, files, uploads, ImportOptions(strict=strict))


def _offered() -> list[Offered]:
    left, right = st.columns(2)
    given = left.file_uploader(_("Files"), accept_multiple_files=True, key=form_key("files"))
    text = right.text_area(
        _("Or paste a table with its header"),
        height=68,
        key=form_key("pasted"),
        placeholder=_("Paste, then click outside the box"),
    )
    files = [Offered(one.file_id, one.name, one.getvalue()) for one in given]
    if text.strip():
        digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
        files.append(Offered(digest, _("pasted text"), Pasted(text)))
    return files


def _show_verdict(
    visit: Visit, files: Sequence[Offered], uploads: Sequence[Upload], options: ImportOptions
) -> None:
    trial = _trial(visit, files, uploads, options)
    if isinstance(trial, ConflictError):
        message(
            Tone.WATCH,
            _("Some rows differ from what is stored."),
            _("Say below what they are. Nothing was stored."),
        )
        _show_problems(trial, "differences")
        ways = {way: control(f"--{way}") for way in ("amend", "append")}
        way = st.radio(_("The rows that differ"), list(ways), None, ways.__getitem__, horizontal=True)
        if way is None:
            return
        options = replace(options, amend=way == "amend", append=way == "append", reason=_("trial"))
        trial = _trial(visit, files, uploads, options)
    if isinstance(trial, FileError):
        count = len(trial.problems) + trial.more
        message(
            Tone.BAD,
            _("It cannot be imported as it is. Problems: {n}.", n=count),
            _("Change how it is read, or mend the file. Nothing was stored."),
        )
        _show_problems(trial, "problems")
    elif isinstance(trial, InputError):
        raise trial
    elif trial.added or trial.amended:
        _offer_import(visit, uploads, options, trial)
    else:
        message(
            Tone.NOTE, _("There is nothing new to import."), outcome.counts(trial), *outcome.warnings(trial)
        )


def _trial(
    visit: Visit, files: Sequence[Offered], uploads: Sequence[Upload], options: ImportOptions
) -> ImportReport | InputError:
    with visit.warehouse.read() as connection:
        state = last_visible_act(connection)
    question = (
        state,
        options,
        tuple(file.key for file in files),
        tuple(one.read and one.read.to_json() for one in uploads),
    )
    slot = "settled" if options.amend or options.append else "trial"
    bar = st.empty()
    return recalled(slot, question, lambda: _run(visit, uploads, replace(options, dry_run=True), bar))


def _run(
    visit: Visit, uploads: Sequence[Upload], options: ImportOptions, bar: DeltaGenerator
) -> ImportReport:
    doing = _("Checking…") if options.dry_run else _("Importing…")

    def advance(_file: str, fraction: float) -> None:
        bar.progress(fraction, doing)

    try:
        return import_files(visit.warehouse, uploads, options=options, progress=advance, use_profiles=True)
    finally:
        # After a real import nothing may be drawn before `done`: a second click could cut in there.
        if options.dry_run:
            bar.empty()


def _offer_import(
    visit: Visit, uploads: Sequence[Upload], options: ImportOptions, trial: ImportReport
) -> None:
    doubts = outcome.warnings(trial)
    tone = Tone.WATCH if doubts or any(name.near for name in trial.new_names) else Tone.NOTE
    expected = _(
        "Ready to import. To add: {added}. To amend: {amended}. Already stored: {unchanged}.",
        added=trial.added,
        amended=trial.amended,
        unchanged=trial.unchanged,
    )
    message(tone, expected, _("Nothing is stored yet."), *doubts, *outcome.new_names(trial))
    with st.form(form_key("import"), border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            reason = reason_input() if options.amend else None
            pressed = st.form_submit_button(_("Import now"), type="primary", icon=":material/upload:")
        bar = st.empty()
        if pressed:
            with explained():
                settled = replace(options, reason=reason)
                report = _run(visit, uploads, settled, bar)
                tone, verdicts = import_verdict(visit, report)
                done(
                    _("Imported. {counts}", counts=outcome.counts(report)),
                    *verdicts,
                    *outcome.warnings(report),
                    *(
                        [_("Your answers are kept for the next file with these headers.")]
                        if any(one.profile for one in report.files)
                        else []
                    ),
                    *outcome.onward(visit, report),
                    tone=tone,
                )


def _show_problems(error: FileError, name: str) -> None:
    groups = by_cause(error.problems)
    places = {(one.file, one.sheet) for one in error.problems}

    def row(group: Repeated) -> list[object]:
        first = group.problems[0]
        place = " · ".join(filter(None, (first.file, first.sheet))) if len(places) > 1 else ""
        cause = first.text if isinstance(first, Question) else in_page_terms(first.cause)
        rows, columns = (
            shorten(text, _LONGEST_LIST, placeholder=" …") for text in (group.rows, group.columns)
        )
        return [with_detail(rows, place), columns, cause, len(group.problems)]

    table_of(
        groups, [_("Row"), _("Column"), _("Cause"), _("Times")], row, name=name, size=_PROBLEMS_ON_A_PAGE
    )
    if error.more:
        caption(_("Further problems, not listed: {count}.", count=error.more))
