"""Excel's .xlsx and .xlsm, Strict ones too.

Read from the XML, because no library gives all that a cell's meaning depends on: python-calamine
drops number formats, error values and hidden rows, and openpyxl refuses or misreads files that
Excel opens.
"""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import groupby, islice, product
from xml.etree.ElementTree import Element

from etvsched.errors import InputError
from etvsched.inputs.files import ZIP
from etvsched.inputs.limits import MAX_SHEETS, MAX_TABLE_LINES, PastLimitError
from etvsched.inputs.tables.formats.format import worksheet
from etvsched.inputs.tables.sheet import HEAD_COLUMNS, Row, Sheet, Source, sparse_row
from etvsched.inputs.tables.workbooks.cell_text import (
    boolean_text,
    iso_text,
    number_text,
    string_text,
)
from etvsched.inputs.tables.workbooks.open_xml import Workbook, rich_text, unescaped
from etvsched.inputs.tables.workbooks.package import Package
from etvsched.inputs.tables.workbooks.xml_stream import elements, is_set
from etvsched.inputs.values.cells import error_value, uncalculated

# Facts about a whole sheet are searched for, so that its rows can be read only as far as needed.
_ROW_NUMBER = re.compile(rb"""row(?<=[<:]row)\s(?:[^<>]{0,300}?\s)??r=["'](\d{1,7})""")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_CALCULATED = re.compile(  # a formula with a value other than 0
    rb"""\sr=["']([A-Z]{1,3})\d++[^<>]{0,200}+>\s*+<(?:\w++:)?f\b[^<>]*+>(?:[^<]*+</[\w:]++>)?\s*+"""
    rb"<(?:\w++:)?v>(?!0?<)"
)
_AREA = re.compile(r"([A-Z]{1,3})(\d{0,7})(?::([A-Z]{1,3})(\d{0,7}))?")  # D2, D2:F9 or D:F
_MAX_CONDITIONAL = 1_000  # each is tried on every number


def recognises(data: bytes) -> bool:
    """Whether the file is a zip file; the other zipped formats are tried first."""
    return data.startswith(ZIP)


def sheets(source: Source) -> list[Sheet]:
    """The workbook's sheets, whose rows are parsed on demand."""
    package = Package(source.data, source.path)
    book = Workbook(package)
    if not book.tabs:
        raise InputError(
            f"{source.path}: this is a zip file, but not a readable .xlsx or .ods workbook; "
            "a zip file that is no workbook must hold the table alone"
        )
    stale = f"{source.path}: calculation is set to manual, so formulas may show old values"
    found = []
    for tab in islice(book.tabs, MAX_SHEETS + 1):
        sheet = _Worksheet(package.xml(tab.part), book)
        more = {"hidden_columns": sheet.hidden_columns(), "warnings": (stale,) * book.may_be_stale}
        found.append(worksheet(source.path, tab.name, sheet.rows, tab.visible, **more))
    return found


