"""Typing in a run, and its verdict."""

import polars as pl
import streamlit as st

from dashboard.pages.bench.grid import Typed, typed_grid
from dashboard.pages.bench.method import Method
from dashboard.pages.bench.setting import (
    LABELS,
    Labels,
    Memory,
    Setting,
    ask_setting,
    memory_of,
    of_run,
    run_name,
    runs_in,
)
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, caption, explained, link, message
from dashboard.widgets.inputs import filled
from dashboard.widgets.runs import runs_grid, verdict_message
from dashboard.widgets.terms import in_page_terms
from db.bench import Desk, desk_of
from db.imports import FileReport, ImportOptions, enter_record
from labledger.bench import Means
from labledger.bench.wording import unresolved
from labledger.decimals import typed_decimal
from labledger.errors import FileError, InputError, Problem
from labledger.translations import _

Row = dict[str, str | None]

# The header is the first row of the file that a grid is stored as.
_FIRST_ROW = 2


def show_entry(visit: Visit, method: Method) -> None:
    # Fetched before the write: touching the session after it would let a second Enter cut the run short.
    memory = memory_of(visit, method)
    with visit.warehouse.read() as connection:
        desk = desk_of(connection, method.laboratory_id, method.method_id)
    setting = ask_setting(visit, method, desk, memory)
    left, right = st.columns([3, 7], gap="medium")
    with left:
        today = setting.day == visit.today
        typed = typed_grid(
            {analyte: desk.unit(setting.material, analyte) for analyte in desk.analytes},
            desk.replicates or 2,
            spike=setting.kind == Means.SPIKE,
            button=_("Store and judge") if today else _("Store for {day}", day=setting.day),
            stored=memory.stored,
            key=f"grid-{method.laboratory_id}-{method.method_id}",
        )
        caption(
            _(
                "Enter goes to the next cell, and in the last one stores the run; Ctrl+Enter stores it from "
                "any. Cells can be pasted from a spreadsheet, with or without the analytes' names."
            )
        )
        caption(link(_("A new analyte, or a result for a study"), Place.DATA.address(tab="enter")))
    with right, st.container(key="verdict"):
        if typed:
            with explained():
                _store(visit, _rows(method, desk, setting, typed), setting, typed, memory)
                st.rerun()
        else:
            _show_verdict(setting, memory)


def _rows(method: Method, desk: Desk, setting: Setting, typed: Typed) -> list[Row]:
    spiked = setting.kind == Means.SPIKE
    shared = {
        "lab": method.lab,
        "method": method.name,
        "material": filled(setting.material, _("Material")),
        "date": setting.day.isoformat(),
        "kind": Means.ROUTINE if spiked else setting.kind,
        "sample": filled(setting.sample, _("Sample")) if spiked or setting.kind == Means.ROUTINE else None,
        **dict(zip(LABELS, setting.labels, strict=True)),
    }
    before, rows = dict(setting.beside().select("analyte", "n").iter_rows()), []
    for analyte, cells in typed.values.items():
        for number, value in enumerate(filter(None, cells), before.get(analyte, 0) + 1):
            own = {"analyte": analyte, "replicate": str(number), "unit": desk.unit(setting.material, analyte)}
            spike = _spike(analyte, typed.spikes[analyte]) if spiked else None
            rows.append(shared | own | {"value": value, "spike_added": spike})
    if not rows:
        raise InputError(_("The grid is empty."))
    return rows


def _spike(analyte: str, text: str) -> str:
    if typed_decimal(filled(text, f"{analyte}: {_('Spike added')}")) <= 0:
        raise InputError(_("{analyte}: a spike must be above zero.", analyte=analyte))
    return text


def _store(visit: Visit, rows: list[Row], setting: Setting, typed: Typed, memory: Memory) -> None:
    if setting.day > visit.today:
        raise InputError(_("The date {day} is in the future.", day=setting.day))
    try:
        report = enter_record(visit.warehouse, "results", *rows, options=ImportOptions(append=True))
    except FileError as error:
        faults = [
            f"{rows[one.row - _FIRST_ROW]['analyte']}: {one.cause}" if one.row else one.cause
            for one in error.problems
        ]
        raise InputError("\n".join([_("Nothing was stored."), *dict.fromkeys(faults)])) from None
    memory.stored, memory.run = typed.token, setting.labels
    memory.messages = (*report.name_messages(), *_by_analyte(report.files[0], rows))
    for column, name in zip(LABELS[1:3], setting.labels[1:3], strict=True):
        if name and name not in memory.names[column]:
            memory.names[column] = sorted([*memory.names[column], name], key=str.casefold)


def _by_analyte(file: FileReport, rows: list[Row]) -> list[str]:
    """The warnings name the rows of a file that the analyst never saw."""
    places = {
        str(Problem(file.name, "", number)): row["analyte"] for number, row in enumerate(rows, _FIRST_ROW)
    }
    return [
        next((f"{name}: {text.removeprefix(it)}" for it, name in places.items() if text.startswith(it)), text)
        for text in file.warnings
    ]


def _show_verdict(setting: Setting, memory: Memory) -> None:
    """That of the run being added to, or else of the one last stored, or else of the day's last."""
    held = runs_in(setting.runs)
    shown = next((one for one in (setting.labels, memory.run, *reversed(held)) if one and one in held), None)
    if shown is None:
        caption(_("This day has no run yet."))
        return
    runs = of_run(setting.runs, shown)
    stored = _("Run {run} of {day} is on record.", run=run_name(shown), day=setting.day)
    verdict_message(runs, stored, _how_to_add(runs, shown))
    if memory.messages and shown == memory.run:
        message(Tone.WATCH, "\n".join(map(in_page_terms, memory.messages)))
    elsewhere = unresolved(setting.runs).join(runs, "id", "anti", maintain_order="left")
    if elsewhere.height:
        names = ", ".join(f"{run['analyte']} ({run['material']})" for run in elsewhere.iter_rows(named=True))
        message(
            Tone.WATCH, _("Failed in another run of this day, and not passed since: {names}.", names=names)
        )
    runs_grid(runs)


def _how_to_add(runs: pl.DataFrame, labels: Labels) -> str | None:
    """The field has moved on to a new run, where further replicates would be taken for a repeat."""
    names = runs.filter(pl.col("needs") > 0)["analyte"].unique(maintain_order=True)
    if names.is_empty():
        return None
    return _(
        "For the replicates still needed ({names}), first choose “{choice}” under Run.",
        names=", ".join(names),
        choice=_("Add to run {run}", run=run_name(labels)),
    )
