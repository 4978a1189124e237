"""A method's runs with their verdicts, the newest first."""

from datetime import date, timedelta

import polars as pl
import streamlit as st

from dashboard.pages.bench.method import Method
from dashboard.visit import Visit
from dashboard.widgets import caption, choose, choose_day, table_of, with_detail
from dashboard.widgets.inputs import translated
from dashboard.widgets.runs import run_cells, run_headers
from labledger.bench import RUN_VERDICT_NAMES, tally
from labledger.bench.wording import chance_text, counts_text
from labledger.translations import _


def ask_period(visit: Visit, days: int) -> tuple[date | None, date | None]:
    """Draws into two columns of its own."""
    first, last = st.columns(2)
    with first:
        since = choose_day(_("From the date"), "since", default=visit.today - timedelta(days))
    with last:
        return since, choose_day(_("To the date"), "until")


def show_journal(visit: Visit, method: Method) -> None:
    period, verdicts = st.columns([2, 1])
    with period:
        runs = method.runs(visit, *ask_period(visit, 31))
    with verdicts:
        state = choose(_("Verdict"), translated(RUN_VERDICT_NAMES), "state", everything=_("All"))
    found = tally(runs)
    caption(counts_text(found), " ", chance_text(found) or "")
    shown = runs.filter(pl.col("verdict") == state) if state else runs
    table_of(
        shown.reverse(),
        [_("Date"), _("Run"), *run_headers()],
        lambda run: [run["day"], with_detail(run["run"], run["operator"]), *run_cells(run)],
        name="runs",
        empty=_("No run matches these filters."),
    )
