"""A sequence of task ids: typed inline, listed in a file, or the id column of a table."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_TASKS
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.tables.headings import standard_name
from etvsched.inputs.tables.reader import possible_tables
from etvsched.inputs.tasks.columns import ROUTE
from etvsched.inputs.tasks.id_lists import splittings
from etvsched.inputs.values.names import Names
from etvsched.wording import some

_INLINE = "--route"
_FILE_NAME = re.compile(r"[^,/]*(/[^,]*|\.[a-z]{3,4})", re.I)


class _Mention(NamedTuple):
    where: str
    text: str


def read_route(text_or_path: str, ids: Sequence[str]) -> list[int]:
    """Indices into `ids`. Whether the route is complete and legal is for `check_order` to say."""
    # Path.exists raises for a long route, as for any name that is too long.
    if text_or_path not in ids and os.path.exists(text_or_path):  # noqa: PTH110
        source, candidates = text_or_path, _from_file(Path(text_or_path), ids)
    else:
        source, candidates = _INLINE, _as_list(text_or_path, _INLINE, ids)
    names = Names(ids)
    mentions = _best_fit(candidates, names, len(ids))
    if not mentions:
        raise InputError(f"{source}: there are no task ids; list them, or give an id column")

    index_of = {task_id: index for index, task_id in enumerate(ids)}
    found = [names.find(mention.text) for mention in mentions]
    if source == _INLINE and not any(found) and _FILE_NAME.fullmatch(text_or_path):
        raise InputError(
            f"{source}: {shown(text_or_path)} is neither a file nor a list of task ids"
        )
    examples = some([shown(task_id) for task_id in ids], 3)
    if not any(found):
        raise InputError(
            f"{source}: none of {some([shown(text) for _, text in mentions], 3)} is a task's id; "
            f"the ids are {examples}, and a table needs them in a column named id"
        )
    mistakes = Mistakes()
    for (where, text), task_id in zip(mentions, found, strict=True):
        if task_id is None:
            mistakes.add(f"{where}: no task has the id {shown(text)}; the ids are {examples}")
    mistakes.raise_any()
    return [index_of[task_id] for task_id in found if task_id is not None]


def _best_fit(candidates: Iterable[list[_Mention]], names: Names, size: int) -> list[_Mention]:
    """The known ids settle the encoding and the separator."""

    def fit(mentions: list[_Mention]) -> tuple[bool, bool, int]:
        known = sum(names.find(mention.text) is not None for mention in mentions)
        return known == len(mentions) == size, known == len(mentions), known

    return max(filter(None, candidates), key=fit, default=[])


def _from_file(path: Path, ids: Sequence[str]) -> Iterator[list[_Mention]]:
    tables, texts = possible_tables(path, ROUTE)
    for table in tables:
        yield [_Mention(where, cells["id"]) for where, cells in table.records if "id" in cells]
    if not tables or "id" in map(standard_name, ids):  # "id" may be a task, not a heading
        for text in texts:
            yield from _as_list(text, str(path), ids)


def _as_list(text: str, where: str, ids: Sequence[str]) -> Iterator[list[_Mention]]:
    if len(text) > 1_000_000 + 6 * sum(map(len, ids)):  # quoting makes an id up to 5 times as long
        raise InputError(f"{where}: this is far too long to be a route through {len(ids)} tasks")
    for words in splittings(text):
        yield [_Mention(where, word) for word in islice(filter(None, words), 2 * MAX_TASKS)]
