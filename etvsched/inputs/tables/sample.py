"""The headings and first rows of a table in which none of our columns need be recognised."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from etvsched.inputs.tables import non_data_rows
from etvsched.inputs.tables.sheet import Sheet, best_header
from etvsched.inputs.values.text import fold

_MOST_ROWS = 20_000


class Sample(NamedTuple):
    """The likely header of a table, and the distinct values under each heading."""

    where: str  # the file and line of the header
    values: dict[str, list[str]]  # by heading, in the file's order; "" for an empty cell
    rows: int = 0


def likely_header(cells: Sequence[str]) -> int:
    """How much a row looks like any header: 2 for each distinct cell that is mainly words."""
    words = {cell for cell in cells if re.search(r"[^\W\d]", cell) and not re.search(r"\d\d", cell)}
    return 2 * len(words) if len(words) > 1 else 0


def sample_of(sheets: Sequence[Sheet], wanted: str | None) -> Sample | None:
    """From the sheet named `wanted`, or else the visible one with the longest header."""
    named = [sheet for sheet in sheets if wanted and fold(sheet.name) == fold(wanted)]
    headed = [
        (*best_header(s.rows(), likely_header), s) for s in named or sheets if named or s.visible
    ]
    if not headed or not (best := max(headed, key=lambda found: found[0]))[0]:
        return None
    _, header, sheet = best
    values: dict[str, dict[str, None]] = {heading: {} for heading in header.cells}
    rows = 0
    for row in islice((row for row in sheet.rows() if row.number > header.number), _MOST_ROWS):
        is_full = 2 * sum(map(bool, row.cells)) >= len(values)  # unlike most totals and footers
        if is_full and not non_data_rows.is_layout(row.cells, header.cells, ()):
            rows += 1
            for heading, cell in zip(header.cells, row.cells, strict=False):
                values[heading][cell] = None
    columns = {heading: list(found) for heading, found in values.items() if heading}
    return Sample(f"{sheet.place} {header.number}", columns, rows)
