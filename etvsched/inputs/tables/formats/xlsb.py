"""Excel's binary workbooks, .xlsb, read with python-calamine."""

import io
from collections.abc import Iterator
from datetime import date, time, timedelta
from functools import partial

from etvsched.inputs.files import open_zip
from etvsched.inputs.limits import MAX_SHEETS
from etvsched.inputs.tables.formats.format import worksheet
from etvsched.inputs.tables.formats.isolation import call_isolated
from etvsched.inputs.tables.sheet import Row, Sheet, Source, sparse_row
from etvsched.inputs.tables.workbooks.cell_text import (
    boolean_text,
    iso_text,
    number_text,
    plain_text,
)
from etvsched.inputs.tables.workbooks.package import has_part

_MAX_MEGABYTES = (
    512  # python-calamine allocates the whole rectangle between a sheet's farthest cells
)


def recognises(data: bytes) -> bool:
    """Whether the file is a zip file with a binary workbook in it."""
    return has_part(data, b"workbook.bin")


def sheets(source: Source) -> list[Sheet]:
    """The workbook's sheets, each with a warning of what this format leaves unchecked."""
    open_zip(source.data, source.path)  # for its limits
    found = call_isolated(f"{__name__}:read_sheets", source.data, _MAX_MEGABYTES)
    caveat = (
        f"{source.path}: in an .xlsb workbook, error values read as empty cells, and hidden rows "
        "and units in number formats go unnoticed; to have them checked, save it as .xlsx"
    )
    return [
        worksheet(source.path, name, partial(_rows, rows), visible, warnings=(caveat,))
        for name, visible, rows in found[: MAX_SHEETS + 1]
    ]


def read_sheets(data: bytes) -> list[tuple[str, bool, list]]:
    """Each worksheet's name, visibility and rows of values. Aborts if memory runs out."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        (
            sheet.name,
            sheet.visible == SheetVisibleEnum.Visible,
            book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
        )
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _rows(rows: list[list[object]]) -> Iterator[Row]:
    for number, values in enumerate(rows, 1):
        if texts := sparse_row(dict(enumerate(map(_text, values)))):
            yield Row(number, texts)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return boolean_text(value)
    if isinstance(value, int | float):
        return number_text(value, "")
    if isinstance(value, timedelta):
        return number_text(value / timedelta(days=1), "[h]:mm")
    if isinstance(value, date | time):
        return iso_text(value.isoformat(), "")
    return plain_text(str(value))
