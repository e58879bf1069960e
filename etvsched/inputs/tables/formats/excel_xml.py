"""The XML Spreadsheet of Excel 2003, which many warehouse systems save under the name .xls."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from etvsched.inputs.file_kinds import beginning
from etvsched.inputs.tables.formats.format import worksheet
from etvsched.inputs.tables.sheet import Row, Sheet, Source, sparse_row
from etvsched.inputs.tables.workbooks import xml_stream
from etvsched.inputs.tables.workbooks.cell_text import (
    boolean_text,
    iso_text,
    number_text,
    plain_text,
    string_text,
)
from etvsched.inputs.tables.workbooks.xml_stream import attributes, elements, is_set
from etvsched.inputs.values.cells import error_value, uncalculated

_NAMED_FORMATS = {
    **dict.fromkeys(("General Date", "Long Time", "Medium Time", "Short Time"), "h:mm"),
    **dict.fromkeys(("Long Date", "Medium Date", "Short Date"), "y-m-d"),
    **dict.fromkeys(("General Number", "Fixed", "Standard", "Scientific"), ""),
    "Percent": "0%",
    **dict.fromkeys(("Currency", "Euro Currency", "Yes/No", "True/False", "On/Off"), ""),
}


def recognises(data: bytes) -> bool:
    """Whether the file is an Excel 2003 XML workbook."""
    start = beginning(data).lstrip()
    is_workbook = b"Workbook" in start and b"schemas-microsoft-com:office:spreadsheet" in start
    return start.startswith(b"<") and is_workbook and b"<html" not in start.lower()


def sheets(source: Source) -> list[Sheet]:
    """The workbook's sheets, whose rows are parsed on demand."""
    content = xml_stream.checked_xml(source.data, source.path)
    formats: dict[str, str] = {}
    for style in elements(content, "Style", until="Row"):
        given, own = attributes(style), style.find("NumberFormat")
        inherited = formats.get(given.get("Parent", ""), "")
        code = inherited if own is None else attributes(own).get("Format", "")
        formats[given.get("ID", "")] = _NAMED_FORMATS.get(code, code)
    found = []
    for given, xml in xml_stream.subdocuments(content, "Worksheet"):
        visible = b">SheetHidden<" not in xml and b">SheetVeryHidden<" not in xml
        rows = partial(_rows, xml, formats)
        found.append(worksheet(source.path, given.get("Name", ""), rows, visible))
    return found


def _rows(xml: bytes, formats: dict[str, str]) -> Iterator[Row]:
    number, column = 0, 0
    column_styles: dict[int, str | None] = {}
    for row in elements(xml, "Column", "Row", until="Table"):
        of_row = attributes(row)
        span = int(of_row.get("Span", 0))
        if row.tag == "Column":
            first = int(of_row.get("Index", column + 1))
            column = first + span
            column_styles |= dict.fromkeys(range(first, column + 1)[:256], of_row.get("StyleID"))
            continue
        number = int(of_row.get("Index", number + 1))
        cells, merged, position = {}, {}, 0
        for cell in row.findall("Cell"):
            given = attributes(cell)
            position = int(given.get("Index", position + 1))
            style = given.get("StyleID") or of_row.get("StyleID") or column_styles.get(position)
            cells[position - 1] = _text(cell, given, formats.get(style or "", ""))
            if "MergeDown" in given:
                merged[position - 1] = number + int(given["MergeDown"])
            position += int(given.get("MergeAcross", 0))
        if texts := sparse_row(cells):
            yield Row(number, texts, is_set(of_row.get("Hidden")), merged)
        number += span


def _text(cell: Element, given: dict[str, str], code: str) -> str:
    data = cell.find("Data")
    kind = None if data is None else attributes(data).get("Type")
    text = "" if data is None else plain_text("".join(data.itertext()))
    if not text:
        return uncalculated(given["Formula"]) if "Formula" in given and kind != "String" else ""
    if kind == "Error":
        return error_value(text)
    if kind == "Boolean":
        return boolean_text(is_set(text))
    try:
        if kind == "DateTime":
            return iso_text(text, code)
        return number_text(float(text), code) if kind == "Number" else string_text(text, code)
    except ValueError:  # exports are careless about types
        return text
