"""A grid of analytes by replicates. It lives in the browser, so typing and pasting wait for no server."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from labledger.translations import _

MOST_REPLICATES = 20

_ASSETS = Path(__file__).parents[2] / "assets"
_SCRIPT, _STYLE = ((_ASSETS / f"grid.{suffix}").read_text(encoding="utf-8") for suffix in ("js", "css"))


@dataclass(frozen=True)
class Typed:
    """By analyte. `token` stays the same until the grid is stored, so a second Enter stores nothing."""

    token: str
    values: dict[str, list[str]]
    spikes: dict[str, str]


def typed_grid(
    units: Mapping[str, str | None],
    replicates: int,
    *,
    spike: bool,
    button: str,
    stored: str | None,
    key: str,
) -> Typed | None:
    """What was typed, when it is sent. The grid empties once its token comes back as `stored`."""
    texts = {
        "analyte": _("Analyte"),
        "unit": _("Unit"),
        "spike": _("Spike added"),
        "store": button,
        "more": _("One more replicate"),
        "unknown": _("Nothing was pasted: this method has no analyte “{name}”.", name="{}"),
        "twice": _("Nothing was pasted: “{name}” has two lines.", name="{}"),
        "large": _("Nothing was pasted: it does not fit the grid from this cell."),
    }
    data = {"rows": list(units.items()), "replicates": replicates, "most": MOST_REPLICATES, "spike": spike}
    draw = st.components.v2.component("labledger_grid", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    sent = draw(key=key, data=data | {"stored": stored, "texts": texts}, on_sent_change=lambda: None).sent
    if not sent or sent["token"] == stored:
        return None
    rows = [row for row in sent["rows"] if row["analyte"] in units]
    return Typed(
        str(sent["token"]),
        {row["analyte"]: [str(cell).strip() for cell in row["values"][:MOST_REPLICATES]] for row in rows},
        {row["analyte"]: str(row["spike"]).strip() for row in rows if spike},
    )
