"""Text tables. The separator is the one under which a header appears."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile
from pathlib import Path

from etvsched.cells import unescape_cell
from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_LINE_LENGTH, MAX_TABLE_LINES
from etvsched.inputs.tables.grid import Grid, Row, Score, best_header
from etvsched.inputs.values.numerals import POINT, NumberStyle
from etvsched.inputs.values.text import trim

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'\s*+"?sep=([^\n"\w])"?[,;\t ]*\n', re.I)  # Excel's first line
_LINE = re.compile(r".*+\n|.++")
_MOST_CELLS = 16_384  # the width of a spreadsheet


def read_delimited(text: str, path: Path, score: Score) -> Grid | None:
    """None when no row looks like the header."""
    if text.count("\n") > MAX_TABLE_LINES:
        raise InputError(f"{path}: the table is longer than the limit of {MAX_TABLE_LINES:,} lines")
    declared = _DECLARED.match(text)
    separators = (declared[1] if declared else "") + _SEPARATORS
    candidates = [(*best_header(_head(text, path, s), score), s) for s in separators]
    best, header, separator = max(candidates, key=lambda candidate: candidate[0])
    rows = _rows(text, path, separator)
    if not best:
        next(rows, None)  # raises, if a broken first row is the reason
        return None
    body = dropwhile(lambda row: row.number <= header.number, rows)
    # Where commas do not separate, they may well be decimal marks, and points may group digits.
    return Grid(f"{path}, line", header, body, POINT if separator == "," else NumberStyle())


def _head(text: str, path: Path, separator: str) -> Iterator[Row]:
    with suppress(InputError):  # perhaps only under the wrong separator
        yield from _rows(text, path, separator)


def _rows(text: str, path: Path, separator: str) -> Iterator[Row]:
    taken: list[str] = []  # the lines of the current row

    def lines() -> Iterator[str]:
        for line in _LINE.finditer(text):
            if line.end() - line.start() > MAX_LINE_LENGTH:
                raise csv.Error(f"it is longer than the limit of {MAX_LINE_LENGTH:,} characters")
            taken.append(line[0])
            yield line[0]

    number = 1
    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            if len(taken) > 1:
                _check_quotes(taken, separator)
            if any(cells) and any(map(trim, cells)):
                if len(cells) > _MOST_CELLS:
                    raise csv.Error(f"it has more than the limit of {_MOST_CELLS:,} cells")
                yield Row(number, [cell and unescape_cell(trim(cell)) for cell in cells])
            number += len(taken)
            taken.clear()
    except csv.Error as error:
        raise InputError(f"{path}, line {number}: the row cannot be read: {error}") from None


def _check_quotes(lines: list[str], separator: str) -> None:
    """The lenient reader lets a stray quote swallow the rows after it."""
    unpadded = [re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', line) for line in lines]
    try:
        list(csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise csv.Error('a quotation mark (") opens a cell and is never closed') from None
