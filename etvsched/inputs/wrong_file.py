"""Refusing a table, instance or other file that was given in place of a configuration."""

import os
import re
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.file_kinds import beginning, foreign_kind
from etvsched.inputs.files import read_bytes
from etvsched.inputs.instances.formats import describe_instance
from etvsched.inputs.instances.tour import is_tour
from etvsched.inputs.tables.formats import structured_format_of

_TWO_ROWS = re.compile(r'"?\w[^:#{\n]*[,;\t|][^:\n]*\n[^\n]*[,;\t|]')


def refuse_other_kinds(path: Path) -> None:
    # A pipe can be read only once, and Path.is_file raises for a name that is too long.
    if not os.path.isfile(path):  # noqa: PTH113
        return
    data = read_bytes(path)
    start = beginning(data).decode("utf-8", "replace").replace("\r", "")
    if structured_format_of(data) or _TWO_ROWS.match(start):
        raise InputError(
            f"{path}: this is a table, not a configuration; "
            "give a YAML file such as `etvsched init` writes, and the table with --tasks"
        )
    text = data.decode().replace("\r", "") if data.isascii() else start
    tour = "a TSPLIB tour, which score takes with --route" if is_tour(start) else None
    if resemblance := describe_instance(text) or tour or foreign_kind(data, binary_only=True):
        raise InputError(f"{path}: this is no configuration; it looks like {resemblance}")
