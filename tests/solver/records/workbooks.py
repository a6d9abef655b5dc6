"""One forecast in every format of workbook, and the means to make others."""

import io
import zipfile
from pathlib import Path

import openpyxl

from tests.solver.records.test_saving import CELLS, FORMS

SHEET = "xl/worksheets/sheet1.xml"


def unpacked(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


PARTS = unpacked(FORMS["workbook"])


def repacked(changes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (PARTS | changes).items():
            with archive.open(name, "w") as part:
                for piece in [content] if isinstance(content, bytes) else content:
                    part.write(piece)
    return buffer.getvalue()


def with_rows(rows):
    return repacked({SHEET: PARTS[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")})


def sheet(rows, *merged, formats=None):
    """A workbook whose formulas are formulas, with `merged` ranges and number `formats`."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    book.save(buffer)
    return buffer.getvalue()


def edited(data, old, new):
    parts = unpacked(data)
    assert old in parts[SHEET]
    return repacked(parts | {SHEET: parts[SHEET].replace(old, new)})


def ods(rows):
    mimetype = b"application/vnd.oasis.opendocument.spreadsheet"
    content = f'<office:spreadsheet><table:table table:name="A">{rows}</table:table>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", mimetype)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", content + "</office:spreadsheet>")
    return buffer.getvalue()


def ods_row(*cells, repeats=1):
    content = "".join(cells)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{content}</table:table-row>'


def ods_cell(value, kind="string", repeats=1):
    key = "value" if kind == "float" else f"{kind}-value"
    return (
        f'<table:table-cell office:value-type="{kind}" office:{key}="{value}"'
        f' table:number-columns-repeated="{repeats}"/>'
    )


def excel_xml(rows):
    return (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f'<Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet></Workbook>'
    ).encode()


def xml_cell(value, kind="String", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data></Cell>'


PAGE = """
  <html><head><title>Calls</title><style>td { color: black }</style></head><body>
  <h1>Forecast</h1><table><tr><td colspan=5 rowspan=9>Spring</td></tr><tr></tr></table>
  <TABLE><tr><th>Date<th>Time<th>Queue<th>Calls<br>offered<th>AHT
  <tr><td rowspan=4>2026-03-13<td>09:00<td rowspan="4"><b>Caf</b>é<td>980<td>240.5
  <tr></tr><tr><td>09:30</td><td><div>1&nbsp;250</div></td><td>185<script>1</script></td></tr>
  <tr><td>10:00<td>12.5<td>200</TABLE></body></html>
"""
XML_ROWS = [
    [xml_cell(header) for header in CELLS[0]],
    [
        xml_cell("2026-03-13T00:00:00.000", "DateTime", 'ss:MergeDown="2"'),
        xml_cell("1899-12-31T09:00:00.000", "DateTime"),
        xml_cell("<![CDATA[Café]]>", "String", 'ss:MergeDown="2"'),
        xml_cell("980</Data><Comment><Data>5</Data></Comment><Data>", "Number"),
        xml_cell("1899-12-31T00:04:00.500", "DateTime"),
    ],
    *(
        [
            xml_cell(time, "String", 'ss:Index="2"'),
            xml_cell(calls, "Number", 'ss:Index="4"'),
            xml_cell(aht),
        ]
        for time, calls, aht in [("09:30", 1250, "0:03:05"), ("10:00", 12.5, "0:03:20")]
    ),
]
ODS_ROWS = [
    ("2026-03-13", "PT09H00M00S", "Café", 980, "PT00H04M00.5S"),
    ("2026-03-13", "PT09H30M00S", "Café", 1250, "PT00H03M05S"),
    ("2026-03-13", "PT10H00M00S", "Café", 12.5, "PT00H03M20S"),
]
ODS_KINDS = ("date", "time", "string", "float", "time")
FORMATS = {
    "merged date and queue": sheet(CELLS, "A2:A4", "C2:C4"),
    "merged title": sheet([["Forecast"], [], *CELLS], "A1:E2"),
    "xls": Path(__file__).with_name("forecast.xls").read_bytes(),  # Written with xlwt.
    "ods": ods(
        ods_row(*map(ods_cell, CELLS[0]))
        + "".join(ods_row(*map(ods_cell, row, ODS_KINDS)) for row in ODS_ROWS)
        + ods_row('<table:table-cell table:number-columns-repeated="16384"/>', repeats=2**20 - 4)
    ),
    "web page": PAGE.encode(),
    "web page with an open table": PAGE.replace("</TABLE>", "").encode(),
    "web page in UTF-16": PAGE.encode("utf-16"),
    "web page in a code page": PAGE.encode("cp1252"),
    "Excel 2003 XML": excel_xml("".join(f"<Row>{''.join(row)}</Row>" for row in XML_ROWS)),
}
