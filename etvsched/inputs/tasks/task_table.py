"""A task table, from a file or from a list in the configuration, as records of text."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.decoding import guessed_code_page, parse_text
from etvsched.inputs.files import read_bytes
from etvsched.inputs.limits import MAX_TASKS
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.delimited import read_delimited
from etvsched.inputs.tables.grid import Grid
from etvsched.inputs.tables.workbook import is_workbook, read_workbook
from etvsched.inputs.tasks.columns import COLUMNS, header_score, ignored_warning, match_columns
from etvsched.inputs.values.numerals import POINT, NumberStyle
from etvsched.inputs.values.text import trim
from etvsched.wording import some

_NEEDED = "direction with row, layer and column, or slot"


class Record(NamedTuple):
    where: str
    cells: dict[str, str]  # by our column names; only those that are not empty


@dataclass(frozen=True)
class Table:
    source: str
    records: tuple[Record, ...]
    style: NumberStyle
    mistakes: tuple[str, ...] = field(compare=False)  # to be reported with those in the cells
    warnings: tuple[str, ...] = field(compare=False)


def read_table(path: Path, options: TableSection) -> Table:
    data = read_bytes(path)
    tabulate = partial(_from_grid, path=path, ignore=options.ignore_columns)
    if is_workbook(data):
        return read_workbook(data, path, header_score, tabulate, options.sheet)
    table = parse_text(
        data,
        path,
        lambda text: tabulate(read_delimited(text, path, header_score)),
        options.encoding,
        way_out="save the table as UTF-8, or set table.encoding, for example to cp1252 or gbk",
    )
    ids = (record.cells.get("id", "") for record in table.records)
    foreign = next((task_id for task_id in ids if not task_id.isascii()), None)
    if foreign and not options.encoding and (encoding := guessed_code_page(data)):
        note = (
            f"{path}: read as {encoding}, which gives ids such as {shown(foreign)}; "
            "if they look wrong, set table.encoding"
        )
        return replace(table, warnings=(*table.warnings, note))
    return table


def inline_table(items: Sequence[Node], where: str, options: TableSection) -> Table:
    _check_count(len(items), where)
    mistakes, records = Mistakes(), []
    ignored: dict[str, None] = {}
    for item in items:
        if isinstance(item.value, str):
            records.append(Record(item.where, {"slot": item.value}))
        elif not item.entries:
            mistakes.add(f"{item.where}: a task is a mapping with the keys {_NEEDED}")
        else:
            columns = match_columns(list(item.entries), options.ignore_columns)
            mistakes.add(*(f"{item.where}: {mistake}" for mistake in columns.mistakes))
            ignored |= dict.fromkeys(columns.ignored)
            values = list(item.entries.values())
            with mistakes.collect(item.where):
                cells = {name: _cell(name, values[at]) for name, at in columns.places.items()}
                records.append(Record(item.where, {k: text for k, text in cells.items() if text}))
    warnings = (f"{where}: {ignored_warning(list(ignored))}",) if ignored else ()
    return Table(where, tuple(records), POINT, mistakes.messages, warnings)


def _cell(name: str, node: Node) -> str:
    joint = {"gate": "|", "after": "|", "slot": "-"}.get(name, "")
    parts = node.value if joint and isinstance(node.value, list) else [node]
    if any(isinstance(part.value, dict | list) for part in parts):
        raise InputError(f"{name}: {shown(node.value)} does not belong here")
    return joint.join(trim(str(part.value or "")) for part in parts)


def _from_grid(grid: Grid | None, path: Path, ignore: Collection[str]) -> Table:
    if grid is None:
        raise InputError(
            f"{path}: there is no header row; a task table needs the columns {_NEEDED}, "
            "separated by commas, semicolons or tabs if it is text"
        )
    headings, at_header = grid.header.cells, f"{grid.place} {grid.header.number}"
    places, wrong, ignored = match_columns(headings, ignore)
    mistakes = Mistakes()
    mistakes.add(*(f"{at_header}: {mistake}" for mistake in wrong))
    needed = () if "slot" in places else COLUMNS[1:5]
    if missing := [name for name in needed if name not in places]:
        raise InputError(
            f"{at_header}: the header lacks {', '.join(missing)}; it has "
            f"{some([shown(name) for name in headings if name])}, and needs {_NEEDED}",
            *mistakes.messages,
        )

    records: list[Record] = []
    unnamed = {place for place, heading in enumerate(headings) if not heading}
    for number, cells in grid.body:
        where = f"{grid.place} {number}"
        if cells == headings or _is_comment(cells):
            continue
        if extra := next(filter(None, cells[len(headings) :]), None):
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
            _check_count(len(records), str(path))
    if not mistakes.messages:
        _check_count(len(records), str(path))
    warnings = (f"{path}: {ignored_warning(ignored)}",) if ignored else ()
    return Table(str(path), tuple(records), grid.style, mistakes.messages, warnings)


def _is_comment(cells: list[str]) -> bool:
    return bool(re.match(r"#\s", cells[0])) and not any(cells[1:])


def _check_count(count: int, where: str) -> None:
    if count == 0:
        raise InputError(f"{where}: there are no tasks; at least one is needed")
    if count > MAX_TASKS:
        raise InputError(f"{where}: there are more tasks than the limit of {MAX_TASKS:,}")
