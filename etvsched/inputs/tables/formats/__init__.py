"""The file formats of tables, known by content. A new one is a file here and a line in FORMATS."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.decoding import readings
from etvsched.inputs.file_kinds import foreign_kind
from etvsched.inputs.tables.formats import delimited, excel_xml, html, ods, xls, xlsb, xlsx
from etvsched.inputs.tables.sheet import Sheet, Source


class Format(NamedTuple):
    name: str
    recognises: Callable[[bytes], bool]
    sheets: Callable[[Source], list[Sheet]]
    decode: Callable[[bytes, Path, str | None], list[str]] | None = None  # for a format of text

    @property
    def is_plain_text(self) -> bool:
        return self is _TEXT


FORMATS = (  # the first that recognises a file reads it
    Format(".ods workbook", ods.recognises, ods.sheets),
    Format(".xlsb workbook", xlsb.recognises, xlsb.sheets),
    Format(".xlsx workbook", xlsx.recognises, xlsx.sheets),
    Format("old .xls workbook", xls.recognises, xls.sheets),
    Format("Excel 2003 XML workbook", excel_xml.recognises, excel_xml.sheets),
    Format("HTML page", html.recognises, html.sheets, html.decode),
)
_TEXT = Format("text file", lambda _: True, delimited.sheets, readings)


def format_of(data: bytes, path: Path, may_be_a_list: bool = False) -> Format:
    if form := next((form for form in FORMATS if form.recognises(data)), None):
        return form
    if kind := foreign_kind(data, binary_only=may_be_a_list):
        raise InputError(f"{path}: this looks like {kind}; save the table as CSV or .xlsx")
    return _TEXT
