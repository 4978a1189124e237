"""Importing uploaded files or a pasted table: first on trial, then for good."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.data import outcome
from dashboard.pages.data.memory import forget, recalled
from dashboard.pages.data.preview import Offered, show_file
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, caption, done, explained, form_key, link, message, table_of
from dashboard.widgets.inputs import pick_or_none, reason_input
from dashboard.widgets.terms import control, in_page_terms
from db.imports import (
    ConflictError,
    ImportOptions,
    ImportReport,
    Upload,
    import_files,
    load_profile,
    profile_names,
    save_profile,
)
from db.upkeep import last_visible_act
from labledger.errors import FileError, InputError, Problem
from labledger.reading import Pasted, ReadOptions
from labledger.translations import _

_PROBLEMS_ON_A_PAGE = 8


def show_upload(visit: Visit) -> None:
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
    verdict = st.container()
    profile_name, profile, strict = _settings(visit)
    uploads = [show_file(file, place, profile, profile_name) for place, file in enumerate(files)]
    with verdict, explained():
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


def _settings(visit: Visit) -> tuple[str, ReadOptions, bool]:
    with visit.warehouse.read() as connection:
        saved = {name: name for name in profile_names(connection)}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        name = pick_or_none(_("Read with a saved profile"), saved, width=300) if saved else None
        strict = st.checkbox(_("Refuse names that the warehouse does not know"), wrap=True)
    with visit.warehouse.read() as connection:
        return name or "", load_profile(connection, name) if name else ReadOptions(), strict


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
        return import_files(visit.warehouse, uploads, options=options, progress=advance)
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
            adjusted = uploads[0].read if len(uploads) == 1 and uploads[0].read != ReadOptions() else None
            profile = (
                st.text_input(
                    _("Save this way of reading as a profile"),
                    placeholder=_("Its name, if you wish"),
                    width=320,
                )
                if adjusted
                else ""
            )
            pressed = st.form_submit_button(_("Import now"), type="primary", icon=":material/upload:")
        bar = st.empty()
        if pressed:
            with explained():
                settled = replace(options, reason=reason)
                if adjusted and profile.strip():
                    save_profile(visit.warehouse, profile, adjusted)
                report = _run(visit, uploads, settled, bar)
                done(
                    _("Imported. {counts}", counts=outcome.counts(report)),
                    *outcome.warnings(report),
                    *outcome.onward(visit, report),
                )


def _show_problems(error: FileError, name: str) -> None:
    def row(one: Problem) -> list[object]:
        return [
            " · ".join(filter(None, (one.file, one.sheet))),
            one.row,
            one.column,
            in_page_terms(one.cause),
        ]

    columns = [_("File"), _("Row"), _("Column"), _("Cause")]
    table_of(error.problems, columns, row, name=name, size=_PROBLEMS_ON_A_PAGE)
    if error.more:
        caption(_("Further problems, not listed: {count}.", count=error.more))
