"""An export that mixes blanks, controls and routine samples, and has no column to say which is which."""

import re
from collections.abc import Iterator

import polars as pl

from labledger.names import name_key
from labledger.reading.columns import ROW, header_key
from labledger.reading.layout.asking import skipping
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Question
from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _

_BLANK = (
    r"(?i)^(?:(?:(?:method|reagent|cal[a-z]*|rinse|prep) ?)?(?:blanks?|blk)|[a-z0-9]+ blank|[ci]cb|бланк"
    r"|холост[а-я]+(?: проба| опыт)?)[ _-]?[0-9]*$|^MB(?:[ _-][0-9]+)?$"
)
_CONTROL = r"(?i)^(?:qc|crm|srm|nist|[ci]cv|lcs|check|control|гсо|контроль)(?:$|[^a-zа-я])"
# These may be calibrators or controls.
_STANDARD = r"(?i)^(?:std|standard|cal|стандарт)(?:$|[^a-zа-я])"
_CALIBRATOR = r"(?i)cal(?:ib[a-z]*)?[ ._-]?(?:std|standard|blk|blank)|calibrat(?:or|ion)|градуиров.*"
_TYPE = r"(?i)(?:[a-z]+ )?type|тип"
_MOST_ASKED = 20
_KINDS = {
    header_key(text): kind for kind, others in KNOWN["kind"].choices.items() for text in (kind, *others)
}


def is_calibrator(text: str) -> bool:
    return bool(re.fullmatch(_CALIBRATOR, text))


def kind_labels() -> dict[str, str]:
    return {"control": _("a control"), "routine": _("a routine sample"), "blank": _("a blank")}


