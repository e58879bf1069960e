"""A sequence of task ids: typed inline, listed in a file, or the id column of a table."""

import csv
import json
import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.cells import unescape_cell
from etvsched.inputs.columns import header_score, standard_name
from etvsched.inputs.decoding import readings
from etvsched.inputs.delimited import read_delimited, trim
from etvsched.inputs.files import read_bytes
from etvsched.inputs.grid import Grid
from etvsched.inputs.limits import MAX_TASKS
from etvsched.inputs.mistakes import Mistakes, shown, some
from etvsched.inputs.names import Names
from etvsched.inputs.workbook import is_workbook, read_workbook

Mentions = list[tuple[str, str]]  # where, and the id as written

_FILE_NAME = re.compile(r"[^,]*(/[^,]*|\.[a-z]{3,4})", re.I)


def read_route(text_or_path: str, ids: Sequence[str]) -> list[int]:
    """Indices into `ids`. Whether the route is complete and legal is for `check_order` to say."""
    names = Names(ids)
    # Path.exists raises for a long route, as for any name that is too long.
    if text_or_path not in ids and os.path.exists(text_or_path):  # noqa: PTH110
        source, candidates = text_or_path, _from_file(Path(text_or_path), ids)
    else:
        source, candidates = "--route", _as_list(text_or_path, "--route", ids)

    # The known ids settle the encoding and the separator: take the reading that fits them best.
    def misfit(mentions: Mentions) -> tuple[int, bool]:
        known = sum(names.find(mention) is not None for _, mention in mentions)
        return -known if known < len(mentions) else -MAX_TASKS * 10, len(mentions) != len(ids)

    mentions = min(filter(None, candidates), key=misfit, default=[])
    if not mentions:
        raise InputError(f"{source}: there are no task ids; list them, or give an id column")
    index_of = {task_id: index for index, task_id in enumerate(ids)}
    found = [names.find(mention) for _, mention in mentions]
    if source == "--route" and not any(found) and _FILE_NAME.fullmatch(text_or_path[:4096]):
        raise InputError(f"--route: {shown(text_or_path)} is neither a file nor a list of task ids")
    mistakes = Mistakes()
    examples = some([shown(task_id) for task_id in ids], 3)
    for (where, mention), task_id in zip(mentions, found, strict=True):
        if task_id is None:
            mistakes.add(f"{where}: no task has the id {shown(mention)}; the ids are {examples}")
    mistakes.raise_any()
    return [index_of[task_id] for task_id in found if task_id is not None]


def _from_file(path: Path, ids: Sequence[str]) -> list[Mentions]:
    data = read_bytes(path)
    if is_workbook(data):
        return [read_workbook(data, path, _route_header_score, _id_column, None)]
    candidates = []
    for text in readings(data, path):
        grid = read_delimited(text, path, _route_header_score)
        candidates.append(_id_column(grid))
        if grid is None or "id" in map(standard_name, ids):  # "id" may be a task, not a heading
            candidates += _as_list(text, str(path), ids)
    return candidates


def _route_header_score(cells: Sequence[str]) -> int:
    return header_score(cells) if "id" in map(standard_name, cells) else 0


def _id_column(grid: Grid | None) -> Mentions:
    if grid is None:
        return []
    place = [standard_name(cell) for cell in grid.header.cells].index("id")
    rows = (row for row in grid.body if any(row.cells[place : place + 1]))
    rows = (row for row in rows if row.cells != grid.header.cells or len(row.cells) == 1)
    return [(f"{grid.place} {row.number}", row.cells[place]) for row in islice(rows, 2 * MAX_TASKS)]


def _as_list(text: str, where: str, ids: Sequence[str]) -> list[Mentions]:
    if len(text) > 1_000_000 + 6 * sum(map(len, ids)):  # quoting makes an id up to 5 times as long
        raise InputError(f"{where}: this is far too long to be a route through {len(ids)} tasks")
    return [[(where, word) for word in words if word] for words in _splittings(text)]


def _splittings(text: str) -> Iterator[list[str]]:
    """The ways to cut the text into ids, our own first."""
    for separators in ("", ",;"):
        lexer = shlex.shlex(text, posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        lexer.whitespace += separators + "\xa0"
        with suppress(ValueError):  # a quote that is not closed may be part of an id
            yield list(lexer)
    lines = text.splitlines()
    yield [unescape_cell(trim(line)) for line in lines]
    for separator in ",;\t":
        with suppress(csv.Error):
            rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            yield [unescape_cell(trim(cell)) for row in rows for cell in row]
    yield text.split()
    with suppress(ValueError, RecursionError):  # what `--json` printed, or its route
        document = json.loads(text, parse_int=str, parse_float=str)
        route = document.get("route") if isinstance(document, dict) else document
        if isinstance(route, list) and all(isinstance(item, str) for item in route):
            yield route
