"""The ways in which people and programs write a list of ids as text."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress

from etvsched.cells import unescape_cell
from etvsched.inputs.values.text import trim

_QUOTED = re.compile("'[^']*+'|\"[^\"]*+\"")


def splittings(text: str) -> Iterator[list[str]]:
    """Each way to cut the text into ids, our own first. An id may hold any of the separators."""
    yield _shell_words(text, "")
    yield _shell_words(text, ",;")
    lines = text.split("\n")
    yield [unescape_cell(trim(line)) for line in lines]
    for separator in ",;\t":
        with suppress(csv.Error):
            rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            yield [unescape_cell(trim(cell)) for row in rows for cell in row]
    yield text.split()
    # A printed Python list, a route copied from a paper, or commas from a Chinese keyboard.
    yield _shell_words(trim(text).strip("[]()").replace("->", " "), ",;，；、→")


def printed_route(text: str) -> list[dict[str, str]]:
    """What `--json` printed, or its route alone: each task's cells, as a table would have them."""
    try:
        document = json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError):
        return []
    answer = document if isinstance(document, dict) else {"route": document}
    ids = answer.get("route")
    if not isinstance(ids, list) or not all(isinstance(item, str) for item in ids):
        return []
    rows = [{"id": task_id} for task_id in ids if task_id]
    for key, column in ("etvs", "etv"), ("slots", "slot"):
        for row in rows if isinstance(answer.get(key), dict) else ():
            if cell := answer[key].get(row["id"]):
                row[column] = str(cell)
    return rows


def _shell_words(text: str, separators: str) -> list[str]:
    """Undoes `shlex.join`. `shlex.split` takes quadratic time on a long word."""
    words = re.finditer(rf"(?:{_QUOTED.pattern}|[^\s{separators}])++", text)
    return [_QUOTED.sub(lambda quoted: quoted[0][1:-1], word[0]) for word in words]
