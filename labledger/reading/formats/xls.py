"""Excel 97–2003 workbooks, through xlrd, which shows their error cells and number formats."""

import io
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import Any

import xlrd

from labledger.reading.formats.grid import Concealed, Grid, Line, Merge, sheet_grid
from labledger.reading.formats.stored_cells import NumberFormat, cell_text
from labledger.reading.source import Source
from labledger.reading.values.marks import EPOCH_1900, EPOCH_1904

_SECONDS_A_DAY = 86_400


def xls_grids(source: Source) -> list[Grid]:
    content = source.start(source.size)
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: known.format_str or "" for key, known in book.format_map.items()}
    formats = [NumberFormat.of(codes.get(style.format_key, "")) for style in book.xf_list]
    struck = {
        index for index, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out
    }
    return [_grid(sheet, formats, struck, bool(book.datemode)) for sheet in book.sheets()]


def _grid(sheet: Any, formats: Sequence[NumberFormat], struck: Collection[int], mac: bool) -> Grid:
    epoch = EPOCH_1904 if mac else EPOCH_1900

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment = datetime.combine(epoch, time()) + timedelta(seconds=round(cell.value * _SECONDS_A_DAY))
            return cell_text(moment.time() if cell.value < 1 else moment)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return cell_text(value, formats[cell.xf_index])

    def lines() -> Iterator[Line]:
        for index in range(sheet.nrows):
            yield index + 1, [text(cell) for cell in sheet.row(index)]

    merges = [Merge(left, top + 1, bottom) for top, bottom, left, _right in sheet.merged_cells]
    concealed = Concealed({index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden})
    for index in range(sheet.nrows) if struck else ():
        cells = enumerate(sheet.row(index))
        concealed.struck.update(
            (index + 1, place) for place, cell in cells if cell.xf_index in struck and text(cell)
        )
    return sheet_grid(
        sheet.name,
        lines,
        sheet.ncols,
        merges,
        hidden=bool(sheet.visibility),
        concealed=concealed,
        epoch=epoch,
    )
