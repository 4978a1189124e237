"""xlsx forms in the current language. A filled form is imported as it is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from labledger.arguments import require_among
from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.reading import KINDS, Column, Type, column
from labledger.reading.kinds import EXPOSURE, TEMPERATURE
from labledger.translations import N_, _, current_language
from labledger.writing.workbooks import new_workbook, write_text

_CHECKED_ROWS = 5_000
_MOST_FORM_ROWS = 10_000
# ISO Guide 35 asks for at least 10 units. Rows that stay empty are skipped on import.
_UNITS, _REPLICATES, _STABILITY_DATES = 12, 3, 8
_EXPOSED_RESULTS = 60
_LONGEST_SHEET_NAME = 31
_NOT_IN_A_SHEET_NAME = re.compile(r"[][:*?/\\']")

# The sample, the kind and the material of each row.
_Run = list[tuple[str, str, str]]

_HINTS = {
    Type.VALUE: N_("A number with all its digits. Also <0.05, n.d., or 84.784 ± 0.016."),
    Type.NUMBER: N_("A number with all its digits."),
    Type.DATE: N_("A date, such as 2025-03-14."),
    Type.UNIT: N_("A unit, such as %, mg/kg or mg/L."),
}
_CONDITION_HINTS = {
    EXPOSURE.name: N_("With its unit, such as 4 weeks or 6 months. For a reference unit, 0."),
    TEMPERATURE.name: N_("In °C, such as -20 or +4."),
}


@dataclass(frozen=True)
class ResultForm:
    """One laboratory's part in a study. The defaults are the design of OST 95 10596-2005, annex A."""

    study: str
    lab: str
    method: str
    material: str
    analyte: str
    unit: str | None = None
    runs: int = 3
    portions: int = 5
    blanks: int = 3
    control_material: str | None = None


@dataclass(frozen=True)
class MethodSheet:
    """`analytes` are those that a laboratory measures by one method, each with its unit."""

    method: str
    analytes: tuple[tuple[str, str | None], ...]
    runs: int = 3


@dataclass(frozen=True, kw_only=True)
class CampaignForm:
    """One laboratory's part in the studies of one `purpose`. With an empty `lab`, it writes its own name."""

    study: str
    purpose: str
    lab: str
    material: str
    sheets: tuple[MethodSheet, ...]
    portions: int = 5
    blanks: int = 3
    control_material: str | None = None
    # A stability study by exposure and temperature, and not by date.
    exposures: bool = False


def write_form(path: Path | str, kind: str) -> None:
    """An empty form for one of the file kinds. The headers of required columns are shaded."""
    require_among(kind, KINDS)
    columns = KINDS[kind].columns
    if kind == "norms":
        columns = tuple(replace(item, name="norm") if item.name == "document" else item for item in columns)
    with replacing(_xlsx(path)) as draft, new_workbook(draft) as book:
        sheet = book.add_worksheet(kind)
        _write_header(book, sheet, 0, columns, _CHECKED_ROWS)


def write_result_form(path: Path | str, form: ResultForm) -> None:
    """Annex A's result form: in each run the portions, one portion of a certified material, and blanks."""
    runs = _annex_a(form, form.runs)
    with replacing(_xlsx(path)) as draft, new_workbook(draft) as book:
        names = ("study", "lab", "method", "material", "analyte", "unit")
        title = {name: getattr(form, name) for name in names}
        _write_sheet(book, book.add_worksheet("results"), title, runs, [column("value", required=True)])


def write_campaign_form(path: Path | str, form: CampaignForm) -> None:
    """A sheet for each of the laboratory's methods, with a column for each analyte."""
    designs = [_design(form, one.runs) for one in form.sheets]
    with replacing(_xlsx(path)) as draft, new_workbook(draft) as book:
        for place, (one, runs) in enumerate(zip(form.sheets, designs, strict=True), 1):
            title = {"study": form.study, "lab": form.lab, "method": one.method, "material": form.material}
            headers = (", ".join(filter(None, pair)) for pair in one.analytes)
            values = [replace(column("value", required=True), name=text, russian=text) for text in headers]
            name = f"{place} {_NOT_IN_A_SHEET_NAME.sub(' ', one.method)}"[:_LONGEST_SHEET_NAME].strip()
            conditions = [EXPOSURE, TEMPERATURE] if form.exposures else []
            _write_sheet(book, book.add_worksheet(name), title, runs, [*conditions, *values])


