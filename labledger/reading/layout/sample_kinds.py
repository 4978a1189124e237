"""An export that mixes blanks, controls and routine samples, and has no column to say which is which."""

import re
from collections.abc import Iterator

import polars as pl

from labledger.reading.columns import ROW
from labledger.reading.layout.asking import skipping
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.questions import Question
from labledger.translations import _

_BLANK = (
    r"(?i)^(?:(?:(?:method|reagent|cal[a-z]*|rinse|prep) ?)?(?:blanks?|blk)|[ci]cb|бланк"
    r"|холост[а-я]+(?: проба| опыт)?)[ _-]?[0-9]*$|^MB$"
)
_CONTROL = r"(?i)^(?:qc|crm|srm|[ci]cv|lcs|check|control|гсо|контроль)(?:$|[^a-zа-я])"
_MOST_ASKED = 20


def kind_labels() -> dict[str, str]:
    return {"control": _("a control"), "routine": _("a routine sample"), "blank": _("a blank")}


class SampleKinds:
    """Takes a table's batches, and keeps the first row of the names that tell a kind, and of the others."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        said = "kind" in (*layout.fields, *layout.stated, *layout.given) or "study" in layout.present
        unread = [item for item in layout.unused if item.index == 0 and item.told is None]
        names = layout.fields.get("sample") or next(iter(unread), None)
        self._heading = names if "kind" in layout.matcher.columns and layout.parts and not said else None
        self.blanks: dict[str, int] = {}
        self._controls: dict[str, int] = {}
        self._others: dict[str, int] = {}

    def take(self, batch: pl.DataFrame) -> None:
        if self._heading is None:
            return
        name = self._layout.names[self._heading.index]
        rows = batch.filter(pl.col("kind").is_null()) if "kind" in batch.columns else batch
        rows = rows.select(name, ROW)
        telling = rows[name].str.contains(f"{_BLANK}|{_CONTROL}")
        for text, row in (
            rows.filter(telling).unique(name, keep="first", maintain_order=True).head(200).rows()
        ):
            (self.blanks if re.match(_BLANK, text) else self._controls).setdefault(text, row)
        if not self._others and (place := (~telling).arg_max()) is not None and telling[place] is False:
            self._others = dict([rows.row(place)])

    def questions(self) -> Iterator[Question]:
        heading, layout = self._heading, self._layout
        # A column of materials shows that every sample is a control, whatever its name.
        mixed = self.blanks or (self._controls and self._others and "material" not in layout.fields)
        if heading is None or not mixed or not layout.holds_results:
            return
        kinds = {f"kind:{kind}": label for kind, label in kind_labels().items()}
        stems = {re.sub(r"[ _-]?[0-9]+$", "*", name): name for name in reversed(self.blanks)}
        for pattern, name in list(reversed(stems.items()))[:_MOST_ASKED]:
            yield self._ask(heading, name, self.blanks[name], {"kind:blank": ""} | kinds, pattern)
        # Two controls must not be pooled under the one material that an option or a title gives.
        apart = len(self._controls) > 1 and "material" not in layout.fields
        own = {"kind:control;material:*": _("a control, and its name is the material")} if apart else {}
        for name, row in list(self._controls.items())[:_MOST_ASKED]:
            yield self._ask(heading, name, row, own | kinds)
        for name, row in self._others.items():
            text = _("What are the other samples, such as “{name}”?", name=name)
            meanings = {"kind:routine": ""} | kinds | skipping()
            yield layout.asker.of_cells(
                text, heading, name, [row], meanings, propose=bool(self._controls), pattern="*"
            )

    def _ask(
        self, heading: Heading, name: str, row: int, meanings: dict[str, str], pattern: str | None = None
    ) -> Question:
        text = _("What kind of sample is “{name}”?", name=name)
        return self._layout.asker.of_cells(text, heading, name, [row], meanings | skipping(), pattern=pattern)
