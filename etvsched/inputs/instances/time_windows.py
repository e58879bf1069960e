"""A round trip with hard time windows: the number of nodes, the matrix, and the windows."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from etvsched.errors import InputError
from etvsched.inputs.instances.matrix_text import IN_RANGE, Numbers, in_range
from etvsched.inputs.instances.visits import node_count, visits
from etvsched.model.sequencing_problem import SequencingProblem

_GUIDING_LATENESS_WEIGHT = 1000.0
_FIRST_WORD = re.compile(r"\s*+\S*+")
_SMALL = 100_000  # characters


def resembles(text: str) -> bool:
    """Only numbers: one alone on the first line, and two on the last."""
    start, last_line = text[:_SMALL], text[-_SMALL:].rstrip().rpartition("\n")[2]
    if not re.fullmatch(r"\s*+\d{1,6}[ \t]*+\n[-+.eE\d\s]++", start, re.ASCII):
        return False
    nodes, *rest = start.split()
    is_whole = len(text) <= _SMALL
    return len(rest) == int(nodes) * (int(nodes) + 2) if is_whole else len(last_line.split()) == 2


def read(path: Path, text: str, warn: Callable[[str], None]) -> SequencingProblem:
    first_word = _FIRST_WORD.match(text)
    first = Numbers(path, text, 0, first_word.end() if first_word else 0)
    if not len(first.values):
        raise InputError(f"{path}: the file is empty; it must begin with the number of nodes")
    nodes = node_count(first.values[0], 1, first.describe(0))
    first_window = 1 + nodes * nodes
    numbers = Numbers(path, text, 0, len(text), most=first_window + 2 * nodes)
    values = numbers.values
    if len(values) != first_window + 2 * nodes:
        raise InputError(
            f"{path}: {nodes} nodes need a {nodes} × {nodes} matrix and {nodes} windows, "
            f"{nodes * (nodes + 2):,} numbers in all, but {numbers.count(skipped=1)} follow"
        )
    travel = values[1:first_window].reshape(nodes, nodes)
    np.fill_diagonal(travel, 0)
    numbers.refuse(~in_range(values), IN_RANGE)
    earliest, latest = values[first_window:].reshape(nodes, 2).T
    closed = np.column_stack([np.zeros(nodes, bool), latest < earliest])
    numbers.refuse(closed, "ends its window before the window begins", first_window)
    # Node 0 is left once, so waiting for its window to open just makes the first leg longer.
    travel[0, 1:] += earliest[0]
    return replace(
        visits(travel, nodes - 1, end=0),
        release=earliest[1:].copy(),
        due=latest[1:].copy(),
        lateness_weight=_GUIDING_LATENESS_WEIGHT,
        hard_deadlines=True,
        closing_due=float(latest[0]),
    )