class _Worksheet:
    def __init__(self, xml: bytes, book: Workbook) -> None:
        self._xml, self._book = xml, book

    def hidden_columns(self) -> set[int]:
        before_rows = self._xml[: max(self._xml.find(b"sheetData"), 0)]
        if b"hidden" not in before_rows:
            return set()
        return {
            index
            for columns in islice(elements(self._xml, "col", until="cols"), HEAD_COLUMNS)
            if is_set(columns.get("hidden"))
            for index in range(HEAD_COLUMNS)
            if int(columns.get("min", 0)) <= index + 1 <= int(columns.get("max", 0))
        }

    def rows(self) -> Iterator[Row]:
        for _, pieces in groupby(self._row_elements(), key=lambda row: row.number):
            row, *more = pieces  # a row may be stored in several
            for piece in more:
                filled = {index: text for index, text in enumerate(piece.cells) if text}
                row = row._replace(cells=sparse_row(dict(enumerate(row.cells)) | filled))
            yield row

    @cached_property
    def _sorted_xml(self) -> bytes:
        """The XML with its rows sorted, which is far quicker than sorting them once read."""
        xml = self._xml
        numbers = list(map(int, _ROW_NUMBER.findall(xml)))
        if numbers == sorted(numbers):
            return xml
        tags = [found.start() for found in _ROW_NUMBER.finditer(xml)] + [xml.rfind(b"sheetData")]
        starts = [xml.rfind(b"<", 0, tag) for tag in tags]
        order = sorted(range(len(numbers)), key=numbers.__getitem__)
        rows = (xml[starts[at] : starts[at + 1]] for at in order)
        return b"".join([xml[: starts[0]], *rows, xml[starts[-1] :]])

    @cached_property
    def _merged(self) -> dict[int, dict[int, int]]:
        merged: dict[int, dict[int, int]] = {}
        for found in _MERGED.finditer(self._xml):
            merged.setdefault(int(found[2]), {})[_column(found[1].decode())] = int(found[3])
        return merged

    @cached_property
    def _calculated_columns(self) -> set[int]:
        return {_column(letters.decode()) for letters in set(_CALCULATED.findall(self._xml))}

    @cached_property
    def _conditional(self) -> list[tuple[str, range, range]]:
        """Each number format that conditional formatting may apply, with its rows and columns."""
        found: set[tuple[str, range, range]] = set()
        if b"dxfId" in self._xml and (codes := self._book.conditional_formats()):
            for block in elements(self._xml, "conditionalFormatting", "row"):
                used = {codes.get(rule.get("dxfId", "")) for rule in block.findall("cfRule")}
                areas = _AREA.findall(block.get("sqref", "").replace("$", ""))
                for code, (left, top, right, bottom) in product(filter(None, used), areas):
                    rows = range(int(top or 1), int(bottom or top or MAX_TABLE_LINES) + 1)
                    found.add((code, rows, range(_column(left), _column(right or left) + 1)))
                    if len(found) > _MAX_CONDITIONAL:
                        raise PastLimitError(
                            "conditional formatting sets number formats in more than the limit of "
                            f"{_MAX_CONDITIONAL:,} ranges"
                        )
        return sorted(found, key=lambda each: each[0])

    def _row_elements(self) -> Iterator[Row]:
        number = 0
        for row in elements(self._sorted_xml, "row", until="sheetData"):
            number = int(float(row.get("r") or number + 1))
            cells, index = {}, -1
            for cell in row:
                name = cell.get("r")
                index = _column(name.rstrip("0123456789")) if name else index + 1
                if len(cell):
                    cells[index] = self._text(cell, number, index)
            if cells and (texts := sparse_row(cells)):
                hidden = is_set(row.get("hidden")) or row.get("ht") == "0"
                yield Row(number, texts, hidden, self._merged.get(number, {}))

    def _text(self, cell: Element, row: int, index: int) -> str:
        kind, value = cell.get("t", "n"), (cell.findtext("v") or "").strip()
        formula = cell.findtext("f")
        if formula is not None and self._is_placeholder(cell, value, index):
            return uncalculated(formula)
        code = self._book.number_format(cell.get("s", "0"))
        if (inline := cell.find("is")) is not None:
            return string_text(rich_text(inline), code)
        if not value:
            return ""
        if kind == "s":
            return string_text(self._book.string(int(value)), code)
        if kind in ("str", "inlineStr"):
            return string_text(unescaped(value), code)
        if kind == "b":
            return boolean_text(is_set(value))
        if kind == "e":
            return error_value(value)
        if kind == "d":
            return iso_text(value, code, self._book.epoch)
        try:  # a long whole number, such as a waybill's, has more digits than a float
            number = int(value) if value.isdigit() and len(value) < 30 else float(value)
        except ValueError:
            return unescaped(value)
        conditional = (
            c for c, rows, columns in self._conditional if row in rows and index in columns
        )
        return number_text(number, code, self._book.epoch, conditional)

    def _is_placeholder(self, cell: Element, value: str, index: int) -> bool:
        """Programs that cannot calculate save a formula with no value, or with 0 throughout."""
        if not value and (cell.find("v") is None or cell.get("t") != "str"):
            return cell.find("is") is None
        doubtful = value in ("", "0") and self._book.awaits_calculation
        return doubtful and index not in self._calculated_columns


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    """0 for A, 26 for AA."""
    number = 0
    for letter in letters.upper().replace("$", "")[:4]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
