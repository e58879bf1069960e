"""What a text table and a worksheet have in common: numbered rows of text under a header."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from etvsched.inputs.values.numerals import NumberStyle

# Where the header may be. Empty rows do not count.
_HEAD_ROWS, HEAD_COLUMNS = 100, 1024

Score = Callable[[Sequence[str]], int]  # 0 for a row that cannot be the header


class Row(NamedTuple):
    number: int
    cells: list[str]  # without surrounding spaces


class Grid(NamedTuple):
    place: str  # begins a message, up to the row's number: "tasks.csv, line"
    header: Row
    body: Iterator[Row]  # without empty rows
    style: NumberStyle  # how to read 1.234 when no other cell tells


def best_header(rows: Iterable[Row], score: Score) -> tuple[int, Row]:
    """The first of the rows near the top that score highest, and that score."""
    scored = ((score(row.cells[:HEAD_COLUMNS]), row) for row in islice(rows, _HEAD_ROWS))
    return max(scored, key=lambda pair: pair[0], default=(0, Row(0, [])))
