"""The cells of one worksheet, as the text that their author sees."""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import repeat
from pathlib import Path
from typing import Any

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.grid import HEAD_COLUMNS, Row
from etvsched.inputs.values.numerals import StoredNumber
from etvsched.inputs.values.text import trim

_HEAD_ROWS = 200  # empty ones included
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_DAY_ZERO = datetime(1899, 12, 31)  # a time past 24:00 comes back as a date just after this


class Sheet:
    """A read-only openpyxl sheet, and the same sheet with formulas if the workbook has any."""

    def __init__(self, path: Path, values: Any, formulas: Any | None) -> None:
        self.name: str = values.title
        self.place = f"{path}, sheet {shown(self.name)}, row"
        self.visible: bool = values.sheet_state == "visible"
        self._values, self._formulas = values, formulas

    def head(self) -> Iterator[Row]:
        for row in self._rows(1, _HEAD_ROWS, HEAD_COLUMNS):
            width = max(place for place, cell in enumerate(row.cells) if cell) + 1
            yield Row(row.number, row.cells[:width])

    def body(self, header: Row) -> Iterator[Row]:
        """A cell merged over several rows, such as a flight's due time, counts in each of them."""
        width = len(header.cells)
        merged = self._merged_ranges(width)
        spreading: dict[int, tuple[int, str]] = {}
        for row in self._rows(header.number + 1, limits.MAX_TABLE_LINES, width):
            for column, last in merged.get(row.number, ()):
                spreading[column] = last, row.cells[column]
            for column, (last, text) in spreading.items():
                if row.number <= last:
                    row.cells[column] = text
            yield row

    def _rows(self, first: int, last: int, width: int) -> Iterator[Row]:
        # Explicit bounds, because the size that a sheet declares is often wrong or enormous.
        bounds = {"min_row": first, "max_row": last, "min_col": 1, "max_col": width}
        values = self._values.iter_rows(**bounds)
        formulas = (
            self._formulas.iter_rows(**bounds, values_only=True)
            if self._formulas
            else repeat((None,) * width)
        )
        empty, size = None, 0
        for number, (cells, sources) in enumerate(zip(values, formulas, strict=False), first):
            if cells is empty:  # openpyxl yields one and the same tuple for all missing rows
                continue
            texts = list(map(_text, cells, sources))
            # Shared strings and sparse rows let a small file stand for a huge table.
            size += width + len("".join(texts))
            if size > limits.MAX_FILE_BYTES:
                raise InputError(
                    f"{self.place} {number}: as text, the sheet is larger than "
                    f"the limit of {limits.MAX_FILE_MB} MB"
                )
            if any(texts):
                yield Row(number, texts)
            else:
                empty = cells

    def _merged_ranges(self, width: int) -> dict[int, list[tuple[int, int]]]:
        """First row → (column index, last row). The read-only mode does not offer these."""
        from openpyxl.utils import column_index_from_string

        with self._values._get_source() as source:
            xml = source.read()
        ranges: dict[int, list[tuple[int, int]]] = {}
        for found in _MERGED.finditer(xml):
            column = column_index_from_string(found[1].decode()) - 1
            if column < width:
                ranges.setdefault(int(found[2]), []).append((column, int(found[3])))
        return ranges


def _text(cell: Any, formula: object) -> str:
    value = cell.value
    if value is None:
        # A formula that no spreadsheet has computed yet must not pass for an empty cell.
        uncomputed = formula is not None and cell.data_type == "n"
        return str(getattr(formula, "text", formula)) if uncomputed else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, cell.number_format or "")
    if isinstance(value, datetime):
        return _datetime_text(value, cell.number_format or "")
    if isinstance(value, timedelta):
        return _hours_text(value)
    if len(text := str(value)) > limits.MAX_CELL_LENGTH:
        raise ValueError(f"a cell has more than {limits.MAX_CELL_LENGTH:,} characters")
    return trim(text)


def _number_text(value: float, number_format: str) -> str:
    if isinstance(value, float) and not value.is_integer():
        return StoredNumber(repr(value))
    width = len(number_format) if re.fullmatch("0+", number_format) else 0  # 7 shown as 007
    return StoredNumber(str(int(value)).zfill(width))


def _datetime_text(value: datetime, number_format: str) -> str:
    if value.year == 1900 and value.month == 1:
        return _hours_text(value - _DAY_ZERO)
    if value.time() == time() and "h" not in number_format.lower():
        return value.date().isoformat()
    return value.isoformat(" ")


def _hours_text(span: timedelta) -> str:
    hours, rest = divmod(span, timedelta(hours=1))
    return f"{hours:02}{(datetime.min + rest).time().isoformat()[2:]}"