class SampleKinds:
    """Takes a table's batches, and keeps the first row of the names that tell a kind, and of the others."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._layout = layout
        kinds = layout.fields.get("kind")
        # An instrument's types tell the controls from the rest, but not from one another.
        self._typed = bool(kinds and kinds.told and re.fullmatch(_TYPE, kinds.title))
        said = "kind" in (*layout.fields, *layout.stated, *layout.given) or "study" in layout.present
        self._open = "kind" in layout.matcher.columns and bool(layout.parts) and not said
        unread = [item for item in layout.unused if item.index == 0 and item.told is None]
        own = [item for item in layout.directions if "kind" in item.labels]
        names = layout.fields.get("sample") or next(iter([*unread, *(item.heading for item in own)]), None)
        self._heading = names if self._open or self._typed else None
        own = [item for item in layout.directions if names and item.heading.index == names.index]
        # What was said of an earlier file's other samples does not hold for a new blank or control.
        self._earlier = [
            item
            for item in own
            if item.text == "*" and "kind" in item.labels and item.key in options.remembered
        ]
        self._said = [item for item in own if item not in self._earlier and item.meaning is not None]
        self.blanks: dict[str, int] = {}
        self._controls: dict[str, int] = {}
        self._standards: dict[str, int] = {}
        self._others: dict[str, int] = {}

    def take(self, batch: pl.DataFrame) -> None:
        if self._heading is None:
            return
        name = self._layout.names[self._heading.index]
        if self._typed:
            types = [
                text for text in batch["kind"].unique() if _KINDS.get(header_key(text or "")) == "control"
            ]
            self._keep(self._controls, batch.filter(pl.col("kind").is_in(types)).select(name, ROW))
            return
        undecided = "kind" in batch.columns and not self._earlier
        rows = (batch.filter(pl.col("kind").is_null()) if undecided else batch).select(name, ROW)
        telling = rows[name].str.contains(f"{_BLANK}|{_CONTROL}|{_STANDARD}")
        named = rows.filter(telling)
        self._keep(self.blanks, named.filter(pl.col(name).str.contains(_BLANK)))
        named = named.filter(~pl.col(name).str.contains(_BLANK))
        if not any(item.labels["kind"] == "control" for item in self._earlier):
            self._keep(self._controls, named.filter(pl.col(name).str.contains(_CONTROL)))
            self._keep(self._standards, named.filter(pl.col(name).str.contains(_STANDARD)))
        if not (self._others or self._earlier):
            self._others = dict(rows.filter(~telling).head(1).rows())

    def _keep(self, found: dict[str, int], rows: pl.DataFrame) -> None:
        for text, row in rows.drop_nulls().unique(rows.columns[0], maintain_order=True).head(200).rows():
            if not any(item.fits(name_key(text.removeprefix(STORED_NUMBER))) for item in self._said):
                found.setdefault(text, row)

    def questions(self) -> Iterator[Question]:
        heading, layout = self._heading, self._layout
        if not layout.holds_results:
            return
        if self._open and not self._earlier and (types := self._column_of_types()):
            text = _(
                "Does the column “{header}” tell controls, blanks and samples apart?", header=types.shown
            )
            answers = [layout.asker.mapping(_("yes"), types, "kind"), layout.asker.leave_out(types)]
            yield layout.asker.of_columns(text, [types], answers, propose=True)
        elif heading and self._is_mixed():
            yield from self._of_names(heading)

    def _column_of_types(self) -> Heading | None:
        if any("kind" in item.labels for item in self._layout.directions):
            return None
        for item in self._layout.unused:
            if item.told is None and re.fullmatch(_TYPE, item.title):
                kinds = {_KINDS.get(header_key(text)) for text in item.cells if text}
                if len(kinds) > 1 and kinds & {"control", "blank"}:
                    return item
        return None

    def _is_mixed(self) -> bool:
        # A column of materials shows that every sample is a control, whatever its name.
        pooled = "material" not in self._layout.fields
        if self._typed:
            return pooled and bool(self._controls) and len(self._controls) + len(self._said) > 1
        if self._earlier:
            return bool(self.blanks or self._controls or self._standards)
        return bool(self.blanks or (self._controls and (self._others or self._standards) and pooled))

    def _of_names(self, heading: Heading) -> Iterator[Question]:
        kinds = {f"kind:{kind}": label for kind, label in kind_labels().items()}
        stems = {_stem(name): name for name in reversed(self.blanks)}
        for pattern, name in list(reversed(stems.items()))[:_MOST_ASKED]:
            meanings = {"kind:blank": ""} | kinds
            yield self._ask(heading, name, self.blanks[name], meanings, pattern, not is_calibrator(name))
        # Two controls must not be pooled under the one material that an option or a title gives.
        apart = (len(self._controls) > 1 or self._said) and "material" not in self._layout.fields
        own = {"kind:control;material:*": _("a control, and its name is the material")} if apart else {}
        for name, row in list(self._controls.items())[:_MOST_ASKED]:
            # QC-1 and QC-2 may be two materials, or one that was measured twice.
            alike = sum(_stem(other) == _stem(name) for other in self._controls) > 1
            yield self._ask(heading, name, row, own | kinds, None, not (alike or (own and self._said)))
        stems = {_stem(name): name for name in reversed(self._standards)}
        for pattern, name in list(reversed(stems.items()))[:_MOST_ASKED]:
            yield self._ask(heading, name, self._standards[name], skipping() | own | kinds, pattern, False)
        for name, row in self._others.items():
            text = _("What are the other samples, such as “{name}”?", name=name)
            meanings = {"kind:routine": ""} | kinds | skipping()
            yield self._layout.asker.of_cells(text, heading, name, [row], meanings, pattern="*")

    def _ask(
        self, heading: Heading, name: str, row: int, meanings: dict[str, str], pattern: str | None, sure: bool
    ) -> Question:
        text, asker = _("What kind of sample is “{name}”?", name=name), self._layout.asker
        return asker.of_cells(
            text, heading, name, [row], meanings | skipping(), propose=sure, pattern=pattern
        )


def _stem(name: str) -> str:
    return re.sub(r"[ _-]?[0-9]+$", "*", name)