def _design(form: CampaignForm, runs: int) -> list[_Run]:
    if form.purpose == "homogeneity":
        units = [(str(unit), "control", form.material) for unit in range(1, _UNITS + 1)]
        return [units] * _REPLICATES
    if form.exposures:
        return [[("", "control", form.material)] * _EXPOSED_RESULTS]
    if form.purpose == "stability":
        return [[("", "control", form.material)] * _REPLICATES] * _STABILITY_DATES
    return _annex_a(form, runs)


def _annex_a(form: ResultForm | CampaignForm, runs: int) -> list[_Run]:
    size = form.portions + bool(form.control_material) + form.blanks
    if min(runs, form.portions) < 1 or form.blanks < 0 or runs * size > _MOST_FORM_ROWS:
        raise InputError(_("A form needs a run and a portion, and has at most {n} rows.", n=_MOST_FORM_ROWS))
    portions = [
        *[("control", form.material)] * form.portions,
        *([("control", form.control_material)] if form.control_material else []),
        *[("blank", form.material)] * form.blanks,
    ]
    return [[(str(run * size + n), *one) for n, one in enumerate(portions, 1)] for run in range(runs)]


def _write_sheet(
    book: Any, sheet: Any, title: Mapping[str, str | None], runs: Sequence[_Run], values: Sequence[Column]
) -> None:
    departures = replace(column("note"), name="departures from the method", russian="Отклонения от методики")
    columns = [*map(column, ("run", "date", "sample", "kind", "material")), *values, departures]
    top = _write_title_block(book, sheet, title)
    _write_header(book, sheet, top, columns, sum(map(len, runs)))
    _write_runs(book, sheet, top + 1, runs, len(values))
    sheet.set_column(len(columns) - 1, len(columns) - 1, 40)


def _xlsx(path: Path | str) -> Path:
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(_("{file}: the name of a form must end in .xlsx.", file=path))
    return Path(path)


def _header(item: Column) -> str:
    return item.russian if item.russian and current_language() == "ru" else item.name


def _choice(item: Column, choice: str) -> str:
    return item.choices[choice][0] if current_language() == "ru" and item.choices[choice] else choice


def _write_header(book: Any, sheet: Any, row: int, columns: Sequence[Column], rows_below: int) -> None:
    # As text, a cell keeps its trailing zeros, and 5.12 does not turn into the fifth of December.
    text, day = book.add_format({"num_format": "@"}), book.add_format({"num_format": "yyyy-mm-dd"})
    for index, item in enumerate(columns):
        shade = {"bg_color": "#DDEBF7"} if item.required else {}
        write_text(sheet, row, index, _header(item), book.add_format({"bold": True, "border": 1, **shade}))
        sheet.set_column(
            index, index, max(16, len(_header(item)) + 4), day if item.type is Type.DATE else text
        )
        if guidance := _guidance(item):
            sheet.data_validation(row + 1, index, row + rows_below, index, guidance)
    sheet.freeze_panes(row + 1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _guidance(item: Column) -> dict[str, object]:
    if item.type is Type.CHOICE:
        return {"validate": "list", "source": [_choice(item, choice) for choice in item.choices]}
    if item.type is Type.FLAG:
        return {"validate": "list", "source": [_("yes"), _("no")]}
    hint = _CONDITION_HINTS.get(item.name) or _HINTS.get(item.type)
    return {"validate": "any", "input_message": _(hint)} if hint else {}


def _write_title_block(book: Any, sheet: Any, title: Mapping[str, str | None]) -> int:
    """Gives the row for the header."""
    write_text(
        sheet, 0, 0, _("Results of measurements for a study"), book.add_format({"bold": True, "size": 14})
    )
    names = (*title, "operator", "instrument")
    bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    for row, name in enumerate(names, 2):
        write_text(sheet, row, 0, _header(column(name)).capitalize() + ":", bold)
        write_text(sheet, row, 1, title.get(name) or "", text)
    return len(names) + 3


def _write_runs(book: Any, sheet: Any, top: int, runs: Sequence[_Run], values: int) -> None:
    given = book.add_format({"border": 1, "num_format": "@"})
    to_fill = {"border": 1, "bg_color": "#FFF9E5", "valign": "top"}
    text, day = (book.add_format(to_fill | {"num_format": code}) for code in ("@", "yyyy-mm-dd"))
    row = top
    for run, portions in enumerate(runs, 1):
        first = row
        for sample, kind, material in portions:
            cells = (str(run), "", sample, _choice(column("kind"), kind), material, *[""] * values, "")
            for index, content in enumerate(cells):
                write_text(sheet, row, index, content, given if content else day if index == 1 else text)
            row += 1
        if row - first > 1:
            sheet.merge_range(first, 1, row - 1, 1, "", day)
