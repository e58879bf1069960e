"""Excel workbooks. The sheet is the one that has a header."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.grid import Grid, Score, best_header
from etvsched.inputs.tables.worksheet import Sheet
from etvsched.inputs.values.numerals import POINT
from etvsched.inputs.values.text import fold
from etvsched.wording import some

Content = TypeVar("Content")

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(
    data: bytes, path: Path, score: Score, use: Callable[[Grid | None], Content], sheet: str | None
) -> Content:
    """Hand the table to `use`, inside the guard that its lazily read rows need."""
    if data.startswith(_OLD_EXCEL):
        raise InputError(
            f"{path}: this is an old .xls workbook, or one with a password; "
            "save it as a plain .xlsx or as CSV"
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other decoration
            sheets = _open(data, path)
            return use(_choose(sheets, path, score, sheet))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes it raise
        raise InputError(
            f"{path}: this is not a readable .xlsx workbook "
            f"({type(error).__name__}: {shown(error)}); save it again as .xlsx or as CSV"
        ) from None


def _open(data: bytes, path: Path) -> list[Sheet]:
    has_formulas = _inspect(data, path)
    import openpyxl  # slow to import, and most tables are CSV

    def load(data_only: bool) -> Any:
        file = io.BytesIO(data)
        book = openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)
        if len(book.worksheets) > limits.MAX_SHEETS:
            raise InputError(f"{path}: there are more sheets than the limit of {limits.MAX_SHEETS}")
        return book.worksheets

    values = load(data_only=True)
    formulas = load(data_only=False) if has_formulas else [None] * len(values)
    return [Sheet(path, *pair) for pair in zip(values, formulas, strict=True)]


def _inspect(data: bytes, path: Path) -> bool:
    """Enforce the limits before any XML is parsed. Returns whether there are formulas."""
    elements, has_formulas = 0, False
    for part in _parts(data, path):
        if b"<!DOCTYPE" in part[:65536].replace(b"\0", b""):  # its entities can expand hugely
            raise InputError(f"{path}: a part has a DOCTYPE, which a workbook may not have")
        if part.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n").startswith(b"<"):
            elements += part.count(b"<") - part.count(b"</")
            has_formulas = has_formulas or bool(_FORMULA.search(part))
    if elements > limits.MAX_WORKBOOK_ELEMENTS:
        raise InputError(
            f"{path}: the workbook has more than the limit of {limits.MAX_WORKBOOK_ELEMENTS:,} "
            "XML elements; copy the tasks to a new one"
        )
    return has_formulas


def _parts(data: bytes, path: Path) -> Iterator[bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.MAX_FILE_BYTES:
            raise InputError(
                f"{path}: unpacked, the workbook is larger than "
                f"the limit of {limits.MAX_FILE_MB} MB"
            )
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("unusual compression")
            # An explicit size bounds the unpacking even if the archive understates it.
            with archive.open(member) as file:
                yield file.read(member.file_size + 1)


def _choose(sheets: list[Sheet], path: Path, score: Score, wanted: str | None) -> Grid | None:
    if wanted is None:
        candidates = [sheet for sheet in sheets if sheet.visible]
    else:
        candidates = [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
        if not candidates:
            raise InputError(
                f"{path}: table.sheet is {shown(wanted)}, but the sheets are {_names(sheets)}"
            )
    headers = {sheet: best_header(sheet.head(), score) for sheet in candidates}
    best = max((points for points, _ in headers.values()), default=0)
    if not best:
        return None
    # A sheet of notes may mention a column or two; three of them make a table.
    tables = [sheet for sheet, (points, _) in headers.items() if points >= min(best, 6)]
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {_names(tables)} each hold a table; "
            "keep one, or for tasks name it with table.sheet"
        )
    sheet = tables[0]
    header = headers[sheet][1]
    return Grid(sheet.place, header, sheet.body(header), POINT)


def _names(sheets: list[Sheet]) -> str:
    return some([shown(sheet.name) for sheet in sheets])
