"""Joining to each result the sign or the code that any other cell of its row gives it."""

import re

import polars as pl

from labledger.reading.columns import ROW
from labledger.reading.formats.grid import cell
from labledger.reading.layout import qualifiers
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.asking import AS_WRITTEN, skipping
from labledger.reading.layout.directions import Director
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.qualifiers import BARE_SIGN, CODE, QUALIFIER, SIGN
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.problems import Problems
from labledger.reading.values.marks import STORED_NUMBER
from labledger.translations import _

_LIMIT = r"^[<>≤≥] ?[0-9][0-9.,]*$"
_REJECTED = "(?i)r|reject(ed)?|invalid|брак"
_MOST_ASKED = 20


class Signs:
    """Takes a table's batches. `joined` are the columns that gave a sign, with the results that took it."""

    def __init__(self, layout: Layout, director: Director, problems: Problems) -> None:
        self._layout, self._director, self._problems = layout, director, problems
        self._values = [part.heading for part in layout.parts]
        self._errors = [item for item in layout.qualifiers if len(item.headings) > 1]
        taken = {heading.index for item in self._errors for heading in item.headings}
        self._note = layout.fields.get("note")
        columns = [*layout.spare, *filter(None, [self._note])] if self._values else []
        self._columns = [heading for heading in columns if heading.index not in taken]
        self._censored = any(item.title.lower() == "censored" for item in self._columns)
        self.joined: dict[Heading, Heading] = {}

    def applied(self, batch: pl.DataFrame) -> pl.DataFrame:
        for heading in self._columns:
            cells = batch[self._layout.names[heading.index]]
            if cells.null_count() == len(cells):
                continue
            coded = qualifiers.holds_codes(heading)
            notable = cells if coded else cells.filter(cells.str.contains(_notable(heading)))
            if texts := notable.drop_nulls().unique(maintain_order=True).to_list():
                batch = self._with_column(batch, heading, texts)
        return batch.with_columns(map(qualifiers.with_error, self._errors)) if self._errors else batch

    def _with_column(self, batch: pl.DataFrame, heading: Heading, texts: list[str]) -> pl.DataFrame:
        coded, name = qualifiers.holds_codes(heading), self._layout.names[heading.index]
        texts = [text for text in texts if not self._director.confirms(heading, text)]
        if not coded and heading is not self._note:
            # In a column of norms “<0.5” says nothing of the result.
            echoed = self._echoed(batch, name)
            texts = [text for text in texts if text in echoed or not re.match(_LIMIT, text)]
        signs = {
            text: qualifiers.sign_of(text, heading) if coded or re.match(SIGN, text) else None
            for text in texts
        }
        if self._censored and coded:
            signs |= {text: "" for text in texts if text.lower() == "true" and not signs[text]}
        known = {text: sign for text, sign in signs.items() if sign}
        unknown = [text for text, sign in signs.items() if sign is None]
        if not (known or unknown) or not (value := self._owner(heading, (*known, *unknown)[0])):
            return batch
        for text in unknown[:_MOST_ASKED]:
            self._ask_code(batch, heading, text)
        if not known:
            return batch
        self.joined[heading] = value
        sign = pl.col(name).replace_strict(known, default=None, return_dtype=pl.String)
        worded = [text for text, found in known.items() if found == "<" and len(text) > 1 and text != "<="]
        undetected = pl.when(pl.col(name).is_in(worded)).then(pl.lit("n.d."))
        return batch.with_columns(qualifiers.with_sign(value, sign).fill_null(undetected))

    def _echoed(self, batch: pl.DataFrame, name: str) -> set[str]:
        """The limits in a column that are also their rows' results."""
        limit = pl.col(name).str.strip_chars_start("<>≤≥ ")
        same = (pl.col(cell(item.index)).str.strip_prefix(STORED_NUMBER) == limit for item in self._values)
        return set(batch.filter(pl.any_horizontal(same))[name])

    def _owner(self, heading: Heading, example: str) -> Heading | None:
        owners, asker = qualifiers.owners(heading, self._values, self._layout.unread), self._layout.asker
        if len(owners) == 1:
            return owners[0]
        answers = [
            asker.mapping(
                _("the results in “{header}”", header=item.shown),
                heading,
                f"{QUALIFIER}:{item.key(self._layout.header.headings)}",
            )
            for item in filter(None, owners[:_MOST_ASKED])
        ]
        text = _("What does “{text}” in the column “{header}” belong to?", text=example, header=heading.shown)
        self._problems.ask(asker.of_columns(text, [heading], [*answers, asker.leave_out(heading)]))
        return None

    def _ask_code(self, batch: pl.DataFrame, heading: Heading, code: str) -> None:
        rows = batch.filter(pl.col(self._layout.names[heading.index]) == code)[ROW].head(_MOST_ASKED)
        meanings = skipping() | {
            "<": _("the result is below this number"),
            ">": _("the result is above this number"),
            AS_WRITTEN: _("the number was measured"),
        }
        text = _("What does “{text}” say of the result?", text=code.removeprefix(STORED_NUMBER))
        rejected = qualifiers.holds_codes(heading) and bool(re.fullmatch(_REJECTED, code))
        asker = self._layout.asker
        self._problems.ask(asker.of_cells(text, heading, code, rows.to_list(), meanings, propose=rejected))


def _notable(heading: Heading) -> str:
    if is_analyte(heading.title):
        return BARE_SIGN
    return f"{BARE_SIGN}|{_LIMIT}" if qualifiers.holds_own_numbers(heading) else f"{SIGN}|{CODE}|{_LIMIT}"
