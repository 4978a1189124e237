"""What all the results of one grid share: the material, the day, who measured, and the run."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import polars as pl
import streamlit as st

from dashboard.pages.bench.method import Method
from dashboard.visit import Visit
from dashboard.widgets import Tone, day_input, message
from dashboard.widgets.inputs import name_input, pick, pick_or_none, translated
from dashboard.widgets.runs import warn_of_date
from db.bench import Desk, names_used
from db.upkeep import last_change
from labledger.bench import MEANS_NAMES, Means
from labledger.bench.runs import next_label
from labledger.names import name_key, near_match
from labledger.translations import _

LABELS = ("run", "operator", "instrument", "calibration")
Labels = tuple[str | None, ...]

# No name is empty, so this choice cannot be taken for one.
_NEW_NAME = ""


@dataclass
class Memory:
    """What a visitor's bench keeps for one method. `stored` is the token of the grid last stored."""

    names: dict[str, list[str]]
    last: dict[str, Any] = field(default_factory=dict)
    stored: str | None = None
    run: Labels | None = None
    messages: tuple[str, ...] = ()
    judged: tuple[tuple[date, int], pl.DataFrame] | None = None


@dataclass(frozen=True)
class Setting:
    """`runs` are those that the day has so far."""

    material: str | None
    kind: str
    sample: str | None
    day: date
    labels: Labels
    runs: pl.DataFrame

    def beside(self) -> pl.DataFrame:
        """What the chosen run holds already of this material and sample."""
        return _holding(of_run(self.runs, self.labels), self.material, self.kind, self.sample)


def memory_of(visit: Visit, method: Method) -> Memory:
    key = f"bench-{method.laboratory_id}-{method.method_id}"
    if key not in st.session_state:
        with visit.warehouse.read() as connection:
            st.session_state[key] = Memory(names_used(connection, method.laboratory_id))
    memory: Memory = st.session_state[key]
    return memory


def ask_setting(visit: Visit, method: Method, desk: Desk, memory: Memory) -> Setting:
    key = f"bench-{method.laboratory_id}-{method.method_id}"
    last, slots = memory.last, [*st.columns(4), *st.columns(4)]
    with slots[0]:
        start = last.get("material") or next(iter(desk.materials), None)
        material = name_input(_("Material"), desk.materials, start, key=f"{key}-material")
    with slots[1]:
        kind = pick(_("Kind"), translated(MEANS_NAMES), last.get("kind"), key=f"{key}-kind")
    with slots[2]:
        named = kind in (Means.ROUTINE, Means.SPIKE)
        sample = st.text_input(_("Sample"), disabled=not named, key=f"{key}-sample").strip()
    with slots[3]:
        day = day_input(_("Date"), visit.today, key=f"{key}-{visit.today}") or visit.today
    with slots[4]:
        operator = _listed(_("Operator"), "operator", memory, key)
    with slots[5]:
        instrument = _listed(_("Instrument"), "instrument", memory, key)
    with slots[6]:
        calibration = st.text_input(_("Calibration"), last.get("calibration") or "", key=f"{key}-calibration")
    conditions = operator, instrument, calibration.strip() or None
    last.update(zip(LABELS[1:], conditions, strict=True), material=material, kind=kind)
    runs, sample_name = _runs_of_day(visit, method, day, memory), sample if sample and named else None
    with slots[7]:
        labels = _run(runs, conditions, (material, kind, sample_name), memory)
    warn_of_date(visit, day)
    return Setting(material, kind, sample_name, day, labels, runs)


def _runs_of_day(visit: Visit, method: Method, day: date, memory: Memory) -> pl.DataFrame:
    """Judged again only after a change: the page is drawn for each field, and twice for a stored grid."""
    with visit.warehouse.read() as connection:
        state = day, last_change(connection)
    if memory.judged is None or memory.judged[0] != state:
        memory.judged = state, method.runs(visit, day, day)
    return memory.judged[1]


def runs_in(runs: pl.DataFrame) -> list[Labels]:
    return runs.select(LABELS).unique(maintain_order=True).rows()


def of_run(runs: pl.DataFrame, labels: Labels) -> pl.DataFrame:
    return runs.filter(pl.col(name).eq_missing(label) for name, label in zip(LABELS, labels, strict=True))


def run_name(labels: Labels) -> str:
    return ", ".join(filter(None, [labels[0] or "—", *labels[1:]]))


def _run(
    runs: pl.DataFrame, conditions: Labels, measured: tuple[str | None, str, str | None], memory: Memory
) -> Labels:
    """The last run goes on until the same thing is measured again: a retest is never averaged unasked."""
    held, new = runs_in(runs), (next_label(runs["run"]), *conditions)
    late = (_("repeat {run}", run=new[0]), *conditions)
    options = {new: _("New run {run}", run=new[0]), late: _("Repeat of an earlier day's run")}
    options |= {one: _("Add to run {run}", run=run_name(one)) for one in reversed(held)}
    goes_on = held and held[-1][1:] == conditions and _holding(of_run(runs, held[-1]), *measured).is_empty()
    start = held[-1] if goes_on else new
    return pick(
        _("Run"),
        options,
        start,
        key=f"bench-run-{memory.stored}-{new}-{measured}",
        help=_("A repeat is a new run. Further replicates are added to the run whose replicates disagreed."),
    )


def _holding(runs: pl.DataFrame, material: str | None, kind: str, sample: str | None) -> pl.DataFrame:
    same = [name for name in runs["material"].unique() if name_key(name) == name_key(material or "")]
    return runs.filter(pl.col("material").is_in(same), pl.col("sample").eq_missing(sample), kind=str(kind))


def _listed(label: str, column: str, memory: Memory, key: str) -> str | None:
    """A new name takes a step of its own, so that a surname without initials makes no second person."""
    known = memory.names[column]
    options = {name: name for name in known} | {_NEW_NAME: _("A new name…")}
    chosen = pick_or_none(label, options, memory.last.get(column), key=f"{key}-{column}-{len(known)}")
    if chosen != _NEW_NAME:
        return chosen
    typed = " ".join(st.text_input(_("New name"), key=f"{key}-new-{column}").split())
    same = next((name for name in known if name_key(name) == name_key(typed)), None)
    part = next((name for name in known if name_key(typed) in name_key(name)), None)
    if typed and not same and (near := part or near_match(typed, known)):
        message(Tone.WATCH, _("“{name}” is on the list already. If it is the same, choose it.", name=near))
    return same or typed or None
