"""A grid of texts that takes cells pasted from a spreadsheet. It lives in the browser until it is sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from dashboard.widgets.acts import form_key
from labledger.translations import _

_MOST_ROWS = 500
_ASSETS = Path(__file__).parents[1] / "assets"
_SCRIPT = (_ASSETS / "sheet.js").read_text(encoding="utf-8")
_STYLE = (_ASSETS / "grid.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class SheetColumn:
    """A pasted header may also be its `alias`. `choices` are offered, and any other text is taken too."""

    header: str
    alias: str = ""
    choices: Sequence[str] = ()


def sheet(
    name: str,
    columns: Sequence[SheetColumn],
    rows: Sequence[Sequence[str]],
    button: str,
    *,
    labels: Sequence[str] | None = None,
    locked: Sequence[tuple[int, int]] = (),
) -> list[list[str]] | None:
    """Every row, when it is sent. With `labels` the rows are those; without, more can be added."""
    data = {
        "name": name,
        "headers": [one.header for one in columns],
        "aliases": [one.alias for one in columns],
        "choices": [list(one.choices) for one in columns],
        "rows": rows,
        "labels": labels,
        "locked": locked,
        "most": _MOST_ROWS,
        "texts": {
            "store": button,
            "more": _("One more row"),
            "unknown": _("Nothing was pasted: “{name}” is not in the grid, or comes twice.", name="{}"),
            "locked": _("Nothing was pasted: the cell “{name}” cannot be changed.", name="{}"),
            "large": _("Nothing was pasted: it does not fit the grid from this cell."),
        },
    }
    draw = st.components.v2.component("labledger_sheet", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    sent = draw(key=form_key(f"sheet-{name}"), data=data, on_sent_change=lambda: None).sent
    return [[str(cell).strip() for cell in row] for row in sent["rows"][:_MOST_ROWS]] if sent else None
