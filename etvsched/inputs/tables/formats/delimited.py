"""CSV and other delimited text. The separator is the one that gives the best header row."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

from etvsched.cells import unescape_cell
from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_LINE_LENGTH, MAX_ROW_CELLS, MAX_TABLE_LINES
from etvsched.inputs.tables.formats import aligned
from etvsched.inputs.tables.sheet import Row, Score, Sheet, Source, best_header
from etvsched.inputs.values.numerals import POINT, NumberStyle
from etvsched.inputs.values.text import trim

_SEPARATORS = ",;\t|│"
_DECLARED = re.compile(r'\s*+"?sep=([^\n"\w])"?[,;\t ]*\n', re.I)  # Excel's first line
_LINE = re.compile(r".*+\n|.++")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # a formula with which exports protect 007 from Excel
_ONE_COLUMN = 2  # the score of a header with one known column


def sheets(source: Source) -> list[Sheet]:
    """The file as one sheet, or as none if no separator gives a header."""
    text, path, score = source.text, source.path, source.score
    if text.count("\n") > MAX_TABLE_LINES:
        raise InputError(f"{path}: the table is longer than the limit of {MAX_TABLE_LINES:,} lines")
    declared = _DECLARED.match(text)
    separators = [
        s for s in (declared[1] if declared else "") + _SEPARATORS if s == "," or s in text
    ]
    scores = {s: best_header(_rows_until_error(text, path, s), score)[0] for s in separators}
    separator = max(scores, key=scores.__getitem__)
    rows = partial(_rows, text, path, separator)
    if separator == "|" and scores[separator]:
        rows = partial(_bar_separated_rows, text, path, score)
    if scores[separator] < _ONE_COLUMN:
        spaced, header = best_header(aligned.words_of(_filled_lines(text)), score)
        if spaced >= max(2 * _ONE_COLUMN, len(header.cells)):  # not just a sentence
            rows = partial(_aligned_rows, text, header.number, path)
        elif not scores[separator]:
            next(rows(), None)  # raises, if a broken first row is the reason
            return []
    # Where commas do not separate, they may well be decimal marks, and points may group digits.
    style = POINT if separator == "," and rows.func is _rows else NumberStyle()
    return [Sheet("", f"{path}, line", rows, style=style, separated=True)]


def _bar_separated_rows(text: str, path: Path, score: Score) -> Iterator[Row]:
    """Rows cut at `|`, which also occurs within cells, as in the gates `R1|R2`.

    A row with too many cells is cut only below the header's bars, if it has bars there.
    """
    lines = text.split("\n")
    header = best_header(_rows_until_error(text, path, "|"), score)[1]
    cuts = [bar.start() for bar in re.finditer(r"\|", lines[header.number - 1])]
    for row in _rows(text, path, "|"):
        line = lines[row.number - 1]
        spills = len(row.cells) > len(header.cells) and any(row.cells[len(cuts) :])
        if spills and len(cuts) > 1 and all(line[cut : cut + 1] == "|" for cut in cuts):
            edges = pairwise([-1, *cuts, len(line)])
            row = Row(row.number, [_text(trim(line[a + 1 : b])) for a, b in edges])
        yield row


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    lines = enumerate((line[0].rstrip()[:MAX_LINE_LENGTH] for line in _LINE.finditer(text)), 1)
    return ((number, line) for number, line in lines if line)


def _aligned_rows(text: str, header: int, path: Path) -> Iterator[Row]:
    return aligned.aligned_rows(_filled_lines(text), header, path)


def _rows_until_error(text: str, path: Path, separator: str) -> Iterator[Row]:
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
                if len(cells) > MAX_ROW_CELLS:
                    raise csv.Error(f"it has more than the limit of {MAX_ROW_CELLS:,} cells")
                yield Row(number, [cell and _text(trim(cell)) for cell in cells])
            number += len(taken)
            taken.clear()
    except csv.Error as error:
        raise InputError(f"{path}, line {number}: the row cannot be read: {error}") from None


def _text(cell: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[1] if kept else unescape_cell(cell)


def _check_quotes(lines: list[str], separator: str) -> None:
    """Refuse an unclosed quote, with which csv's lenient mode would swallow the next rows."""
    unpadded = [re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', line) for line in lines]
    try:
        list(csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise csv.Error('a quotation mark (") opens a cell and is never closed') from None
