"""HTML tables."""

from datetime import date

import pytest

from labledger.reading import column, factor

TABLE = [factor("lab"), column("value", required=True), column("unit"), column("date")]
PAGE = """<html><head><meta charset=windows-1251><title>1</title><style>td {}</style></head><body>
<h1>Лаборатория: ЦЗЛ</h1><table><tr><td><table>
<tr><th>Дата<th colspan=2>Примечание<th>Результат, мг/м<sup>3</sup>
<tr><td rowspan=3>15.02.2011</td><td rowspan=2 colspan=2></td><td>&nbsp;5,470</td></tr>
<tr><td>&lt;0,05</td></tr>
<tr><td><td><td x:num="5.4712"><b>5,47</b></td></tr>
<tr><td><td><td><td x:fmla="=AVERAGE(D3:D5)">3,7</td></tr>
<tr><td>16.02.2011<td><td><td>2·10<sup>3</sup></td></tr>
</table></td></tr></table></body></html>"""


def test_a_page_with_a_title_merged_cells_powers_and_a_mean(cells):
    first, second = date(2011, 2, 15), date(2011, 2, 16)
    assert cells(PAGE.encode("cp1251"), "lab date value_exact value_censored unit", TABLE) == [
        ("ЦЗЛ", first, "5.470", None, "мг/м³"),
        ("ЦЗЛ", first, "0.05", "<", "мг/м³"),
        ("ЦЗЛ", first, "5.4712", None, "мг/м³"),
        ("ЦЗЛ", second, "2e3", None, "мг/м³"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<?xml version='1.0'?><results><value>5</value></results>", "not a table"),
        ("<table><tr><td>lab<td>value<tr><td>A<td>5", "cut short"),
        ("<table><tr><td>A<td><table><tr><td>5</table></table>", "inside a row"),
        ("<table><tr><td colspan=999999999>A<td>5</table>", "limit"),
        ("<table><tr><td colspan=999999999 rowspan=2></table>", "limit"),
    ],
)
def test_what_cannot_be_read_whole_is_refused(refusal, text, cause):
    assert cause in str(refusal(text, TABLE))
