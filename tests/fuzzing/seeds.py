"""Sound inputs from which the fuzzer starts, and words that it may put in. `@` stands for its input."""

DELIMITED = (
    'Журнал "Альфа"\ndate;value;lab\n01.03.2025;5,47;"A; ""B"""\n02.03.2025;<0,05;"two\nlines"\n',
    "sep=|\ndate|value\r\n2025-03-01|1.5\r\n",
    "date value\n2025-03-01   1.5\n",
    "Value, %\n5,47\n5,50\n",
    'date,value\n2025-03-01,"1,5"\n2025-03-02\t2\n',
)
HTML = (
    "<html><style>td{}</style><p>Title</p><table><tr><th colspan=2>date</th><th>value</th></tr>"
    '<tr><td rowspan="2">a<br>b</td><td x:num="1.234">1,23</td><td>10<sup>-3</sup></td></tr>'
    '<tr><td x:fmla="=AVERAGE(B2:B3)">&lt;0.5</td></tr></table></html>',
    "<table><caption>c</caption><tr style='display:none'><td>1<td><s>2</s><tr><td>3</table><table></table>",
)
HTML_WORDS = (
    '<table> </table> <tr> </tr> <td> </td> <td <sup> <br> <p> colspan= rowspan= x:num= x:fmla= "1e999" '
    '"nan" 99999999 &#0; &nbsp; <!-- --> <![ ]> <script> <xml>'
)
NUMBERS = (
    "1 234,5",
    "<0,05 мг/кг",
    "(1.20 ± 0.05) %",
    "1,2×10⁻³",
    "не обн.",
    "ND<5",
    '0.00;"<"0.000',
    "0.0%",
)
DATES = (
    "11/03/2014",
    "2014-03-11",
    "11 марта 2014 г.",
    "Mar 11th, 14",
    "41709.5",
    "8:30:15.5 pm +03:00",
    "08.30",
)
FORMULAS = (
    "y = a*b/(c-d)^-a",
    "sqrt(a)+1,5e-3",
    "-a^b^c",
    "=ABS(B2-B3)",
    "of:=AVERAGE([.B2:.B4])",
    "(B2+B3)/2",
)

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
XLSX = {
    "_rels/.rels": f'{_LINKS}<Relationship Id="r" Type="{_OFFICE}/officeDocument" Target="xl/workbook.xml"/>'
    "</Relationships>",
    "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><sheets><sheet name="S" sheetId="1" r:id="s"/>'
    "</sheets></workbook>",
    "xl/_rels/workbook.xml.rels": f'{_LINKS}<Relationship Id="s" Type="{_OFFICE}/worksheet"'
    ' Target="worksheets/sheet1.xml"/></Relationships>',
    "xl/styles.xml": f"<styleSheet {_MAIN}><fonts><font/><font><strike/></font></fonts>"
    '<cellXfs><xf numFmtId="0"/>'
    '<xf numFmtId="10" fontId="1"/><xf numFmtId="14"/><xf numFmtId="46"/></cellXfs></styleSheet>',
    "xl/worksheets/sheet1.xml": f"<worksheet {_MAIN}>@</worksheet>",
}
_SPACES = " ".join(
    f'xmlns:{name[:2]}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)
ODS = {
    "content.xml": f'<of:document-content {_SPACES}><ta:table ta:name="S">@</ta:table></of:document-content>'
}
XML2003 = '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">@</Workbook>'
SHEETS = (
    'x<sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>value</t></is></c>'
    '<c r="B1" s="2"><v>45000</v></c></row>'
    '<row r="2" hidden="1"><c r="A2" s="1"><v>0.5</v></c><c r="B2" t="e"><v>#N/A</v></c></row><row r="3">'
    '<c r="A3"><f t="shared" si="0">SUM(A1:A2)</f><v>1</v></c><c r="B3"><f>A1</f></c></row></sheetData>'
    '<mergeCells><mergeCell ref="A1:A2"/></mergeCells>',
    'x<sheetData><row><c s="3"><v>1.5</v></c><c t="b"><v>1</v></c></row></sheetData>',
    'o<ta:table-row ta:number-rows-repeated="2"><ta:table-cell of:value-type="float" of:value="1.5"'
    ' ta:number-rows-spanned="2" ta:formula="of:=SUM([.A1:.A2])"><te:p>1,50<te:s/>%</te:p></ta:table-cell>'
    '<ta:table-cell ta:number-columns-repeated="2" of:value-type="date" of:date-value="2025-03-01"/>'
    '<ta:table-cell of:value-type="time" of:time-value="PT8H30M0S"/></ta:table-row>',
    's<Styles><Style ID="a"><NumberFormat Format="0.00%"/></Style></Styles><Worksheet Name="S"><Table>'
    '<Column Span="1" StyleID="a"/><Row Index="2"><Cell MergeDown="1" Formula="=SUM(R[-2]C:R[-1]C)">'
    '<Data Type="Number">1.50</Data></Cell><Cell Index="3" MergeAcross="1"><Data Type="DateTime">'
    "2025-03-01T00:00:00</Data></Cell></Row></Table></Worksheet>",
)
SHEET_WORDS = (
    '999999 1048576 1e999 -1 NaN XFD ZZZ "0" &#2; <row> </row> <c> <Row> <Cell> <ta:table-row/> percentage'
)
