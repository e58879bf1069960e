"""The common form of all table files: sheets of numbered rows of text."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from etvsched.inputs.values.numerals import POINT, NumberStyle

# Where the header may be. Empty rows do not count.
HEAD_ROWS, HEAD_COLUMNS = 100, 1024

Score = Callable[[Sequence[str]], int]  # 0 for a row that cannot be the header


class Source(NamedTuple):
    path: Path
    data: bytes
    text: str  # the data decoded, if the format is one of text
    score: Score


class Row(NamedTuple):
    number: int
    cells: list[str]  # without surrounding spaces
    hidden: bool = False
    merged_down: Mapping[int, int] = MappingProxyType({})  # a cell's index → its last row


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    place: str  # begins a message, up to the row's number: "tasks.csv, line"
    rows: Callable[[], Iterator[Row]]  # those that are not empty, from the top
    visible: bool = True
    style: NumberStyle = POINT  # how to read 1.234 when no other cell tells
    separated: bool = False  # by a sign, so a cell beyond the header shows a slip, not a side note
    hidden_columns: Collection[int] = ()
    warnings: tuple[str, ...] = ()


def sparse_row(cells: Mapping[int, str]) -> list[str]:
    """A row from its cells by index. Those too far right to be under a heading are left out."""
    filled = {index: text for index, text in cells.items() if text and 0 <= index < HEAD_COLUMNS}
    row = [""] * (max(filled, default=-1) + 1)
    for index, text in filled.items():
        row[index] = text
    return row


def best_header(rows: Iterable[Row], score: Score) -> tuple[int, Row]:
    """The first of the rows near the top that score highest, and that score."""
    scored = ((score(row.cells[:HEAD_COLUMNS]), row) for row in islice(rows, HEAD_ROWS))
    return max(scored, key=lambda pair: pair[0], default=(0, Row(0, [])))
