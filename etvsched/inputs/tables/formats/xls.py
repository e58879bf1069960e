"""The binary workbooks of Excel 2003 and before.

Read with xlrd, which unlike python-calamine gives number formats, error values and hidden rows.
"""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SHEETS
from etvsched.inputs.tables.formats.format import worksheet
from etvsched.inputs.tables.sheet import Row, Sheet, Source, sparse_row
from etvsched.inputs.tables.workbooks import cell_text
from etvsched.inputs.tables.workbooks.number_formats import BUILT_IN
from etvsched.inputs.values.cells import error_value, uncalculated

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Files of Excel 2 to 97 that are a bare stream of records, by their first record
_BARE_STREAMS = b"\t\0\x04\0", b"\t\x02\x06\0", b"\t\x04\x06\0", b"\t\x08\x08\0", b"\t\x08\x10\0"
_SAVED_BY_A_SPREADSHEET = "SummaryInformation".encode("utf-16-le")  # libraries leave it out
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")

# Records of the file format, [MS-XLS] 2.3
_FORMULA, _END = 0x0006, 0x000A
_NO_RESULTS = (bytes(8), b"\x03\0\0\0\0\0\xff\xff")  # 0 and the empty text


def recognises(data: bytes) -> bool:
    """Whether the file is an OLE compound file or a bare stream of Excel records."""
    return data.startswith((_COMPOUND_FILE, *_BARE_STREAMS))


def sheets(source: Source) -> list[Sheet]:
    """The workbook's sheets."""
    import xlrd  # most tables are no workbook

    if _ENCRYPTED in source.data:
        raise InputError(f"{source.path}: the workbook has a password; save it without one")
    book = xlrd.open_workbook(
        file_contents=source.data,
        formatting_info=True,
        on_demand=True,  # keeps the records, in which the formulas are looked up
        ragged_rows=True,
        ignore_workbook_corruption=True,  # a common flaw of exports, which Excel passes over too
        logfile=io.StringIO(),
    )
    codes = [_code(book, style.format_key) for style in book.xf_list]
    found, is_calculated = [], _SAVED_BY_A_SPREADSHEET in source.data
    for index in range(min(book.nsheets, MAX_SHEETS + 1)):
        sheet = book.sheet_by_index(index)
        formulas = {} if is_calculated else _uncalculated_cells(book, index)
        rows, visible = partial(_rows, sheet, codes, formulas), not sheet.visibility
        hidden = {at for at, column in sheet.colinfo_map.items() if column.hidden}
        found.append(worksheet(source.path, sheet.name, rows, visible, hidden_columns=hidden))
    return found


def _code(book: Any, key: int) -> str:
    own = book.format_map[key].format_str if key in book.format_map else None
    return own or BUILT_IN.get(key, "")


def _uncalculated_cells(book: Any, index: int) -> dict[int, list[int]]:
    """The columns of formula cells by row, if no formula of the sheet has a saved result.

    Programs that cannot calculate save every formula with 0 or an empty text.
    """
    cells: dict[int, list[int]] = {}
    stream, position = book.mem, book._sh_abs_posn[index]
    while stream and position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END:
            break
        if kind == _FORMULA and book.biff_version >= 50:
            row, column, _, result = struct.unpack_from("<HHH8s", stream, position + 4)
            if result not in _NO_RESULTS:
                return {}
            cells.setdefault(row, []).append(column)
        position += 4 + size
    return cells


def _rows(sheet: Any, codes: list[str], formulas: dict[int, list[int]]) -> Iterator[Row]:
    merged: dict[int, dict[int, int]] = {}
    for first, last, column, _ in sheet.merged_cells:
        merged.setdefault(first, {})[column] = last
    for index in range(sheet.nrows):
        cells = {at: _text(cell, codes, sheet.book) for at, cell in enumerate(sheet.row(index))}
        cells |= dict.fromkeys(formulas.get(index, ()), uncalculated("…"))
        if texts := sparse_row(cells):
            hidden = index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden)
            yield Row(index + 1, texts, hidden, merged.get(index, {}))


def _text(cell: Any, codes: list[str], book: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_value(xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text.boolean_text(bool(cell.value))
    code = codes[cell.xf_index] if cell.xf_index < len(codes) else ""
    if isinstance(cell.value, str):
        return cell_text.string_text(cell_text.plain_text(cell.value), code)
    epoch = cell_text.EPOCH_1904 if book.datemode else cell_text.EPOCH_1900
    return cell_text.number_text(cell.value, code, epoch)
