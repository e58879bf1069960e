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
    with suppress(ValueError, RecursionError):  # what `--json` printed, or its route
        document = json.loads(text, parse_int=str, parse_float=str)
        route = document.get("route") if isinstance(document, dict) else document
        if isinstance(route, list) and all(isinstance(item, str) for item in route):
            yield route


def _shell_words(text: str, separators: str) -> list[str]:
    """Undoes `shlex.join`. `shlex.split` takes quadratic time on a long word."""
    words = re.finditer(rf"(?:{_QUOTED.pattern}|[^\s{separators}])++", text)
    return [_QUOTED.sub(lambda quoted: quoted[0][1:-1], word[0]) for word in words]
