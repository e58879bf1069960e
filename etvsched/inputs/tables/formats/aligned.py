"""Text tables whose columns are lined up with spaces, as in a printed list."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.tables.non_data_rows import is_rule
from etvsched.inputs.tables.sheet import HEAD_COLUMNS, Row

Span = tuple[int, int]

_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S++(?: \S++)*+")  # words with single spaces between them


def words_of(lines: Iterator[tuple[int, str]]) -> Iterator[Row]:
    """Split each numbered line at its spaces, which is enough to find the header."""
    return (Row(number, line.split(maxsplit=HEAD_COLUMNS)) for number, line in lines)


def aligned_rows(lines: Iterator[tuple[int, str]], header: int, path: Path) -> Iterator[Row]:
    """Cut numbered lines into cells. `header` is the number of the header's line.

    The columns are the spans of the headings, or of the dashes in a rule under them.
    """
    columns: list[Span] = []
    for (number, line), (_, following) in pairwise(chain(lines, [(0, "")])):
        if number == header:
            ruled = is_rule([following.strip()]) and len(following.split()) > 1
            columns = [word.span() for word in _WORD.finditer(following if ruled else line)]
        if number < header or is_rule([line.strip()]):
            yield Row(number, [line.strip()])
        elif cells := _cut(line, columns):
            yield Row(number, cells)
        elif len(_PHRASE.findall(line)) == 1 and len(line.split()) < len(columns):
            yield Row(number, [line.strip()])  # a footer, or a title on a new page
        else:
            raise InputError(
                f"{path}, line {number}: the cells do not line up with the header; "
                "separate the columns by commas, semicolons or tabs"
            )


def _cut(line: str, columns: list[Span]) -> list[str] | None:
    words = line.split()
    if len(words) == len(columns) and "  " not in line.strip():
        return words
    cells, before = [""] * len(columns), None
    for word in _WORD.finditer(line):
        below = [
            i for i, (start, end) in enumerate(columns) if start < word.end() and word.start() < end
        ]
        continues = before is not None and line[word.start() - 2] != " "  # as in `15 min`
        index = below[0] if len(below) == 1 else before if continues and not below else None
        if index is None:
            return _split_unaligned(line, len(columns))
        cells[index], before = f"{cells[index]} {word[0]}".lstrip(), index
    return cells


def _split_unaligned(line: str, width: int) -> list[str] | None:
    """Split a line that has exactly `width` values, wherever they stand; else None."""
    return next((cut for cut in (_PHRASE.findall(line), line.split()) if len(cut) == width), None)
