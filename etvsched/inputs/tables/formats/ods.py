"""OpenDocument workbooks, .ods and the flat .fods, as LibreOffice saves them."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from etvsched.errors import InputError
from etvsched.inputs.file_kinds import beginning
from etvsched.inputs.files import ZIP
from etvsched.inputs.limits import MAX_TABLE_LINES, PastLimitError
from etvsched.inputs.tables.formats.format import worksheet
from etvsched.inputs.tables.sheet import HEAD_COLUMNS, Row, Sheet, Source, sparse_row
from etvsched.inputs.tables.workbooks import xml_stream
from etvsched.inputs.tables.workbooks.cell_text import (
    boolean_text,
    iso_text,
    number_text,
    plain_text,
    string_text,
)
from etvsched.inputs.tables.workbooks.open_document import Styles
from etvsched.inputs.tables.workbooks.package import Package, has_part
from etvsched.inputs.tables.workbooks.xml_stream import attributes, elements, is_set
from etvsched.inputs.values.cells import error_value, fault_of, uncalculated

_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
_HIDDEN = ("collapse", "filter")
_EMBEDDED = "frame", "dde-links"  # charts, objects and links, with tables and styles of their own
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def recognises(data: bytes) -> bool:
    """Whether the file is an OpenDocument file, zipped or flat."""
    start = beginning(data)
    is_flat = start.lstrip().startswith(b"<") and b"<office:document " in start
    return is_flat or (has_part(data, b"content.xml") and not has_part(data, b"workbook."))


def sheets(source: Source) -> list[Sheet]:
    """The workbook's sheets, whose rows are parsed on demand."""
    if source.data.startswith(ZIP):
        package = Package(source.data, source.path)
        if b"encryption-data" in package.raw("META-INF/manifest.xml"):
            raise InputError(f"{source.path}: the workbook has a password; save it without one")
        shared, content = package.xml("styles.xml"), package.xml("content.xml")
    else:
        shared, content = b"", xml_stream.checked_xml(source.data, source.path)
    if b"spreadsheet>" in content:
        for name in _EMBEDDED:
            content = xml_stream.without(content, name)
    styles, found = Styles(shared, content), []
    for given, xml in xml_stream.subdocuments(content, "table"):
        name, columns = given.get("name", ""), _columns(xml)
        rows = partial(_rows, xml, columns, styles)
        visible = given.get("style-name") not in styles.hidden_sheet_styles
        hidden = {at for at, column in enumerate(columns) if column.get("visibility") in _HIDDEN}
        found.append(worksheet(source.path, name, rows, visible, hidden_columns=hidden))
    return found


def _columns(xml: bytes) -> list[dict[str, str]]:
    columns: list[dict[str, str]] = []
    for given in map(attributes, elements(xml, "table-column", until="table-row")):
        columns += [given] * min(_repeats(given, "columns"), HEAD_COLUMNS - len(columns))
    return columns


def _rows(xml: bytes, columns: list[dict[str, str]], styles: Styles) -> Iterator[Row]:
    number = 1
    for row in elements(xml, "table-row"):
        of_row, cells, merged, index = attributes(row), {}, {}, 0
        for cell in row:
            given = attributes(cell)
            repeats = _repeats(given, "columns")
            if cell.tag == "table-cell" and (
                len(cell) or "value-type" in given or "formula" in given
            ):
                for at in range(index, min(index + repeats, HEAD_COLUMNS)):
                    defaults = (columns[at] if at < len(columns) else {}) | of_row
                    style = given.get("style-name") or defaults.get("default-cell-style-name", "")
                    cells[at] = _text(cell, given, styles, style)
            if (span := int(given.get("number-rows-spanned", 1))) > 1:
                merged[index] = number + span - 1
            index += repeats
        following = number + _repeats(of_row, "rows")
        if texts := sparse_row(cells):
            if following > MAX_TABLE_LINES + 1:
                raise PastLimitError(
                    f"a sheet is longer than the limit of {MAX_TABLE_LINES:,} rows"
                )
            hidden = of_row.get("visibility") in _HIDDEN
            yield from (Row(at, texts, hidden, merged) for at in range(number, following))
        number = following


def _repeats(given: dict[str, str], what: str) -> int:
    return max(int(given.get(f"number-{what}-repeated", 1)), 1)


def _text(cell: Element, given: dict[str, str], styles: Styles, style: str) -> str:
    code, epoch = styles.number_format(style), styles.epoch
    paragraphs = cell.findall("p")  # not those of a comment
    seen = plain_text("\n".join(map(_paragraph, paragraphs)))
    kind = cell.get(f"{{{_OFFICE}}}value-type")
    if given.get("value-type") == "error" or ("formula" in given and fault_of(seen)):
        return error_value(seen)
    if "formula" in given and not paragraphs and given.get("value", "0") == "0":
        has_result = given.keys() & {"string-value", "date-value", "time-value", "boolean-value"}
        if not has_result:
            return uncalculated(given["formula"].removeprefix("of:"))
    if kind in ("float", "percentage", "currency") and "value" in given:
        return number_text(float(given["value"]), code, epoch, styles.conditional_formats(style))
    if kind in ("date", "time") and f"{kind}-value" in given:
        return iso_text(given[f"{kind}-value"], code, epoch)
    if kind == "boolean":
        return boolean_text(is_set(given.get("boolean-value")))
    if "string-value" in given and "@" in code:  # `seen` has the format's text too
        return string_text(plain_text(given["string-value"]), code)
    return string_text(seen or plain_text(given.get("string-value", "")), code)


def _paragraph(element: Element) -> str:
    if element.tag in _SPACES:
        return _SPACES[element.tag] * min(int(attributes(element).get("c", 1)), 100)
    return (element.text or "") + "".join(_paragraph(part) + (part.tail or "") for part in element)
