"""From the rows under a header to records."""

import re
from collections.abc import Collection
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.tables.grid import Grid
from etvsched.inputs.tables.headings import ignored_warning, match_columns
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Record, Table
from etvsched.wording import some


def tabulate(grid: Grid, path: Path, schema: Schema, ignore: Collection[str]) -> Table:
    headings, at_header = grid.header.cells, f"{grid.place} {grid.header.number}"
    places, wrong, ignored = match_columns(headings, schema, ignore)
    mistakes = Mistakes()
    mistakes.add(*(f"{at_header}: {mistake}" for mistake in wrong))
    if missing := schema.lacking(places):
        raise InputError(
            f"{at_header}: the header lacks {', '.join(missing)}; it has "
            f"{some([shown(name) for name in headings if name])}, "
            f"and needs {schema.needs_in_words}",
            *mistakes.messages,
        )

    records: list[Record] = []
    unnamed = {place for place, heading in enumerate(headings) if not heading and schema.picky}
    for number, cells in grid.body:
        where = f"{grid.place} {number}"
        if (schema.picky or len(cells) > 1) and (cells == headings or _is_comment(cells)):
            continue
        if schema.picky and (extra := next(filter(None, cells[len(headings) :]), None)):
            mistakes.add(
                f"{where}: {shown(extra)} lies beyond the {len(headings)} columns of the header; "
                "put quotes around a cell that holds the separator, such as a decimal comma"
            )
            continue
        row = {place: cell for place, cell in enumerate(cells) if cell}
        for place in sorted(unnamed.intersection(row)):
            unnamed.remove(place)
            ignored.append(f"(no name, number {place + 1})")
        if filled := {name: row[place] for name, place in places.items() if place in row}:
            records.append(Record(where, filled))
            schema.check_count(len(records), str(path))
    if not mistakes.messages:
        schema.check_count(len(records), str(path))
    warnings = (f"{path}: {ignored_warning(ignored, schema)}",) if ignored else ()
    return Table(str(path), tuple(records), grid.style, mistakes.messages, warnings, tuple(places))


def _is_comment(cells: list[str]) -> bool:
    return bool(re.match(r"#\s", cells[0])) and not any(cells[1:])
