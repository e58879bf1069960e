"""A sequence of task ids: typed inline, listed in a file, or the id column of a table."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.headings import standard_name
from etvsched.inputs.tables.reader import possible_tables, read_frame
from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.tasks.columns import ROUTE
from etvsched.inputs.tasks.id_lists import printed_route, splittings
from etvsched.inputs.values.names import Names
from etvsched.inputs.values.numerals import POINT
from etvsched.wording import some

_INLINE = "--route"
_FILE_NAME = re.compile(r"[^,/]*(/[^,]*|\.[a-z]{3,4})", re.I)

# (text, its source) → ids, or None if the text is not in the parser's format.
RouteParser = Callable[[str, str], list[str] | None]


class UnknownTaskError(InputError):
    """A route names a task that the task table lacks. The last message says so."""


class RouteTable(NamedTuple):
    order: list[int]  # indices into the ids
    table: Table  # a record for each of them, with what else its row says


def read_route_table(
    given: str | list[list[str]],
    ids: Sequence[str],
    parser: RouteParser | None = None,
    slot_format: str | None = None,
) -> RouteTable:
    """Read a route through `ids` from a text, a file's name or the rows of a data frame.

    It is not yet checked to be complete or legal.
    """
    options = TableSection(slot_format=slot_format)
    candidates: Iterable[Table]
    if not isinstance(given, str):
        source = "the route's data frame"
        candidates = [_with_ids(read_frame(given, source, ROUTE, options))]
    # Path.exists raises for a long route, as for any name that is too long.
    elif given not in ids and os.path.exists(given):  # noqa: PTH110
        source, candidates = given, _from_file(Path(given), ids, parser, options)
    else:
        source, candidates = _INLINE, _as_list(given, _INLINE, ids, parser)
    names = Names(ids)
    table = _best_fit(candidates, names, len(ids))
    if table is None:
        raise InputError(f"{source}: there are no task ids; list them, or give an id column")

    mentions = [record.cells["id"] for record in table.records]
    found = list(map(names.find, mentions))
    if source == _INLINE and not any(found) and _FILE_NAME.fullmatch(str(given)):
        raise InputError(f"{source}: {shown(given)} is neither a file nor a list of task ids")
    examples = some([shown(task_id) for task_id in ids], 3)
    if not any(found):
        raise UnknownTaskError(
            f"{source}: none of {some(list(map(shown, mentions)), 3)} is a task's id; "
            f"the ids are {examples}, and a table needs them in a column named id"
        )
    mistakes = Mistakes()
    mistakes.add(*table.mistakes)
    for (where, cells, *_), task_id in zip(table.records, found, strict=True):
        if task_id is None:
            mistakes.add(
                f"{where}: no task has the id {shown(cells['id'])}; the ids are {examples}"
            )
    if None in found:
        raise UnknownTaskError(*mistakes.messages)
    mistakes.raise_any()
    index_of = {task_id: index for index, task_id in enumerate(ids)}
    return RouteTable([index_of[task_id] for task_id in found if task_id is not None], table)


def _best_fit(candidates: Iterable[Table], names: Names, size: int) -> Table | None:
    """Of the ways to decode and split the input, the one that gives the most known ids."""

    def fit(table: Table) -> tuple[bool, bool, int]:
        known = sum(names.find(record.cells["id"]) is not None for record in table.records)
        return known == len(table.records) == size, known == len(table.records), known

    return max((table for table in candidates if table.records), key=fit, default=None)


def _with_ids(table: Table) -> Table:
    return replace(table, records=tuple(row for row in table.records if "id" in row.cells))


def _from_file(
    path: Path, ids: Sequence[str], parser: RouteParser | None, options: TableSection
) -> Iterator[Table]:
    tables, texts = possible_tables(path, ROUTE, options)
    for table in tables:
        yield _with_ids(table)
    if not tables or "id" in map(standard_name, ids):  # "id" may be a task, not a heading
        for text in texts:
            yield from _as_list(text, str(path), ids, parser)


def _as_list(
    text: str, where: str, ids: Sequence[str], parser: RouteParser | None
) -> Iterator[Table]:
    def table_of(rows: Iterable[dict[str, str]]) -> Table:
        records = (Record(where, cells) for cells in islice(rows, ROUTE.most_rows))
        return Table(where, tuple(records), POINT, (), ())

    # Quoting makes an id up to 5 times as long, and `--json` names it several times.
    if len(text) > 2_000_000 + 30 * sum(map(len, ids)):
        raise InputError(f"{where}: this is far too long to be a route through {len(ids)} tasks")
    if parser and (listed := parser(text, where)):
        yield table_of({"id": word} for word in listed)
        return
    yield table_of(printed_route(text))
    for words in splittings(text):
        yield table_of({"id": word} for word in words if word)
