"""Workbooks in each format, made from the same rows."""

import io
import struct
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlwt

from tests.inputs.samples import workbook


class Shown(NamedTuple):
    """A number with its number format."""

    value: float
    code: str


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def edited(data, *replacements):
    """A zipped workbook with texts replaced, each of which must be there."""
    parts = parts_of(data)
    for old, new in replacements:
        assert any(old in text for text in parts.values()), old
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return zipped(parts)


def xlsx(rows, hidden=()):
    book = workbook([[c.value if isinstance(c, Shown) else c for c in row] for row in rows])
    for row, column, cell in _filled(rows):
        if isinstance(cell, Shown):
            book.active.cell(row + 1, column + 1).number_format = cell.code
    for number in hidden:
        book.active.row_dimensions[number].hidden = True
    return saved(book)


def xls(rows, hidden=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, column, cell in _filled(rows):
        if isinstance(cell, Shown):
            sheet.write(row, column, cell.value, xlwt.easyxf(num_format_str=cell.code))
        elif cell == "#N/A":
            sheet.row(row).set_cell_error(column, "#N/A!")
        else:
            sheet.write(row, column, xlwt.Formula(cell[1:]) if _is_formula(cell) else cell)
    for number in hidden:
        sheet.row(number - 1).hidden = True
    return saved(book)


def excel_xml(rows, hidden=()):
    styles, body = "", ""
    for number, row in enumerate(rows, 1):
        body += f'<Row ss:Hidden="{int(number in hidden)}">'
        for _, column, cell in _filled([row]):
            given = f'ss:Index="{column + 1}"'
            if isinstance(cell, Shown):
                code, name = quoteattr(cell.code), f'"s{number}_{column}"'
                styles += f"<Style ss:ID={name}><NumberFormat ss:Format={code}/></Style>"
                given, cell = f"{given} ss:StyleID={name}", cell.value
            kind = "Error" if cell == "#N/A" else "String" if isinstance(cell, str) else "Number"
            if _is_formula(cell):
                body += f'<Cell {given} ss:Formula="{cell}"/>'
            else:
                body += f'<Cell {given}><Data ss:Type="{kind}">{escape(str(cell))}</Data></Cell>'
        body += "</Row>"
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns={space} xmlns:ss={space}><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="Sheet"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def open_document(body, styles=""):
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "table", "text", "style", "number")
    )
    return (
        f"<office:document {spaces}><office:automatic-styles>{styles}</office:automatic-styles>"
        f'<office:body><office:spreadsheet><table:table table:name="Sheet">{body}'
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
        "</table:table></office:spreadsheet></office:body></office:document>"
    )


def ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    if _is_formula(cell):
        return f'<table:table-cell table:formula="of:{cell}"/>'
    kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
    text = f"<text:p>{escape(str(cell))}</text:p>"
    return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"


def flat_ods(rows, hidden=()):
    return open_document(
        "".join(
            f'<table:table-row table:visibility="{"filter" if number in hidden else "visible"}">'
            f"{''.join(map(ods_cell, row))}</table:table-row>"
            for number, row in enumerate(rows, 1)
        )
    ).encode()


def ods(rows, hidden=()):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": flat_ods(rows, hidden)})


def html(rows, hidden=()):
    lines = (
        f'<tr style="display: {"none" if number in hidden else "table-row"}">'
        + "".join(f"<td>{'&nbsp;' if cell is None else escape(str(cell))}" for cell in row)
        for number, row in enumerate(rows, 1)
    )
    return f"<HTML><body><h1>Tasks</h1><table>{''.join(lines)}</table></body></HTML>".encode()


def xlsb(rows):
    """The few records of [MS-XLSB] that make a workbook of texts and numbers."""

    def varint(number):
        return (
            bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)
        )

    def record(kind, body=b""):
        return varint(kind) + varint(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b""
    for row, column, cell in _filled(rows):
        place = struct.pack("<II", column, 0)
        cells += record(0, struct.pack("<I13x", row))
        if isinstance(cell, str):
            cells += record(6, place + text(cell))
        else:
            cells += record(5, place + struct.pack("<d", cell))
    tab = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Sheet"))
    link = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    return zipped(
        {
            "_rels/.rels": link.format(kinds, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + record(143) + tab + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(kinds, "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": record(129) + size + record(145) + cells + record(146),
        }
    )


def _filled(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, cell) for column, cell in enumerate(cells) if cell is not None)


def _is_formula(cell):
    return isinstance(cell, str) and cell.startswith("=")
