"""A small terminal and table, and ways to save and load them in the current folder."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

from etvsched.errors import InputError
from etvsched.inputs.config import load_config
from etvsched.inputs.tasks.route import read_route_table
from etvsched.model.layout import Position
from etvsched.model.task import Task

CONFIG = """\
terminal:
  rows: 2
  layers: 8
  columns: 60
  slot_width: 3.75
  slot_height: 2.5
  entrances: {R1: 1-1-5, R2: 2-1-15}
  exits: {C1: 1-1-8, C2: 1-1-18}
etv:
  horizontal: {speed: 120 m/min, acceleration: 0.5}
  vertical: {speed: 0.25, acceleration: 0.9}
  handling_time: 12.5
  start: 1-1-1
tasks: tasks.csv
"""
ROWS = [
    ["id", "direction", "row", "layer", "column", "gate", "after", "release", "due"],
    ["007", "inbound", 1, 5, 34, "R1|R2", None, 12.5, 900],
    ["AKE12345CZ", "outbound", 2, 3, 14, "C2", "007", None, 1200.25],
    ["NA", "inbound", 1, 8, 60, None, "007|AKE12345CZ", 30, None],
]
TASKS = (
    Task("007", "inbound", Position(1, 5, 34), ("R1", "R2"), (), 12.5, 900),
    Task("AKE12345CZ", "outbound", Position(2, 3, 14), ("C2",), ("007",), None, 1200.25),
    Task("NA", "inbound", Position(1, 8, 60), (), ("007", "AKE12345CZ"), 30, None),
)
AWKWARD_IDS = [
    *("=1+1", "<b>", "[red]", "$x_1$", "-5", "@home", "+1", "007", "7", "1e3", "5.0", "null"),
    *("two words", "it's", 'say "hi"', "a,b", "a;b", "back\\slash", "#1", "货物", "Müller"),
]

ATSP = """\
NAME: tiny
TYPE: ATSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
9999 1 2
3 9999 4
5 6.5 9999
EOF
"""
SOP = """\
TYPE: SOP
DIMENSION: 4
EDGE_WEIGHT_SECTION
4
0 1 2 1000000
-1 0 -1 4
-1 5 0 6
-1 -1 -1 0
EOF
"""
TW = """\
3
0 1 2
3 0 4
5 6.5 0
# earliest latest
0 100
10 20
0 8
"""


def delimited(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


TABLE = delimited(ROWS)


def table_with_ids(ids):
    return [["id", "slot"], *([name, f"I(1-2-{n})"] for n, name in enumerate(ids, 1))]


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def save(name, content):
    """Text as UTF-8 with its line ends untouched, bytes as they are, or a workbook."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, openpyxl.Workbook):
        content.save(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def load(*overrides, table=TABLE, config=CONFIG):
    if isinstance(table, openpyxl.Workbook):
        return load_config(save("config.yaml", config), overrides, save("tasks.xlsx", table))
    save("tasks.csv", table)
    return load_config(save("config.yaml", config), overrides)


def tasks_of(table, *overrides):
    return load(*overrides, table=table).subject.tasks


def read_route(text_or_path, ids):
    return read_route_table(text_or_path, ids).order


def refusal(read, *arguments, **options):
    """The message with which `read` refuses its input: a line for each mistake."""
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def assert_lines(message, *expected):
    """One line for each tuple of phrases, in that order, and no other line."""
    lines = message.splitlines()
    assert len(lines) == len(expected), message
    for line, phrases in zip(lines, expected, strict=True):
        assert all(phrase in line for phrase in phrases), (line, phrases)
